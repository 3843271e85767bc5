//! Mouse-2002's mathematics. X is the top of the stack and Y the value below it.
//!
//! Arguments reach the maths library through `black_box`: a compiler that sees a constant may
//! fold or rewrite the call, and get a different last digit.

use std::f64::consts::PI;
use std::hint::black_box;

use super::*;

/// Radians in the current unit of angle.
pub(crate) struct Angle(f64);

impl Default for Angle {
    fn default() -> Self {
        Self(1.0)
    }
}

fn power(base: f64, exponent: f64) -> f64 {
    black_box(base).powf(black_box(exponent))
}

fn natural_log(x: f64) -> f64 {
    black_box(x).ln()
}

pub(crate) fn use_radians(angle: &mut Angle) {
    angle.0 = 1.0;
}

pub(crate) fn use_degrees(angle: &mut Angle) {
    angle.0 = PI / 180.0;
}

pub(crate) fn use_grads(angle: &mut Angle) {
    angle.0 = PI / 200.0;
}

pub(crate) fn use_revolutions(angle: &mut Angle) {
    angle.0 = PI + PI;
}

pub(crate) fn word_frac(x: f64) -> f64 {
    x - x as i64 as f64
}

pub(crate) fn word_cube(x: f64) -> f64 {
    x * x * x
}

pub(crate) fn word_fourth(x: f64) -> f64 {
    x * x * x * x
}

pub(crate) fn word_sqrt(x: f64, at: At) -> Outcome<f64> {
    require(x >= 0.0, at).map(|()| x.sqrt())
}

pub(crate) fn word_cube_root(x: f64, at: At) -> Outcome<f64> {
    require(x >= 0.0, at).map(|()| power(x, 1.0 / 3.0))
}

pub(crate) fn word_fourth_root(x: f64, at: At) -> Outcome<f64> {
    require(x >= 0.0, at).map(|()| x.sqrt().sqrt())
}

pub(crate) fn word_reciprocal(x: f64, at: At) -> Outcome<f64> {
    require(x != 0.0, at).map(|()| 1.0 / x)
}

pub(crate) fn word_exp(x: f64) -> f64 {
    black_box(x).exp()
}

pub(crate) fn word_two_to(x: f64) -> f64 {
    power(2.0, x)
}

pub(crate) fn word_ten_to(x: f64) -> f64 {
    power(10.0, x)
}

pub(crate) fn word_times_ten_to(y: f64, x: f64) -> f64 {
    y * power(10.0, x)
}

pub(crate) fn word_times_two_to(y: f64, x: f64) -> f64 {
    y * power(2.0, x)
}

pub(crate) fn word_ln(x: f64, at: At) -> Outcome<f64> {
    require(x > 0.0, at).map(|()| natural_log(x))
}

pub(crate) fn word_log10(x: f64, at: At) -> Outcome<f64> {
    require(x > 0.0, at).map(|()| black_box(x).log10())
}

pub(crate) fn word_log2(x: f64, at: At) -> Outcome<f64> {
    require(x > 0.0, at).map(|()| natural_log(x) / natural_log(2.0))
}

pub(crate) fn word_sin(angle: &Angle, x: f64) -> f64 {
    black_box(x * angle.0).sin()
}

pub(crate) fn word_cos(angle: &Angle, x: f64) -> f64 {
    black_box(x * angle.0).cos()
}

pub(crate) fn word_tan(angle: &Angle, x: f64) -> f64 {
    black_box(x * angle.0).tan()
}

pub(crate) fn word_asin(angle: &Angle, x: f64, at: At) -> Outcome<f64> {
    require(x.abs() <= 1.0, at).map(|()| black_box(x).asin() / angle.0)
}

pub(crate) fn word_acos(angle: &Angle, x: f64, at: At) -> Outcome<f64> {
    require(x.abs() <= 1.0, at).map(|()| black_box(x).acos() / angle.0)
}

pub(crate) fn word_atan(angle: &Angle, x: f64) -> f64 {
    black_box(x).atan() / angle.0
}

pub(crate) fn word_atan2(angle: &Angle, y: f64, x: f64) -> f64 {
    black_box(y).atan2(black_box(x)) / angle.0
}

pub(crate) fn polar_to_x(angle: &Angle, y: f64, x: f64) -> f64 {
    x * word_cos(angle, y)
}

pub(crate) fn polar_to_y(angle: &Angle, y: f64, x: f64) -> f64 {
    x * word_sin(angle, y)
}

pub(crate) fn polar_radius(y: f64, x: f64) -> f64 {
    (x * x + y * y).sqrt()
}

pub(crate) fn degrees_to_radians(x: f64) -> f64 {
    x * PI / 180.0
}

pub(crate) fn radians_to_degrees(x: f64) -> f64 {
    x * 180.0 / PI
}

pub(crate) fn word_sinh(x: f64) -> f64 {
    black_box(x).sinh()
}

pub(crate) fn word_cosh(x: f64) -> f64 {
    black_box(x).cosh()
}

pub(crate) fn word_tanh(x: f64) -> f64 {
    black_box(x).tanh()
}

pub(crate) fn word_asinh(x: f64) -> f64 {
    natural_log(x + (x * x + 1.0).sqrt())
}

pub(crate) fn word_acosh(x: f64, at: At) -> Outcome<f64> {
    require(x >= 1.0, at).map(|()| natural_log(x + (x * x - 1.0).sqrt()))
}

pub(crate) fn word_atanh(x: f64, at: At) -> Outcome<f64> {
    require(x.abs() < 1.0, at).map(|()| 0.5 * natural_log((1.0 + x) / (1.0 - x)))
}

pub(crate) fn inches_to_cm(x: f64) -> f64 {
    x * 2.54
}

pub(crate) fn cm_to_inches(x: f64) -> f64 {
    x / 2.54
}

pub(crate) fn pounds_to_kg(x: f64) -> f64 {
    x * 0.45359237
}

pub(crate) fn kg_to_pounds(x: f64) -> f64 {
    x / 0.45359237
}

pub(crate) fn gallons_to_litres(x: f64) -> f64 {
    x * 3.7854118
}

pub(crate) fn litres_to_gallons(x: f64) -> f64 {
    x / 3.7854118
}

pub(crate) fn celsius_to_fahrenheit(x: f64) -> f64 {
    x * 9.0 / 5.0 + 32.0
}

pub(crate) fn fahrenheit_to_celsius(x: f64) -> f64 {
    (x - 32.0) * 5.0 / 9.0
}

pub(crate) fn word_pow(y: f64, x: f64, at: At) -> Outcome<f64> {
    let undefined = y == 0.0 && x <= 0.0 || y < 0.0 && x != x.trunc();
    require(!undefined, at).map(|()| power(y, x))
}

pub(crate) fn word_root(y: f64, x: f64, at: At) -> Outcome<f64> {
    word_pow(y, word_reciprocal(x, at)?, at)
}

pub(crate) fn word_factorial(x: f64, at: At) -> Outcome<f64> {
    require(nearest(x) >= 0, at)?;
    // 171! is already infinite.
    Ok((2..=nearest(x).min(171)).fold(1.0, |product, factor| product * factor as f64))
}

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

pub(crate) fn word_permutations(y: f64, x: f64, at: At) -> Outcome<f64> {
    let (n, r) = (nearest(y), nearest(x));
    require(0 <= r && r <= n, at)?;
    Ok((0..r.min(171)).fold(1.0, |product, k| product * (n - k) as f64))
}

pub(crate) fn hms_to_hours(x: f64) -> f64 {
    let minutes = (100.0 * word_frac(x)) as i64 as f64;
    x as i64 as f64 + minutes / 60.0 + 100.0 * word_frac(100.0 * x) / 3600.0
}

pub(crate) fn hours_to_hms(x: f64) -> f64 {
    let minutes = (60.0 * word_frac(x)) as i64 as f64;
    x as i64 as f64 + minutes / 100.0 + 60.0 * word_frac(60.0 * x) / 10000.0
}
