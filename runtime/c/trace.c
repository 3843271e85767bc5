/* Tracing: a line on standard error before each operation. */

static int tracing;

static void set_tracing(int64_t on) {
    tracing = on != 0;
}

static void trace_line(const char *operation, size_t length, position at, size_t (*show)(char *, cell)) {
    if (!tracing) return;
    flush(&output);
    static char values[16 * 32 + 1400];
    char *end = values;
    *end = '\0';
    size_t hidden = stack_height > 16 ? stack_height - 16 : 0;
    for (size_t i = hidden; i < stack_height; i++) {
        if (i > hidden) *end++ = ' ';
        end += show(end, stack[i]);
    }
    fprintf(stderr, "%s:%lu:%lu: %.*s [%s%s]\n", source_name, (unsigned long)(at >> 32),
            (unsigned long)(at & 0xffffffff), (int)length, operation, hidden ? "... " : "", values);
}

static size_t show_integer(char *text, int64_t value) {
    return (size_t)snprintf(text, 32, "%lld", (long long)value);
}

static size_t show_real(char *text, double x) {
    static const display_format first = FIRST_FORMAT;
    return format_real(text, &first, x);
}

static void trace_integers(const char *operation, size_t length, position at) {
    trace_line(operation, length, at, show_integer);
}

static void trace_reals(const char *operation, size_t length, position at) {
    trace_line(operation, length, at, show_real);
}
