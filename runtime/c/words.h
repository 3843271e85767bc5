/* ---- Mouse-2002's words. X is the top of the stack and Y the value below it. Those with a
        position fail there on an argument outside their domain. ---- */

//: mouse_require needs mouse_fail
static inline void mouse_require(int valid, mouse_position at) {
    if (!valid) mouse_fail(at, "invalid argument");
}

//: mouse_frac needs toward_zero
static inline double mouse_frac(double x) {
    return x - (double)toward_zero(x);
}

//: mouse_cube
static inline double mouse_cube(double x) {
    return x * x * x;
}

//: mouse_fourth
static inline double mouse_fourth(double x) {
    return x * x * x * x;
}

//: mouse_sqrt needs mouse_require
static inline double mouse_sqrt(double x, mouse_position at) {
    mouse_require(x >= 0.0, at);
    return sqrt(x);
}

//: mouse_reciprocal needs mouse_require
static inline double mouse_reciprocal(double x, mouse_position at) {
    mouse_require(x != 0.0, at);
    return 1.0 / x;
}

//: each line needs mouse_position
/* &CUBERT, &4THRT, &EXP, &2X, &10X, &EEX, &Y2X, &POW, &ROOT and the logarithms. */
MOUSE_API double mouse_cube_root(double x, mouse_position at);
MOUSE_API double mouse_fourth_root(double x, mouse_position at);
MOUSE_API double mouse_exp(double x);
MOUSE_API double mouse_two_to(double x);
MOUSE_API double mouse_ten_to(double x);
MOUSE_API double mouse_times_ten_to(double y, double x);
MOUSE_API double mouse_times_two_to(double y, double x);
MOUSE_API double mouse_pow(double y, double x, mouse_position at);
MOUSE_API double mouse_root(double y, double x, mouse_position at);
MOUSE_API double mouse_ln(double x, mouse_position at);
MOUSE_API double mouse_log10(double x, mouse_position at);
MOUSE_API double mouse_log2(double x, mouse_position at);

//: each line needs mouse_position
/* &FACT, &CNR and &PNR. */
MOUSE_API double mouse_factorial(double x, mouse_position at);
MOUSE_API double mouse_combinations(double y, double x, mouse_position at);
MOUSE_API double mouse_permutations(double y, double x, mouse_position at);

//: each line needs mouse_position
/* The unit of angle, and what depends on it. */
MOUSE_API void mouse_use_radians(void);
MOUSE_API void mouse_use_degrees(void);
MOUSE_API void mouse_use_grads(void);
MOUSE_API void mouse_use_revolutions(void);
MOUSE_API double mouse_sin(double x);
MOUSE_API double mouse_cos(double x);
MOUSE_API double mouse_tan(double x);
MOUSE_API double mouse_asin(double x, mouse_position at);
MOUSE_API double mouse_acos(double x, mouse_position at);
MOUSE_API double mouse_atan(double x);
MOUSE_API double mouse_atan2(double y, double x);
MOUSE_API double mouse_polar_to_x(double y, double x);
MOUSE_API double mouse_polar_to_y(double y, double x);
MOUSE_API double mouse_polar_radius(double y, double x);

//: each line needs mouse_position
/* Hyperbolic functions. */
MOUSE_API double mouse_sinh(double x);
MOUSE_API double mouse_cosh(double x);
MOUSE_API double mouse_tanh(double x);
MOUSE_API double mouse_asinh(double x);
MOUSE_API double mouse_acosh(double x, mouse_position at);
MOUSE_API double mouse_atanh(double x, mouse_position at);

//: each line
/* Conversions between units. */
MOUSE_API double mouse_degrees_to_radians(double x);
MOUSE_API double mouse_radians_to_degrees(double x);
MOUSE_API double mouse_inches_to_cm(double x);
MOUSE_API double mouse_cm_to_inches(double x);
MOUSE_API double mouse_pounds_to_kg(double x);
MOUSE_API double mouse_kg_to_pounds(double x);
MOUSE_API double mouse_gallons_to_litres(double x);
MOUSE_API double mouse_litres_to_gallons(double x);
MOUSE_API double mouse_celsius_to_fahrenheit(double x);
MOUSE_API double mouse_fahrenheit_to_celsius(double x);
MOUSE_API double mouse_hms_to_hours(double x);
MOUSE_API double mouse_hours_to_hms(double x);

//: each line
/* &SEED and &RAND, which give the sequence of glibc's rand. */
MOUSE_API void mouse_seed_random(double x);
MOUSE_API double mouse_next_random(void);

//: each line
/* The clock, in local time. The environment variable MOUSE_NOW freezes it. */
MOUSE_API double mouse_clock_time(void);
MOUSE_API double mouse_clock_year(void);
MOUSE_API double mouse_clock_month(void);
MOUSE_API double mouse_clock_day(void);
MOUSE_API double mouse_clock_day_of_year(void);
MOUSE_API double mouse_clock_weekday(void);
MOUSE_API double mouse_clock_hour(void);
MOUSE_API double mouse_clock_minute(void);
MOUSE_API double mouse_clock_second(void);

//: each line needs mouse_position
/* The files mouse.000 to mouse.999. X is the number, but for mouse_file_open, where it is the mode. */
MOUSE_API void mouse_file_close(double x, mouse_position at);
MOUSE_API void mouse_file_open(double y, double x, mouse_position at);
MOUSE_API void mouse_file_rewind(double x, mouse_position at);
MOUSE_API double mouse_file_ended(double x, mouse_position at);
MOUSE_API double mouse_file_read_real(double x, mouse_position at);
MOUSE_API double mouse_file_read_byte(double x, mouse_position at);
MOUSE_API void mouse_file_write_real(double y, double x, mouse_position at);
MOUSE_API void mouse_file_write_byte(double y, double x, mouse_position at);
MOUSE_API void mouse_file_write_bytes(double x, const char *text, size_t length, mouse_position at);

//: mouse_file_write_text needs mouse_file_write_bytes
#define mouse_file_write_text(x, text, at) mouse_file_write_bytes(x, "" text, sizeof(text) - 1, at)
