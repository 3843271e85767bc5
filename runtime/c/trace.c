/* Tracing: a line on standard error before each operation. */

//: tracing
static int tracing;

//: mouse_set_tracing needs tracing
void mouse_set_tracing(int64_t on) {
    tracing = on != 0;
}

//: trace_line needs tracing mouse_stop
/* `show` writes one of the values as text, and gives its length. */
static void trace_line(const void *values, size_t count, const char *operation, mouse_position at,
                       size_t (*show)(char *, const void *, size_t)) {
    if (!tracing) return;
    flush(&mouse_output);
    static char picture[16 * 32 + 1400];
    char *end = picture;
    *end = '\0';
    size_t hidden = count > 16 ? count - 16 : 0;
    for (size_t i = hidden; i < count; i++) {
        if (i > hidden) *end++ = ' ';
        end += show(end, values, i);
    }
    /* Unless its reader has had enough, a trace that cannot be written changes nothing. */
    if (fprintf(stderr, "%s:%s: %s [%s%s]\n", source_name, at, operation, hidden ? "... " : "", picture) < 0 &&
        IS_CLOSED_PIPE(errno))
        mouse_stop();
}

//: show_integer
static size_t show_integer(char *text, const void *values, size_t index) {
    return (size_t)snprintf(text, 32, "%lld", (long long)((const int64_t *)values)[index]);
}

//: show_real needs format_real first_settings
static size_t show_real(char *text, const void *values, size_t index) {
    return format_real(text, &first_settings.display, ((const double *)values)[index]);
}

//: mouse_trace_integers needs trace_line show_integer
void mouse_trace_integers(const int64_t *values, size_t count, const char *operation, mouse_position at) {
    trace_line(values, count, operation, at, show_integer);
}

//: mouse_trace_reals needs trace_line show_real
void mouse_trace_reals(const double *values, size_t count, const char *operation, mouse_position at) {
    trace_line(values, count, operation, at, show_real);
}
