/* Whole numbers from doubles, and Mouse-2002's display formats. */

#include <math.h>

#define INFINITE_REAL HUGE_VAL

#define NOT_A_REAL ((double)NAN)

/* Saturates, and takes NaN as 0. */
static inline int64_t toward_zero(double x) {
    if (RARELY(!(fabs(x) < 9223372036854775808.0))) return x > 0 ? INT64_MAX : x < 0 ? INT64_MIN : 0;
    return (int64_t)x;
}

/* Rounds half away from zero. Adding the double just below one half is exact where 0.5 is not. */
static inline int64_t nearest(double x) {
    return toward_zero(x + copysign(0.49999999999999994, x));
}

/* Whether x is a whole number below 2^53 in size, and not -0. */
static inline int is_whole(double x) {
    double whole = fabs(x) < 9007199254740992.0 ? (double)(int64_t)x : 0.0;
    return memcmp(&whole, &x, sizeof x) == 0;
}

typedef struct {
    char style; /* as in printf */
    int digits, width, word_size;
} display_format;

#define FIRST_FORMAT {'G', 15, 0, 32}

static display_format display = FIRST_FORMAT;

#define LONGEST_REAL 1400

/* Not on the stack, where inlining would add it to every frame of a recursion. */
static char number_text[LONGEST_REAL];

static size_t format_real(char *text, const display_format *f, double x) {
    const char *pattern = f->style == 'f' ? "%*.*f" : f->style == 'E' ? "%*.*E" : "%*.*G";
    if (x != x) return (size_t)snprintf(text, LONGEST_REAL, "%*s", f->width, "NAN");
    return (size_t)snprintf(text, LONGEST_REAL, pattern, f->width, f->digits, x);
}

static void write_real(writer *w, double x, position at) {
    int plain = display.style == 'G' && display.digits >= 15 && display.width == 0;
    if (plain && fabs(x) < 1e15 && is_whole(x)) write_integer(w, (int64_t)x, at);
    else write_text(w, number_text, format_real(number_text, &display, x), at);
}

static void print_real(double x, position at) {
    write_real(&output, x, at);
}

static void print_stack(position at) {
    if (stack_height == 0) print_text("Stack empty", 11, at);
    for (size_t i = 0; i < stack_height; i++) {
        print_real(stack[i], at);
        print_byte('\n', at);
    }
}

static int setting(double x, int least, int most, position at) {
    require(least <= nearest(x) && nearest(x) <= most, at);
    return (int)nearest(x);
}

static void set_fixed(double x, position at) {
    display.digits = setting(x, 0, 1000, at);
    display.style = 'f';
}

static void set_scientific(double x, position at) {
    display.digits = setting(x, 0, 1000, at);
    display.style = 'E';
}

static void set_general(double x, position at) {
    display.digits = setting(x, 0, 1000, at);
    display.style = 'G';
}

static void set_width(double x, position at) {
    display.width = setting(x, 0, 1000, at);
}

static void set_word_size(double x, position at) {
    display.word_size = setting(x, 1, 32, at);
}

static void print_decimal(double x, position at) {
    int length = snprintf(number_text, LONGEST_REAL, "%.*lld", display.width, (long long)toward_zero(x));
    print_text(number_text, (size_t)length, at);
}

static void print_masked(const char *pattern, int bits_per_digit, double x, position at) {
    unsigned long word = (unsigned long)((uint64_t)toward_zero(x) & ((UINT64_C(1) << display.word_size) - 1));
    int digits = (display.word_size + bits_per_digit - 1) / bits_per_digit;
    print_text(number_text, (size_t)snprintf(number_text, LONGEST_REAL, pattern, digits, word), at);
}

static void print_hex(double x, position at) {
    print_masked("%.*lX", 4, x, at);
}

static void print_octal(double x, position at) {
    print_masked("%.*lo", 3, x, at);
}

static void beep(position at) {
    print_byte(7, at);
}
