//! Every word, one to a line.

use std::f64::consts::PI;

use super::Meaning::*;
use super::{Meaning, Part, Routine, Word};
use crate::operators::{BitOp, Comparison};
use crate::runtime;

const SPEED_OF_LIGHT: f64 = 299_792_458.0;
const PERMEABILITY: f64 = 4e-7 * PI;

const fn word(name: &'static str, meaning: Meaning) -> Word {
    Word { name, meaning }
}

/// `symbol[state it uses](values it pops; at, if it can fail) -> f64, if it pushes`
///
/// The description and the interpreter's call come from the same tokens, so rustc checks the
/// description against the runtime.
macro_rules! routines {
    ($($symbol:ident [$($part:ident),*] ($($value:ident),* $(; $at:ident)?) $(-> $result:ty)?);+) => {
        Routines(&[$((
            Routine {
                symbol: stringify!($symbol),
                parts: &[$(routines!(@part $part)),*],
                arity: <[&str]>::len(&[$(stringify!($value)),*]),
                returns: routines!(@present $($result)?),
                fallible: routines!(@present $($at)?),
            },
            |_host, values, _at| {
                let &[$($value),*] = values else { unreachable!("the arity is respected") };
                $(let $at = _at;)?
                let result = runtime::$symbol($(&mut _host.$part,)* $($value,)* $($at)?);
                Ok(Pushed::pushed(routines!(@try result $($at)?)))
            },
        )),+])
    };
    (@present) => { false };
    (@present $token:tt) => { true };
    (@try $result:ident) => { $result };
    (@try $result:ident $at:ident) => { $result? };
    (@part input) => { Part::Input };
    (@part output) => { Part::Output };
    (@part format) => { Part::Format };
    (@part angle) => { Part::Angle };
    (@part random) => { Part::Random };
    (@part clock) => { Part::Clock };
    (@part files) => { Part::Files };
}

trait Pushed: Sized {
    fn pushed(self) -> Option<f64> {
        None
    }
}

impl Pushed for () {}

impl Pushed for f64 {
    fn pushed(self) -> Option<f64> {
        Some(self)
    }
}

#[rustfmt::skip]
#[allow(clippy::unnecessary_mut_passed, reason = "every part is passed the same way")]
pub(crate) static WORDS: &[Word] = &[
    // Stack
    word("DUP", Shuffle { pops: 1, pushes: &[0, 0] }),
    word("DROP", Shuffle { pops: 1, pushes: &[] }),
    word("SWAP", Shuffle { pops: 2, pushes: &[1, 0] }),
    word("OVER", Shuffle { pops: 2, pushes: &[0, 1, 0] }),
    word("ROT", Shuffle { pops: 3, pushes: &[1, 2, 0] }),
    word("NIP", Shuffle { pops: 2, pushes: &[1] }),
    word("TUCK", Shuffle { pops: 2, pushes: &[1, 0, 1] }),
    word("CLRSTK", ClearStack),
    word("!STK", PrintStack),
    // Control, comparison and the array
    word("CONT", Continue),
    word("EXIT", Quit),
    word("QUIT", Quit),
    word("LE", Compare(Comparison::LessOrEqual)),
    word("GE", Compare(Comparison::GreaterOrEqual)),
    word("NE", Compare(Comparison::NotEqual)),
    word("STO", StoreElement),
    word("RCL", FetchElement),
    // Parts, powers, logarithms and counting
    word("INT", Truncate),
    word("ROUND", Round),
    word("SQR", Square),
    word("ABS", Absolute),
    word("FRAC", routines!(word_frac[](x) -> f64)),
    word("CUBE", routines!(word_cube[](x) -> f64)),
    word("4TH", routines!(word_fourth[](x) -> f64)),
    word("SQRT", routines!(word_sqrt[](x; at) -> f64)),
    word("CUBERT", routines!(word_cube_root[](x; at) -> f64)),
    word("4THRT", routines!(word_fourth_root[](x; at) -> f64)),
    word("RECIP", routines!(word_reciprocal[](x; at) -> f64)),
    word("EXP", routines!(word_exp[](x) -> f64)),
    word("2X", routines!(word_two_to[](x) -> f64)),
    word("10X", routines!(word_ten_to[](x) -> f64)),
    word("EEX", routines!(word_times_ten_to[](y, x) -> f64)),
    word("Y2X", routines!(word_times_two_to[](y, x) -> f64)),
    word("POW", routines!(word_pow[](y, x; at) -> f64)),
    word("ROOT", routines!(word_root[](y, x; at) -> f64)),
    word("LN", routines!(word_ln[](x; at) -> f64)),
    word("LOG", routines!(word_ln[](x; at) -> f64)),
    word("LOG10", routines!(word_log10[](x; at) -> f64)),
    word("LOG2", routines!(word_log2[](x; at) -> f64)),
    word("FACT", routines!(word_factorial[](x; at) -> f64)),
    word("CNR", routines!(word_combinations[](y, x; at) -> f64)),
    word("PNR", routines!(word_permutations[](y, x; at) -> f64)),
    // Angles and hyperbolic functions
    word("RAD", routines!(use_radians[angle]())),
    word("DEG", routines!(use_degrees[angle]())),
    word("GRAD", routines!(use_grads[angle]())),
    word("REV", routines!(use_revolutions[angle]())),
    word("SIN", routines!(word_sin[angle](x) -> f64)),
    word("COS", routines!(word_cos[angle](x) -> f64)),
    word("TAN", routines!(word_tan[angle](x) -> f64)),
    word("ASIN", routines!(word_asin[angle](x; at) -> f64)),
    word("ACOS", routines!(word_acos[angle](x; at) -> f64)),
    word("ATAN", routines!(word_atan[angle](x) -> f64)),
    word("ATAN2", routines!(word_atan2[angle](y, x) -> f64)),
    word("P>R", routines!(polar_to_x[angle](y, x) -> f64; polar_to_y[angle](y, x) -> f64)),
    word("R>P", routines!(word_atan2[angle](y, x) -> f64; polar_radius[](y, x) -> f64)),
    word("D>R", routines!(degrees_to_radians[](x) -> f64)),
    word("R>D", routines!(radians_to_degrees[](x) -> f64)),
    word("SINH", routines!(word_sinh[](x) -> f64)),
    word("COSH", routines!(word_cosh[](x) -> f64)),
    word("TANH", routines!(word_tanh[](x) -> f64)),
    word("ASINH", routines!(word_asinh[](x) -> f64)),
    word("ACOSH", routines!(word_acosh[](x; at) -> f64)),
    word("ATANH", routines!(word_atanh[](x; at) -> f64)),
    // Bits
    word("AND", Bits(BitOp::And)),
    word("OR", Bits(BitOp::Or)),
    word("XOR", Bits(BitOp::Xor)),
    word("SHL", Bits(BitOp::ShiftLeft)),
    word("SHR", Bits(BitOp::ShiftRight)),
    word("NOT", Not),
    // Units
    word("IN>CM", routines!(inches_to_cm[](x) -> f64)),
    word("CM>IN", routines!(cm_to_inches[](x) -> f64)),
    word("LB>KG", routines!(pounds_to_kg[](x) -> f64)),
    word("KG>LB", routines!(kg_to_pounds[](x) -> f64)),
    word("GAL>L", routines!(gallons_to_litres[](x) -> f64)),
    word("L>GAL", routines!(litres_to_gallons[](x) -> f64)),
    word("C>F", routines!(celsius_to_fahrenheit[](x) -> f64)),
    word("F>C", routines!(fahrenheit_to_celsius[](x) -> f64)),
    word("HMS>H", routines!(hms_to_hours[](x) -> f64)),
    word("H>HMS", routines!(hours_to_hms[](x) -> f64)),
    // Constants
    word("PI", Constant(PI)),
    word("TWOPI", Constant(2.0 * PI)),
    word("HALFPI", Constant(0.5 * PI)),
    word("VER", Constant(19.0)),
    word("C", Constant(SPEED_OF_LIGHT)),
    word("E", Constant(1.60217653e-19)),
    word("G", Constant(6.6742e-11)),
    word("G0", Constant(9.80665)),
    word("H", Constant(6.6260693e-34)),
    word("HBAR", Constant(1.05457168e-34)),
    word("KB", Constant(1.3806505e-23)),
    word("NA", Constant(6.0221415e23)),
    word("ME", Constant(9.1093826e-31)),
    word("MP", Constant(1.67262171e-27)),
    word("MN", Constant(1.67492728e-27)),
    word("MU0", Constant(PERMEABILITY)),
    word("EPS0", Constant(1.0 / (PERMEABILITY * SPEED_OF_LIGHT * SPEED_OF_LIGHT))),
    word("AU", Constant(1.49597870e11)),
    word("GMEARTH", Constant(3.9860005e14)),
    word("GMSUN", Constant(1.32712438e20)),
    word("REARTH", Constant(6.378140e6)),
    // Display and input
    word("FIX", routines!(set_fixed[format](x; at))),
    word("SCI", routines!(set_scientific[format](x; at))),
    word("GEN", routines!(set_general[format](x; at))),
    word("WIDTH", routines!(set_width[format](x; at))),
    word("WSIZE", routines!(set_word_size[format](x; at))),
    word("!DEC", routines!(print_decimal[output, format](x; at))),
    word("!HEX", routines!(print_hex[output, format](x; at))),
    word("!OCT", routines!(print_octal[output, format](x; at))),
    word("BEEP", routines!(beep[output](; at))),
    word("?HEX", routines!(read_hex[input, output](; at) -> f64)),
    word("?OCT", routines!(read_octal[input, output](; at) -> f64)),
    // Random numbers and the clock
    word("RAND", routines!(next_random[random]() -> f64)),
    word("SEED", routines!(seed_random[random](x))),
    word("TIME", routines!(clock_time[clock]() -> f64)),
    word("YEAR", routines!(clock_year[clock]() -> f64)),
    word("MONTH", routines!(clock_month[clock]() -> f64)),
    word("DOM", routines!(clock_day[clock]() -> f64)),
    word("DOY", routines!(clock_day_of_year[clock]() -> f64)),
    word("DOW", routines!(clock_weekday[clock]() -> f64)),
    word("HOUR", routines!(clock_hour[clock]() -> f64)),
    word("MIN", routines!(clock_minute[clock]() -> f64)),
    word("SEC", routines!(clock_second[clock]() -> f64)),
    // Files. `&F"` is in the lexer, because text follows it.
    word("FOPEN", routines!(file_open[files](y, x; at))),
    word("FCLOSE", routines!(file_close[files](x; at))),
    word("FREWIND", routines!(file_rewind[files](x; at))),
    word("FEOF", routines!(file_ended[files](x; at) -> f64)),
    word("F?", routines!(file_read_real[files](x; at) -> f64)),
    word("F?'", routines!(file_read_byte[files](x; at) -> f64)),
    word("F!", routines!(file_write_real[files, format](y, x; at))),
    word("F!'", routines!(file_write_byte[files](y, x; at))),
];
