/* Mouse-2002's mathematics. X is the top of the stack and Y the value below it. */

#include <math.h>

#define PI 3.14159265358979323846

static double angle_unit = 1.0;

/* A compiler that sees a constant may fold the call, and get a different last digit. */
static double opaque(double x) {
    volatile double hidden = x;
    return hidden;
}

static double power(double base, double exponent) {
    return pow(opaque(base), opaque(exponent));
}

static double natural_log(double x) {
    return log(opaque(x));
}

static void use_radians(void) {
    angle_unit = 1.0;
}

static void use_degrees(void) {
    angle_unit = PI / 180.0;
}

static void use_grads(void) {
    angle_unit = PI / 200.0;
}

static void use_revolutions(void) {
    angle_unit = PI + PI;
}

static double word_abs(double x) {
    return fabs(x);
}

static double word_frac(double x) {
    return x - (double)toward_zero(x);
}

static double word_cube(double x) {
    return x * x * x;
}

static double word_fourth(double x) {
    return x * x * x * x;
}

static double word_sqrt(double x, position at) {
    require(x >= 0.0, at);
    return sqrt(x);
}

static double word_cube_root(double x, position at) {
    require(x >= 0.0, at);
    return power(x, 1.0 / 3.0);
}

static double word_fourth_root(double x, position at) {
    require(x >= 0.0, at);
    return sqrt(sqrt(x));
}

static double word_reciprocal(double x, position at) {
    require(x != 0.0, at);
    return 1.0 / x;
}

static double word_exp(double x) {
    return exp(opaque(x));
}

static double word_two_to(double x) {
    return power(2.0, x);
}

static double word_ten_to(double x) {
    return power(10.0, x);
}

static double word_times_ten_to(double y, double x) {
    return y * power(10.0, x);
}

static double word_times_two_to(double y, double x) {
    return y * power(2.0, x);
}

static double word_ln(double x, position at) {
    require(x > 0.0, at);
    return natural_log(x);
}

static double word_log10(double x, position at) {
    require(x > 0.0, at);
    return log10(opaque(x));
}

static double word_log2(double x, position at) {
    require(x > 0.0, at);
    return natural_log(x) / natural_log(2.0);
}

static double word_sin(double x) {
    return sin(opaque(x * angle_unit));
}

static double word_cos(double x) {
    return cos(opaque(x * angle_unit));
}

static double word_tan(double x) {
    return tan(opaque(x * angle_unit));
}

static double word_asin(double x, position at) {
    require(fabs(x) <= 1.0, at);
    return asin(opaque(x)) / angle_unit;
}

static double word_acos(double x, position at) {
    require(fabs(x) <= 1.0, at);
    return acos(opaque(x)) / angle_unit;
}

static double word_atan(double x) {
    return atan(opaque(x)) / angle_unit;
}

static double word_atan2(double y, double x) {
    return atan2(opaque(y), opaque(x)) / angle_unit;
}

static double polar_to_x(double y, double x) {
    return x * word_cos(y);
}

static double polar_to_y(double y, double x) {
    return x * word_sin(y);
}

static double polar_radius(double y, double x) {
    return sqrt(x * x + y * y);
}

static double degrees_to_radians(double x) {
    return x * PI / 180.0;
}

static double radians_to_degrees(double x) {
    return x * 180.0 / PI;
}

static double word_sinh(double x) {
    return sinh(opaque(x));
}

static double word_cosh(double x) {
    return cosh(opaque(x));
}

static double word_tanh(double x) {
    return tanh(opaque(x));
}

static double word_asinh(double x) {
    return natural_log(x + sqrt(x * x + 1.0));
}

static double word_acosh(double x, position at) {
    require(x >= 1.0, at);
    return natural_log(x + sqrt(x * x - 1.0));
}

static double word_atanh(double x, position at) {
    require(fabs(x) < 1.0, at);
    return 0.5 * natural_log((1.0 + x) / (1.0 - x));
}

static double inches_to_cm(double x) {
    return x * 2.54;
}

static double cm_to_inches(double x) {
    return x / 2.54;
}

static double pounds_to_kg(double x) {
    return x * 0.45359237;
}

static double kg_to_pounds(double x) {
    return x / 0.45359237;
}

static double gallons_to_litres(double x) {
    return x * 3.7854118;
}

static double litres_to_gallons(double x) {
    return x / 3.7854118;
}

static double celsius_to_fahrenheit(double x) {
    return x * 9.0 / 5.0 + 32.0;
}

static double fahrenheit_to_celsius(double x) {
    return (x - 32.0) * 5.0 / 9.0;
}

static double word_pow(double y, double x, position at) {
    require(!((y == 0.0 && x <= 0.0) || (y < 0.0 && x != trunc(x))), at);
    return power(y, x);
}

static double word_root(double y, double x, position at) {
    return word_pow(y, word_reciprocal(x, at), at);
}

static double word_factorial(double x, position at) {
    int64_t n = nearest(x);
    double product = 1.0;
    require(n >= 0, at);
    /* 171! is already infinite. */
    for (int64_t factor = 2; factor <= n && factor <= 171; factor++) product *= (double)factor;
    return product;
}

static double word_combinations(double y, double x, position at) {
    int64_t n = nearest(y), r = nearest(x);
    double product = 1.0;
    require(0 <= r && r <= n, at);
    for (int64_t k = 0; r > 0 && k < n - r && product < HUGE_VAL; k++)
        product *= (double)(n - k) / (double)(n - r - k);
    return product;
}

static double word_permutations(double y, double x, position at) {
    int64_t n = nearest(y), r = nearest(x);
    double product = 1.0;
    require(0 <= r && r <= n, at);
    for (int64_t k = 0; k < r && k < 171; k++) product *= (double)(n - k);
    return product;
}

static double hms_to_hours(double x) {
    double minutes = (double)toward_zero(100.0 * word_frac(x));
    return (double)toward_zero(x) + minutes / 60.0 + 100.0 * word_frac(100.0 * x) / 3600.0;
}

static double hours_to_hms(double x) {
    double minutes = (double)toward_zero(60.0 * word_frac(x));
    return (double)toward_zero(x) + minutes / 100.0 + 60.0 * word_frac(60.0 * x) / 10000.0;
}
