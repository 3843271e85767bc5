//! Mouse-2002's mathematics. X is the top of the stack and Y the value below it.
//!
//! Arguments reach the maths library through `black_box`: a compiler that sees a constant may
//! fold or rewrite the call, and get a different last digit.

//: each line
use std::f64::consts::PI;
use std::hint::black_box;

use super::*;

//: Angle
/// Radians in the current unit of angle.
pub(crate) struct Angle(f64);

//: Angle
impl Default for Angle {
    fn default() -> Self {
        Self(1.0)
    }
}

//: power needs black_box
fn power(base: f64, exponent: f64) -> f64 {
    black_box(base).powf(black_box(exponent))
}

//: natural_log needs black_box
fn natural_log(x: f64) -> f64 {
    black_box(x).ln()
}

//: use_radians needs Angle
pub(crate) fn use_radians(angle: &mut Angle) {
    angle.0 = 1.0;
}

//: use_degrees needs Angle PI
pub(crate) fn use_degrees(angle: &mut Angle) {
    angle.0 = PI / 180.0;
}

//: use_grads needs Angle PI
pub(crate) fn use_grads(angle: &mut Angle) {
    angle.0 = PI / 200.0;
}

//: use_revolutions needs Angle PI
pub(crate) fn use_revolutions(angle: &mut Angle) {
    angle.0 = PI + PI;
}

//: word_frac
pub(crate) fn word_frac(x: f64) -> f64 {
    x - x as i64 as f64
}

//: word_cube
pub(crate) fn word_cube(x: f64) -> f64 {
    x * x * x
}

//: word_fourth
pub(crate) fn word_fourth(x: f64) -> f64 {
    x * x * x * x
}

//: word_sqrt needs require
pub(crate) fn word_sqrt(x: f64, at: At) -> Outcome<f64> {
    require(x >= 0.0, at).map(|()| x.sqrt())
}

//: word_cube_root needs require power
pub(crate) fn word_cube_root(x: f64, at: At) -> Outcome<f64> {
    require(x >= 0.0, at).map(|()| power(x, 1.0 / 3.0))
}

//: word_fourth_root needs require
pub(crate) fn word_fourth_root(x: f64, at: At) -> Outcome<f64> {
    require(x >= 0.0, at).map(|()| x.sqrt().sqrt())
}

//: word_reciprocal needs require
pub(crate) fn word_reciprocal(x: f64, at: At) -> Outcome<f64> {
    require(x != 0.0, at).map(|()| 1.0 / x)
}

//: word_exp needs black_box
pub(crate) fn word_exp(x: f64) -> f64 {
    black_box(x).exp()
}

//: word_two_to needs power
pub(crate) fn word_two_to(x: f64) -> f64 {
    power(2.0, x)
}

//: word_ten_to needs power
pub(crate) fn word_ten_to(x: f64) -> f64 {
    power(10.0, x)
}

//: word_times_ten_to needs power
pub(crate) fn word_times_ten_to(y: f64, x: f64) -> f64 {
    y * power(10.0, x)
}

//: word_times_two_to needs power
pub(crate) fn word_times_two_to(y: f64, x: f64) -> f64 {
    y * power(2.0, x)
}

//: word_ln needs require natural_log
pub(crate) fn word_ln(x: f64, at: At) -> Outcome<f64> {
    require(x > 0.0, at).map(|()| natural_log(x))
}

//: word_log10 needs require black_box
pub(crate) fn word_log10(x: f64, at: At) -> Outcome<f64> {
    require(x > 0.0, at).map(|()| black_box(x).log10())
}

//: word_log2 needs require natural_log
pub(crate) fn word_log2(x: f64, at: At) -> Outcome<f64> {
    require(x > 0.0, at).map(|()| natural_log(x) / natural_log(2.0))
}

//: word_sin needs Angle black_box
pub(crate) fn word_sin(angle: &Angle, x: f64) -> f64 {
    black_box(x * angle.0).sin()
}

//: word_cos needs Angle black_box
pub(crate) fn word_cos(angle: &Angle, x: f64) -> f64 {
    black_box(x * angle.0).cos()
}

//: word_tan needs Angle black_box
pub(crate) fn word_tan(angle: &Angle, x: f64) -> f64 {
    black_box(x * angle.0).tan()
}

//: word_asin needs Angle require black_box
pub(crate) fn word_asin(angle: &Angle, x: f64, at: At) -> Outcome<f64> {
    require(x.abs() <= 1.0, at).map(|()| black_box(x).asin() / angle.0)
}

//: word_acos needs Angle require black_box
pub(crate) fn word_acos(angle: &Angle, x: f64, at: At) -> Outcome<f64> {
    require(x.abs() <= 1.0, at).map(|()| black_box(x).acos() / angle.0)
}

//: word_atan needs Angle black_box
pub(crate) fn word_atan(angle: &Angle, x: f64) -> f64 {
    black_box(x).atan() / angle.0
}

//: word_atan2 needs Angle black_box
pub(crate) fn word_atan2(angle: &Angle, y: f64, x: f64) -> f64 {
    black_box(y).atan2(black_box(x)) / angle.0
}

//: polar_to_x needs word_cos
pub(crate) fn polar_to_x(angle: &Angle, y: f64, x: f64) -> f64 {
    x * word_cos(angle, y)
}

//: polar_to_y needs word_sin
pub(crate) fn polar_to_y(angle: &Angle, y: f64, x: f64) -> f64 {
    x * word_sin(angle, y)
}

//: polar_radius
pub(crate) fn polar_radius(y: f64, x: f64) -> f64 {
    (x * x + y * y).sqrt()
}

//: degrees_to_radians needs PI
pub(crate) fn degrees_to_radians(x: f64) -> f64 {
    x * PI / 180.0
}

//: radians_to_degrees needs PI
pub(crate) fn radians_to_degrees(x: f64) -> f64 {
    x * 180.0 / PI
}

//: word_sinh needs black_box
pub(crate) fn word_sinh(x: f64) -> f64 {
    black_box(x).sinh()
}

//: word_cosh needs black_box
pub(crate) fn word_cosh(x: f64) -> f64 {
    black_box(x).cosh()
}

//: word_tanh needs black_box
pub(crate) fn word_tanh(x: f64) -> f64 {
    black_box(x).tanh()
}

//: word_asinh needs natural_log
pub(crate) fn word_asinh(x: f64) -> f64 {
    natural_log(x + (x * x + 1.0).sqrt())
}

//: word_acosh needs require natural_log
pub(crate) fn word_acosh(x: f64, at: At) -> Outcome<f64> {
    require(x >= 1.0, at).map(|()| natural_log(x + (x * x - 1.0).sqrt()))
}

//: word_atanh needs require natural_log
pub(crate) fn word_atanh(x: f64, at: At) -> Outcome<f64> {
    require(x.abs() < 1.0, at).map(|()| 0.5 * natural_log((1.0 + x) / (1.0 - x)))
}

//: inches_to_cm
pub(crate) fn inches_to_cm(x: f64) -> f64 {
    x * 2.54
}

//: cm_to_inches
pub(crate) fn cm_to_inches(x: f64) -> f64 {
    x / 2.54
}

//: pounds_to_kg
pub(crate) fn pounds_to_kg(x: f64) -> f64 {
    x * 0.45359237
}

//: kg_to_pounds
pub(crate) fn kg_to_pounds(x: f64) -> f64 {
    x / 0.45359237
}

//: gallons_to_litres
pub(crate) fn gallons_to_litres(x: f64) -> f64 {
    x * 3.7854118
}

//: litres_to_gallons
pub(crate) fn litres_to_gallons(x: f64) -> f64 {
    x / 3.7854118
}

//: celsius_to_fahrenheit
pub(crate) fn celsius_to_fahrenheit(x: f64) -> f64 {
    x * 9.0 / 5.0 + 32.0
}

//: fahrenheit_to_celsius
pub(crate) fn fahrenheit_to_celsius(x: f64) -> f64 {
    (x - 32.0) * 5.0 / 9.0
}

//: word_pow needs require power
pub(crate) fn word_pow(y: f64, x: f64, at: At) -> Outcome<f64> {
    let undefined = y == 0.0 && x <= 0.0 || y < 0.0 && x != x.trunc();
    require(!undefined, at).map(|()| power(y, x))
}

//: word_root needs word_pow word_reciprocal
pub(crate) fn word_root(y: f64, x: f64, at: At) -> Outcome<f64> {
    word_pow(y, word_reciprocal(x, at)?, at)
}

//: word_factorial needs require nearest
pub(crate) fn word_factorial(x: f64, at: At) -> Outcome<f64> {
    require(nearest(x) >= 0, at)?;
    // 171! is already infinite.
    Ok((2..=nearest(x).min(171)).fold(1.0, |product, factor| product * factor as f64))
}

//: word_combinations needs nearest require
pub(crate) fn word_combinations(y: f64, x: f64, at: At) -> Outcome<f64> {
    let (n, r) = (nearest(y), nearest(x));
    require(0 <= r && r <= n, at)?;
    let (mut product, mut k) = (1.0_f64, 0);
    while r > 0 && k < n - r && product.is_finite() {
        product *= (n - k) as f64 / (n - r - k) as f64;
        k += 1;
    }
    Ok(product)
}

//: word_permutations needs nearest require
pub(crate) fn word_permutations(y: f64, x: f64, at: At) -> Outcome<f64> {
    let (n, r) = (nearest(y), nearest(x));
    require(0 <= r && r <= n, at)?;
    Ok((0..r.min(171)).fold(1.0, |product, k| product * (n - k) as f64))
}

//: hms_to_hours needs word_frac
pub(crate) fn hms_to_hours(x: f64) -> f64 {
    let minutes = (100.0 * word_frac(x)) as i64 as f64;
    x as i64 as f64 + minutes / 60.0 + 100.0 * word_frac(100.0 * x) / 3600.0
}

//: hours_to_hms needs word_frac
pub(crate) fn hours_to_hms(x: f64) -> f64 {
    let minutes = (60.0 * word_frac(x)) as i64 as f64;
    x as i64 as f64 + minutes / 100.0 + 60.0 * word_frac(60.0 * x) / 10000.0
}
