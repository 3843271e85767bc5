/* Mouse-2002's mathematics. X is the top of the stack and Y the value below it. */

//: PI
#define PI 3.14159265358979323846

//: opaque
/* A compiler that sees a constant may fold the call, and get a different last digit. */
static double opaque(double x) {
    volatile double hidden = x;
    return hidden;
}

//: power needs opaque
static double power(double base, double exponent) {
    return pow(opaque(base), opaque(exponent));
}

//: natural_log needs opaque
static double natural_log(double x) {
    return log(opaque(x));
}

//: mouse_use_radians needs settings
void mouse_use_radians(void) {
    settings.angle_unit = 1.0;
}

//: mouse_use_degrees needs settings PI
void mouse_use_degrees(void) {
    settings.angle_unit = PI / 180.0;
}

//: mouse_use_grads needs settings PI
void mouse_use_grads(void) {
    settings.angle_unit = PI / 200.0;
}

//: mouse_use_revolutions needs settings PI
void mouse_use_revolutions(void) {
    settings.angle_unit = PI + PI;
}

//: mouse_cube_root needs mouse_require power
double mouse_cube_root(double x, mouse_position at) {
    mouse_require(x >= 0.0, at);
    return power(x, 1.0 / 3.0);
}

//: mouse_fourth_root needs mouse_require
double mouse_fourth_root(double x, mouse_position at) {
    mouse_require(x >= 0.0, at);
    return sqrt(sqrt(x));
}

//: mouse_exp needs opaque
double mouse_exp(double x) {
    return exp(opaque(x));
}

//: mouse_two_to needs power
double mouse_two_to(double x) {
    return power(2.0, x);
}

//: mouse_ten_to needs power
double mouse_ten_to(double x) {
    return power(10.0, x);
}

//: mouse_times_ten_to needs power
double mouse_times_ten_to(double y, double x) {
    return y * power(10.0, x);
}

//: mouse_times_two_to needs power
double mouse_times_two_to(double y, double x) {
    return y * power(2.0, x);
}

//: mouse_ln needs mouse_require natural_log
double mouse_ln(double x, mouse_position at) {
    mouse_require(x > 0.0, at);
    return natural_log(x);
}

//: mouse_log10 needs mouse_require opaque
double mouse_log10(double x, mouse_position at) {
    mouse_require(x > 0.0, at);
    return log10(opaque(x));
}

//: mouse_log2 needs mouse_require natural_log
double mouse_log2(double x, mouse_position at) {
    mouse_require(x > 0.0, at);
    return natural_log(x) / natural_log(2.0);
}

//: mouse_sin needs opaque settings
double mouse_sin(double x) {
    return sin(opaque(x * settings.angle_unit));
}

//: mouse_cos needs opaque settings
double mouse_cos(double x) {
    return cos(opaque(x * settings.angle_unit));
}

//: mouse_tan needs opaque settings
double mouse_tan(double x) {
    return tan(opaque(x * settings.angle_unit));
}

//: mouse_asin needs mouse_require opaque settings
double mouse_asin(double x, mouse_position at) {
    mouse_require(fabs(x) <= 1.0, at);
    return asin(opaque(x)) / settings.angle_unit;
}

//: mouse_acos needs mouse_require opaque settings
double mouse_acos(double x, mouse_position at) {
    mouse_require(fabs(x) <= 1.0, at);
    return acos(opaque(x)) / settings.angle_unit;
}

//: mouse_atan needs opaque settings
double mouse_atan(double x) {
    return atan(opaque(x)) / settings.angle_unit;
}

//: mouse_atan2 needs opaque settings
double mouse_atan2(double y, double x) {
    return atan2(opaque(y), opaque(x)) / settings.angle_unit;
}

//: mouse_polar_to_x needs mouse_cos
double mouse_polar_to_x(double y, double x) {
    return x * mouse_cos(y);
}

//: mouse_polar_to_y needs mouse_sin
double mouse_polar_to_y(double y, double x) {
    return x * mouse_sin(y);
}

//: mouse_polar_radius
double mouse_polar_radius(double y, double x) {
    return sqrt(x * x + y * y);
}

//: mouse_degrees_to_radians needs PI
double mouse_degrees_to_radians(double x) {
    return x * PI / 180.0;
}

//: mouse_radians_to_degrees needs PI
double mouse_radians_to_degrees(double x) {
    return x * 180.0 / PI;
}

//: mouse_sinh needs opaque
double mouse_sinh(double x) {
    return sinh(opaque(x));
}

//: mouse_cosh needs opaque
double mouse_cosh(double x) {
    return cosh(opaque(x));
}

//: mouse_tanh needs opaque
double mouse_tanh(double x) {
    return tanh(opaque(x));
}

//: mouse_asinh needs natural_log
double mouse_asinh(double x) {
    return natural_log(x + sqrt(x * x + 1.0));
}

//: mouse_acosh needs mouse_require natural_log
double mouse_acosh(double x, mouse_position at) {
    mouse_require(x >= 1.0, at);
    return natural_log(x + sqrt(x * x - 1.0));
}

//: mouse_atanh needs mouse_require natural_log
double mouse_atanh(double x, mouse_position at) {
    mouse_require(fabs(x) < 1.0, at);
    return 0.5 * natural_log((1.0 + x) / (1.0 - x));
}

//: mouse_inches_to_cm
double mouse_inches_to_cm(double x) {
    return x * 2.54;
}

//: mouse_cm_to_inches
double mouse_cm_to_inches(double x) {
    return x / 2.54;
}

//: mouse_pounds_to_kg
double mouse_pounds_to_kg(double x) {
    return x * 0.45359237;
}

//: mouse_kg_to_pounds
double mouse_kg_to_pounds(double x) {
    return x / 0.45359237;
}

//: mouse_gallons_to_litres
double mouse_gallons_to_litres(double x) {
    return x * 3.7854118;
}

//: mouse_litres_to_gallons
double mouse_litres_to_gallons(double x) {
    return x / 3.7854118;
}

//: mouse_celsius_to_fahrenheit
double mouse_celsius_to_fahrenheit(double x) {
    return x * 9.0 / 5.0 + 32.0;
}

//: mouse_fahrenheit_to_celsius
double mouse_fahrenheit_to_celsius(double x) {
    return (x - 32.0) * 5.0 / 9.0;
}

//: mouse_pow needs mouse_require power
double mouse_pow(double y, double x, mouse_position at) {
    mouse_require(!((y == 0.0 && x <= 0.0) || (y < 0.0 && x != trunc(x))), at);
    return power(y, x);
}

//: mouse_root needs mouse_pow mouse_reciprocal
double mouse_root(double y, double x, mouse_position at) {
    return mouse_pow(y, mouse_reciprocal(x, at), at);
}

//: mouse_factorial needs nearest mouse_require
double mouse_factorial(double x, mouse_position at) {
    int64_t n = nearest(x);
    double product = 1.0;
    mouse_require(n >= 0, at);
    /* 171! is already infinite. */
    for (int64_t factor = 2; factor <= n && factor <= 171; factor++) product *= (double)factor;
    return product;
}

//: mouse_combinations needs nearest mouse_require start_timer
double mouse_combinations(double y, double x, mouse_position at) {
    int64_t n = nearest(y), r = nearest(x);
    double product = 1.0;
    mouse_require(0 <= r && r <= n, at);
    for (int64_t k = 0; r > 0 && k < n - r && product < HUGE_VAL; k++)
        product *= (double)(n - k) / (double)(n - r - k);
    return product;
}

//: mouse_permutations needs nearest mouse_require
double mouse_permutations(double y, double x, mouse_position at) {
    int64_t n = nearest(y), r = nearest(x);
    double product = 1.0;
    mouse_require(0 <= r && r <= n, at);
    for (int64_t k = 0; k < r && k < 171; k++) product *= (double)(n - k);
    return product;
}

//: mouse_hms_to_hours needs mouse_frac
double mouse_hms_to_hours(double x) {
    double minutes = (double)toward_zero(100.0 * mouse_frac(x));
    return (double)toward_zero(x) + minutes / 60.0 + 100.0 * mouse_frac(100.0 * x) / 3600.0;
}

//: mouse_hours_to_hms needs mouse_frac
double mouse_hours_to_hms(double x) {
    double minutes = (double)toward_zero(60.0 * mouse_frac(x));
    return (double)toward_zero(x) + minutes / 100.0 + 60.0 * mouse_frac(60.0 * x) / 10000.0;
}
