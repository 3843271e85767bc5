/* Mouse-2002's mathematics. X is the top of the stack and Y the value below it. */

#define PI 3.14159265358979323846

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

void mouse_use_radians(void) {
    settings.angle_unit = 1.0;
}

void mouse_use_degrees(void) {
    settings.angle_unit = PI / 180.0;
}

void mouse_use_grads(void) {
    settings.angle_unit = PI / 200.0;
}

void mouse_use_revolutions(void) {
    settings.angle_unit = PI + PI;
}

double mouse_cube_root(double x, mouse_position at) {
    mouse_require(x >= 0.0, at);
    return power(x, 1.0 / 3.0);
}

double mouse_fourth_root(double x, mouse_position at) {
    mouse_require(x >= 0.0, at);
    return sqrt(sqrt(x));
}

double mouse_exp(double x) {
    return exp(opaque(x));
}

double mouse_two_to(double x) {
    return power(2.0, x);
}

double mouse_ten_to(double x) {
    return power(10.0, x);
}

double mouse_times_ten_to(double y, double x) {
    return y * power(10.0, x);
}

double mouse_times_two_to(double y, double x) {
    return y * power(2.0, x);
}

double mouse_ln(double x, mouse_position at) {
    mouse_require(x > 0.0, at);
    return natural_log(x);
}

double mouse_log10(double x, mouse_position at) {
    mouse_require(x > 0.0, at);
    return log10(opaque(x));
}

double mouse_log2(double x, mouse_position at) {
    mouse_require(x > 0.0, at);
    return natural_log(x) / natural_log(2.0);
}

double mouse_sin(double x) {
    return sin(opaque(x * settings.angle_unit));
}

double mouse_cos(double x) {
    return cos(opaque(x * settings.angle_unit));
}

double mouse_tan(double x) {
    return tan(opaque(x * settings.angle_unit));
}

double mouse_asin(double x, mouse_position at) {
    mouse_require(fabs(x) <= 1.0, at);
    return asin(opaque(x)) / settings.angle_unit;
}

double mouse_acos(double x, mouse_position at) {
    mouse_require(fabs(x) <= 1.0, at);
    return acos(opaque(x)) / settings.angle_unit;
}

double mouse_atan(double x) {
    return atan(opaque(x)) / settings.angle_unit;
}

double mouse_atan2(double y, double x) {
    return atan2(opaque(y), opaque(x)) / settings.angle_unit;
}

double mouse_polar_to_x(double y, double x) {
    return x * mouse_cos(y);
}

double mouse_polar_to_y(double y, double x) {
    return x * mouse_sin(y);
}

double mouse_polar_radius(double y, double x) {
    return sqrt(x * x + y * y);
}

double mouse_degrees_to_radians(double x) {
    return x * PI / 180.0;
}

double mouse_radians_to_degrees(double x) {
    return x * 180.0 / PI;
}

double mouse_sinh(double x) {
    return sinh(opaque(x));
}

double mouse_cosh(double x) {
    return cosh(opaque(x));
}

double mouse_tanh(double x) {
    return tanh(opaque(x));
}

double mouse_asinh(double x) {
    return natural_log(x + sqrt(x * x + 1.0));
}

double mouse_acosh(double x, mouse_position at) {
    mouse_require(x >= 1.0, at);
    return natural_log(x + sqrt(x * x - 1.0));
}

double mouse_atanh(double x, mouse_position at) {
    mouse_require(fabs(x) < 1.0, at);
    return 0.5 * natural_log((1.0 + x) / (1.0 - x));
}

double mouse_inches_to_cm(double x) {
    return x * 2.54;
}

double mouse_cm_to_inches(double x) {
    return x / 2.54;
}

double mouse_pounds_to_kg(double x) {
    return x * 0.45359237;
}

double mouse_kg_to_pounds(double x) {
    return x / 0.45359237;
}

double mouse_gallons_to_litres(double x) {
    return x * 3.7854118;
}

double mouse_litres_to_gallons(double x) {
    return x / 3.7854118;
}

double mouse_celsius_to_fahrenheit(double x) {
    return x * 9.0 / 5.0 + 32.0;
}

double mouse_fahrenheit_to_celsius(double x) {
    return (x - 32.0) * 5.0 / 9.0;
}

double mouse_pow(double y, double x, mouse_position at) {
    mouse_require(!((y == 0.0 && x <= 0.0) || (y < 0.0 && x != trunc(x))), at);
    return power(y, x);
}

double mouse_root(double y, double x, mouse_position at) {
    return mouse_pow(y, mouse_reciprocal(x, at), at);
}

double mouse_factorial(double x, mouse_position at) {
    int64_t n = nearest(x);
    double product = 1.0;
    mouse_require(n >= 0, at);
    /* 171! is already infinite. */
    for (int64_t factor = 2; factor <= n && factor <= 171; factor++) product *= (double)factor;
    return product;
}

double mouse_combinations(double y, double x, mouse_position at) {
    int64_t n = nearest(y), r = nearest(x);
    double product = 1.0;
    mouse_require(0 <= r && r <= n, at);
    for (int64_t k = 0; r > 0 && k < n - r && product < HUGE_VAL; k++)
        product *= (double)(n - k) / (double)(n - r - k);
    return product;
}

double mouse_permutations(double y, double x, mouse_position at) {
    int64_t n = nearest(y), r = nearest(x);
    double product = 1.0;
    mouse_require(0 <= r && r <= n, at);
    for (int64_t k = 0; k < r && k < 171; k++) product *= (double)(n - k);
    return product;
}

double mouse_hms_to_hours(double x) {
    double minutes = (double)toward_zero(100.0 * mouse_frac(x));
    return (double)toward_zero(x) + minutes / 60.0 + 100.0 * mouse_frac(100.0 * x) / 3600.0;
}

double mouse_hours_to_hms(double x) {
    double minutes = (double)toward_zero(60.0 * mouse_frac(x));
    return (double)toward_zero(x) + minutes / 100.0 + 60.0 * mouse_frac(60.0 * x) / 10000.0;
}
