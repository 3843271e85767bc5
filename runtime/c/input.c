/* Reading bytes and numbers, from the input or a file. */

typedef struct {
    FILE *file; /* NULL for the input */
    unsigned char *bytes;
    size_t next, end, capacity;
    int ended; /* a read has hit the end */
} reader;

static reader input;

static int refill(reader *r, position at) {
    if (!r->file) flush(&output); /* a prompt is shown before any wait */
    if (r->ended) return 0;
    if (r->next > 0) memmove(r->bytes, r->bytes + r->next, r->end - r->next);
    r->end -= r->next;
    r->next = 0;
    if (r->end == r->capacity) {
        r->capacity = r->capacity ? 2 * r->capacity : 8192;
        r->bytes = realloc(r->bytes, r->capacity);
        if (!r->bytes) fail(at, "out of memory");
    }
    FILE *file = r->file ? r->file : stdin;
#ifdef HAS_POSIX
    ssize_t count;
    do count = read(fileno(file), r->bytes + r->end, r->capacity - r->end);
    while (count < 0 && errno == EINTR);
    if (count < 0 && errno == EBADF) count = 0; /* a closed input is an empty one */
    if (count < 0) fail_with(at, "cannot read ", "the input", errno);
#else
    size_t count = fread(r->bytes + r->end, 1, 1, file);
    if (ferror(file)) fail_with(at, "cannot read ", "the input", errno);
#endif
    r->end += (size_t)count;
    r->ended = count == 0;
    return !r->ended;
}

/* The byte that lies index bytes ahead, or -1. */
static inline int peek(reader *r, size_t index, position at) {
    while (r->next + index >= r->end)
        if (!refill(r, at)) return -1;
    return r->bytes[r->next + index];
}

static inline int64_t take_byte(reader *r, position at) {
    int byte = peek(r, 0, at);
    r->next += byte >= 0;
    return byte;
}

static int is_one_of(reader *r, size_t index, const char *choices, position at) {
    int byte = peek(r, index, at);
    return byte > 0 && strchr(choices, byte);
}

/* The value of a digit, or -1. */
static int digit_at(reader *r, size_t index, int radix, position at) {
    int byte = peek(r, index, at), lower = byte | 32;
    int value = byte >= '0' && byte <= '9' ? byte - '0' : lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : radix;
    return value < radix ? value : -1;
}

/* Skips to the next number, and tells whether the input goes on. */
static int skip_blanks(reader *r, position at) {
    for (;;) {
        if (is_one_of(r, 0, " \t\n\v\f\r", at)) r->next++;
        else if (peek(r, 0, at) == 0xef && peek(r, 1, at) == 0xbb && peek(r, 2, at) == 0xbf) r->next += 3;
        else return peek(r, 0, at) >= 0;
    }
}

static void start_number(position at) {
    if (!skip_blanks(&input, at)) fail(at, "end of input");
}

static void finish_line(position at) {
    size_t blanks = 0;
    while (is_one_of(&input, blanks, " \t\r", at)) blanks++;
    int after = peek(&input, blanks, at);
    if (after == '\n' || after < 0) input.next += blanks + (after == '\n');
}

static int is_printable_utf8(const unsigned char *bytes, size_t length) {
    for (size_t i = 0; i < length;) {
        int first = bytes[i++], more = (first >= 0xc0) + (first >= 0xe0) + (first >= 0xf0);
        int low = first == 0xe0 ? 0xa0 : first == 0xf0 ? 0x90 : 0x80;
        int high = first == 0xed ? 0x9f : first == 0xf4 ? 0x8f : 0xbf;
        if (first <= ' ' || (first > '~' && first < 0xc2) || first > 0xf4) return 0;
        for (; more > 0; more--, i++, low = 0x80, high = 0xbf)
            if (i == length || bytes[i] < low || bytes[i] > high) return 0;
    }
    return 1;
}

static COLD NORETURN void not_a_number(reader *r, position at) {
    size_t length = 0;
    for (int byte; (byte = peek(r, length, at)) > ' ' && byte != 0x7f; length++)
        if ((length >= 40 && (byte & 0xc0) != 0x80) || length == 44) break;
    if (length == 0) length = 1;
    const unsigned char *found = r->bytes + r->next;
    int printable = is_printable_utf8(found, length);
    char quoted[4 * 44 + 2], *end = quoted;
    for (size_t i = 0; i < length; i++)
        end += snprintf(end, 5, printable || (found[i] > ' ' && found[i] <= '~') ? "%c" : "\\x%02X", found[i]);
    memcpy(end, "\"", 2);
    fail_with(at, "expected a number, found \"", quoted, 0);
}

static int64_t read_in_radix(int radix, position at) {
    reader *r = &input;
    start_number(at);
    int negative = peek(r, 0, at) == '-';
    size_t first = (size_t)is_one_of(r, 0, "+-", at);
    if (radix == 16 && peek(r, first, at) == '0' && is_one_of(r, first + 1, "xX", at) && digit_at(r, first + 2, 16, at) >= 0)
        first += 2;
    if (digit_at(r, first, radix, at) < 0) not_a_number(r, at);
    r->next += first;
    uint64_t value = 0;
    for (int digit; (digit = digit_at(r, 0, radix, at)) >= 0; r->next++) value = value * (unsigned)radix + (unsigned)digit;
    finish_line(at);
    return (int64_t)(negative ? 0 - value : value);
}

static size_t end_of_digits(reader *r, size_t index, position at) {
    while (digit_at(r, index, 10, at) >= 0) index++;
    return index;
}

static double scan_real(reader *r, position at) {
    size_t first = (size_t)is_one_of(r, 0, "+-", at), end = end_of_digits(r, first, at);
    int point = peek(r, end, at) == '.';
    if (point) end = end_of_digits(r, end + 1, at);
    if (end == first + (size_t)point) not_a_number(r, at);
    if (is_one_of(r, end, "eE", at)) {
        size_t exponent = end + 1 + (size_t)is_one_of(r, end + 1, "+-", at);
        if (digit_at(r, exponent, 10, at) >= 0) end = end_of_digits(r, exponent, at);
    }
    char *text = memcpy(allocate(end + 1, 1, at), r->bytes + r->next, end);
    double value = strtod(text, NULL);
    free(text);
    r->next += end;
    return value;
}

static inline int64_t read_byte(position at) {
    return take_byte(&input, at);
}

static int64_t read_integer(position at) {
    return read_in_radix(10, at);
}

static double read_hex(position at) {
    return (double)read_in_radix(16, at);
}

static double read_octal(position at) {
    return (double)read_in_radix(8, at);
}

static double read_real(position at) {
    start_number(at);
    double value = scan_real(&input, at);
    finish_line(at);
    return value;
}
