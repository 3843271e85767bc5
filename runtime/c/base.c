/* Errors and buffered output. The Rust runtime flushes at the same moments, so that a failed
   write is reported at the same operator in every engine. */

#ifdef __GNUC__
#define COLD __attribute__((cold, noinline))
#else
#define COLD
#endif

#ifdef __GNUC__
#define NOINLINE __attribute__((noinline))
#else
#define NOINLINE
#endif

#ifdef __GNUC__
#define NORETURN __attribute__((noreturn))
#elif defined(__TINYC__)
#define NORETURN __attribute((noreturn)) /* glibc defines the usual spelling away */
#else
#define NORETURN
#endif

#ifdef __GNUC__
#define RARELY(condition) __builtin_expect(condition, 0)
#else
#define RARELY(condition) (condition)
#endif

/* A line and a column of the Mouse source. */
typedef uint64_t position;

#define AT(line, column) ((position)(line) << 32 | (column))

#define FLUSH_AT 32768

typedef struct {
    FILE *file;
    const char *name;
    int by_line;
    position latest; /* the operator to blame if the pending bytes cannot be written */
    size_t length;
    char pending[FLUSH_AT + 2048]; /* no single write is longer than the excess */
} writer;

static writer output;

/* Set once a file is open. Flushes them all, and returns the first that failed. */
static writer *(*flush_files)(void);

static int write_error;

static int write_pending(writer *w) {
    size_t length = w->length;
    w->length = 0;
    if (length == 0 || (fwrite(w->pending, 1, length, w->file) == length && !fflush(w->file))) return 1;
    if (!write_error) write_error = errno;
    return 0;
}

static COLD NORETURN void fail_with(position at, const char *what, const char *detail, int cause) {
    write_pending(&output);
    if (flush_files) flush_files();
    fprintf(stderr, "%s:%lu:%lu: error: %s%s%s%s\n", source_name, (unsigned long)(at >> 32),
            (unsigned long)(at & 0xffffffff), what, detail, cause ? ": " : "", cause ? strerror(cause) : "");
    exit(1);
}

static COLD NORETURN void fail(position at, const char *what) {
    fail_with(at, what, "", 0);
}

static COLD NORETURN void fail_to_write(const writer *w) {
#ifdef EPIPE
    if (write_error == EPIPE) {
        if (flush_files) flush_files();
        exit(0);
    }
#endif
    fail_with(w->latest, "cannot write ", w->name, write_error);
}

static void flush(writer *w) {
    if (!write_pending(w)) fail_to_write(w);
}

static NORETURN void stop(void) {
    flush(&output);
    const writer *failed = flush_files ? flush_files() : NULL;
    if (failed) fail_to_write(failed);
    exit(0);
}

static void start(void) {
    output.file = stdout;
    output.name = "the output";
    setvbuf(stdout, NULL, _IONBF, 0);
#if defined(HAS_POSIX)
    output.by_line = isatty(STDOUT_FILENO);
    signal(SIGPIPE, SIG_IGN);
#elif defined(_WIN32)
    output.by_line = _isatty(1);
    _setmode(0, _O_BINARY);
    _setmode(1, _O_BINARY);
#else
    output.by_line = 1;
#endif
}

static inline void write_text(writer *w, const char *text, size_t length, position at) {
    size_t total = w->length + length;
    memcpy(w->pending + w->length, text, length);
    w->length = total;
    w->latest = at;
    if (RARELY(total >= FLUSH_AT || (w->by_line && memchr(text, '\n', length)))) flush(w);
}

static inline void write_byte(writer *w, int64_t code, position at) {
    unsigned char byte = (unsigned char)code;
    write_text(w, (const char *)&byte, 1, at);
}

static void write_integer(writer *w, int64_t value, position at) {
    uint64_t rest = value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
    size_t end = w->length + (value < 0) + 1;
    for (uint64_t more = rest; more >= 10; more /= 10) end++;
    char *digit = w->pending + end;
    do *--digit = (char)('0' + rest % 10);
    while (rest /= 10);
    if (value < 0) *--digit = '-';
    w->length = end;
    write_text(w, "", 0, at);
}

static inline void print_text(const char *text, size_t length, position at) {
    write_text(&output, text, length, at);
}

static inline void print_byte(int64_t code, position at) {
    write_byte(&output, code, at);
}

static inline void print_integer(int64_t value, position at) {
    write_integer(&output, value, at);
}

static inline void require(int valid, position at) {
    if (!valid) fail(at, "invalid argument");
}

/* Zeroed memory. Pages that are never touched cost nothing. */
static void *allocate(uint64_t count, size_t size, position at) {
    void *block = count <= SIZE_MAX / size ? calloc((size_t)count, size) : NULL;
    if (!block) fail(at, "out of memory");
    return block;
}
