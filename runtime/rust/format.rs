//! Mouse-2002's display formats, which are those of C's `printf`.

//: each line needs io
use std::io::Write;

use super::*;

//: Style
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Style {
    /// `%f`
    Fixed,
    /// `%E`
    Scientific,
    /// `%G`
    General,
}

//: Format needs Style
#[derive(Clone, Copy, Debug)]
pub(crate) struct Format {
    pub(crate) style: Style,
    pub(crate) digits: usize,
    pub(crate) width: usize,
    pub(crate) word_size: usize,
}

//: Format needs Style
impl Default for Format {
    fn default() -> Self {
        Self { style: Style::General, digits: 15, width: 0, word_size: 32 }
    }
}

//: format_real needs Format scientific without_trailing_zeros
pub(crate) fn format_real(format: &Format, x: f64) -> String {
    let Format { style, digits, width, .. } = *format;
    let text = match style {
        _ if x.is_nan() => "NAN".to_owned(),
        Style::Fixed => std::format!("{x:.digits$}"),
        _ if x.is_infinite() => x.to_string().to_uppercase(),
        Style::Scientific => {
            let (mantissa, exponent) = scientific(x, digits);
            std::format!("{mantissa}E{exponent:+03}")
        }
        Style::General => {
            let significant = digits.max(1) as i32;
            let (mantissa, exponent) = scientific(x, significant as usize - 1);
            if (-4..significant).contains(&exponent) {
                let decimals = (significant - 1 - exponent) as usize;
                without_trailing_zeros(&std::format!("{x:.decimals$}")).to_owned()
            } else {
                std::format!("{}E{exponent:+03}", without_trailing_zeros(&mantissa))
            }
        }
    };
    std::format!("{text:>width$}")
}

//: scientific
fn scientific(x: f64, decimals: usize) -> (String, i32) {
    let text = std::format!("{x:.decimals$e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
    (mantissa.to_owned(), exponent.parse().unwrap_or_default())
}

//: without_trailing_zeros
fn without_trailing_zeros(number: &str) -> &str {
    if number.contains('.') { number.trim_end_matches('0').trim_end_matches('.') } else { number }
}

//: print_real needs is_whole print_integer format_real
pub(crate) fn print_real(
    output: &mut Output<impl Write>,
    format: &Format,
    x: f64,
    at: At,
) -> Outcome<()> {
    let plain = format.style == Style::General && format.digits >= 15 && format.width == 0;
    if plain && x.abs() < 1e15 && is_whole(x) {
        return print_integer(output, x as i64, at);
    }
    print_text(output, format_real(format, x).as_bytes(), at)
}

//: print_stack needs print_real
pub(crate) fn print_stack(
    output: &mut Output<impl Write>,
    format: &Format,
    stack: &[f64],
    at: At,
) -> Outcome<()> {
    if stack.is_empty() {
        return print_text(output, b"Stack empty", at);
    }
    for &value in stack {
        print_real(output, format, value, at)?;
        print_text(output, b"\n", at)?;
    }
    Ok(())
}

//: setting needs require nearest
fn setting(x: f64, least: i64, most: i64, at: At) -> Outcome<usize> {
    require((least..=most).contains(&nearest(x)), at).map(|()| nearest(x) as usize)
}

//: set_fixed needs Format setting
pub(crate) fn set_fixed(format: &mut Format, x: f64, at: At) -> Outcome<()> {
    setting(x, 0, 1000, at).map(|digits| (format.style, format.digits) = (Style::Fixed, digits))
}

//: set_scientific needs Format setting
pub(crate) fn set_scientific(format: &mut Format, x: f64, at: At) -> Outcome<()> {
    setting(x, 0, 1000, at)
        .map(|digits| (format.style, format.digits) = (Style::Scientific, digits))
}

//: set_general needs Format setting
pub(crate) fn set_general(format: &mut Format, x: f64, at: At) -> Outcome<()> {
    setting(x, 0, 1000, at).map(|digits| (format.style, format.digits) = (Style::General, digits))
}

//: set_width needs Format setting
pub(crate) fn set_width(format: &mut Format, x: f64, at: At) -> Outcome<()> {
    setting(x, 0, 1000, at).map(|width| format.width = width)
}

//: set_word_size needs Format setting
pub(crate) fn set_word_size(format: &mut Format, x: f64, at: At) -> Outcome<()> {
    setting(x, 1, 32, at).map(|bits| format.word_size = bits)
}

//: print_decimal needs Format print_text
/// `%W.Wd`, which prints nothing for zero when W is 0.
pub(crate) fn print_decimal(
    output: &mut Output<impl Write>,
    format: &Format,
    x: f64,
    at: At,
) -> Outcome<()> {
    let (value, width) = (x as i64, format.width);
    let sign = if value < 0 { "-" } else { "" };
    let digits = if value == 0 { String::new() } else { value.unsigned_abs().to_string() };
    print_text(output, std::format!("{sign}{digits:0>width$}").as_bytes(), at)
}

//: masked needs Format
fn masked(format: &Format, x: f64) -> i64 {
    x as i64 & ((1 << format.word_size) - 1)
}

//: print_hex needs print_text masked
pub(crate) fn print_hex(
    output: &mut Output<impl Write>,
    format: &Format,
    x: f64,
    at: At,
) -> Outcome<()> {
    let width = format.word_size.div_ceil(4);
    print_text(output, std::format!("{:0width$X}", masked(format, x)).as_bytes(), at)
}

//: print_octal needs print_text masked
pub(crate) fn print_octal(
    output: &mut Output<impl Write>,
    format: &Format,
    x: f64,
    at: At,
) -> Outcome<()> {
    let width = format.word_size.div_ceil(3);
    print_text(output, std::format!("{:0width$o}", masked(format, x)).as_bytes(), at)
}

//: beep needs print_byte
pub(crate) fn beep(output: &mut Output<impl Write>, at: At) -> Outcome<()> {
    print_byte(output, 7, at)
}
