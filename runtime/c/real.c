/* Mouse-2002's display formats. */

//: LONGEST_REAL
#define LONGEST_REAL 1400

//: number_text needs LONGEST_REAL
/* Not on the stack, where inlining would add it to every frame of a recursion. */
static char number_text[LONGEST_REAL];

//: format_real needs display_format LONGEST_REAL
static size_t format_real(char *text, const display_format *f, double x) {
    const char *pattern = f->style == 'f' ? "%*.*f" : f->style == 'E' ? "%*.*E" : "%*.*G";
    if (x != x) return (size_t)snprintf(text, LONGEST_REAL, "%*s", f->width, "NAN");
    return (size_t)snprintf(text, LONGEST_REAL, pattern, f->width, f->digits, x);
}

//: write_real needs settings is_whole mouse_write_integer number_text format_real
static void write_real(mouse_writer *w, double x, mouse_position at) {
    int plain = settings.display.style == 'G' && settings.display.digits >= 15 && settings.display.width == 0;
    if (plain && fabs(x) < 1e15 && is_whole(x)) mouse_write_integer(w, (int64_t)x, at);
    else mouse_write(w, number_text, format_real(number_text, &settings.display, x), at);
}

//: mouse_print_real needs write_real
void mouse_print_real(double x, mouse_position at) {
    write_real(&mouse_output, x, at);
}

//: mouse_print_stack needs mouse_print mouse_print_real mouse_print_byte
void mouse_print_stack(const double *values, size_t count, mouse_position at) {
    if (count == 0) mouse_print("Stack empty", at);
    for (size_t i = 0; i < count; i++) {
        mouse_print_real(values[i], at);
        mouse_print_byte('\n', at);
    }
}

//: setting needs mouse_require nearest
static int setting(double x, int least, int most, mouse_position at) {
    mouse_require(least <= nearest(x) && nearest(x) <= most, at);
    return (int)nearest(x);
}

//: mouse_set_fixed needs settings setting
void mouse_set_fixed(double x, mouse_position at) {
    settings.display.digits = setting(x, 0, 1000, at);
    settings.display.style = 'f';
}

//: mouse_set_scientific needs settings setting
void mouse_set_scientific(double x, mouse_position at) {
    settings.display.digits = setting(x, 0, 1000, at);
    settings.display.style = 'E';
}

//: mouse_set_general needs settings setting
void mouse_set_general(double x, mouse_position at) {
    settings.display.digits = setting(x, 0, 1000, at);
    settings.display.style = 'G';
}

//: mouse_set_width needs settings setting
void mouse_set_width(double x, mouse_position at) {
    settings.display.width = setting(x, 0, 1000, at);
}

//: mouse_set_word_size needs settings setting
void mouse_set_word_size(double x, mouse_position at) {
    settings.display.word_size = setting(x, 1, 32, at);
}

//: mouse_print_decimal needs number_text settings toward_zero mouse_write
void mouse_print_decimal(double x, mouse_position at) {
    int length = snprintf(number_text, LONGEST_REAL, "%.*lld", settings.display.width, (long long)toward_zero(x));
    mouse_write(&mouse_output, number_text, (size_t)length, at);
}

//: print_masked needs toward_zero settings mouse_write number_text
static void print_masked(const char *pattern, int bits_per_digit, double x, mouse_position at) {
    unsigned long word = (unsigned long)((uint64_t)toward_zero(x) & ((UINT64_C(1) << settings.display.word_size) - 1));
    int digits = (settings.display.word_size + bits_per_digit - 1) / bits_per_digit;
    mouse_write(&mouse_output, number_text, (size_t)snprintf(number_text, LONGEST_REAL, pattern, digits, word), at);
}

//: mouse_print_hex needs print_masked
void mouse_print_hex(double x, mouse_position at) {
    print_masked("%.*lX", 4, x, at);
}

//: mouse_print_octal needs print_masked
void mouse_print_octal(double x, mouse_position at) {
    print_masked("%.*lo", 3, x, at);
}

//: mouse_beep needs mouse_print_byte
void mouse_beep(mouse_position at) {
    mouse_print_byte(7, at);
}
