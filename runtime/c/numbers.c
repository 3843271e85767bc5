/* Reading numbers, from the input or a file. */

//: is_one_of needs peek
static int is_one_of(mouse_reader *r, size_t index, const char *choices, mouse_position at) {
    int byte = peek(r, index, at);
    return byte > 0 && strchr(choices, byte);
}

//: digit_at needs peek
/* The value of a digit, or -1. */
static int digit_at(mouse_reader *r, size_t index, int radix, mouse_position at) {
    int byte = peek(r, index, at), lower = byte | 32;
    int value = byte >= '0' && byte <= '9' ? byte - '0' : lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : radix;
    return value < radix ? value : -1;
}

//: skip_blanks needs is_one_of
/* Skips to the next number, and tells whether the input goes on. */
static int skip_blanks(mouse_reader *r, mouse_position at) {
    for (;;) {
        if (is_one_of(r, 0, " \t\n\v\f\r", at)) r->next++;
        else if (peek(r, 0, at) == 0xef && peek(r, 1, at) == 0xbb && peek(r, 2, at) == 0xbf) r->next += 3;
        else return peek(r, 0, at) >= 0;
    }
}

//: start_number needs notice_utf16 input_is_terminal skip_blanks
/* Skips to the next number of the input. On a terminal, an empty line gives 0 instead. */
static int start_number(mouse_position at) {
    mouse_reader *r = &mouse_input;
    notice_utf16(at);
    int is_line_start = r->next == 0 || r->bytes[r->next - 1] == '\n';
    while (input_is_terminal && is_one_of(r, 0, " \t\n\r", at)) {
        if (r->bytes[r->next++] != '\n') continue;
        if (is_line_start) return 0;
        is_line_start = 1;
    }
    if (!skip_blanks(r, at)) mouse_fail(at, "end of input");
    return 1;
}

//: finish_line needs is_one_of mouse_input
static void finish_line(mouse_position at) {
    size_t blanks = 0;
    while (is_one_of(&mouse_input, blanks, " \t\r", at)) blanks++;
    int after = peek(&mouse_input, blanks, at);
    if (after == '\n' || after < 0) mouse_input.next += blanks + (after == '\n');
}

//: is_printable_utf8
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

//: not_a_number needs MOUSE_COLD peek is_printable_utf8
static MOUSE_COLD MOUSE_NORETURN void not_a_number(mouse_reader *r, mouse_position at) {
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

//: read_in_radix needs start_number digit_at not_a_number finish_line
static int64_t read_in_radix(int radix, mouse_position at) {
    mouse_reader *r = &mouse_input;
    if (!start_number(at)) return 0;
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

//: end_of_digits needs digit_at
static size_t end_of_digits(mouse_reader *r, size_t index, mouse_position at) {
    while (digit_at(r, index, 10, at) >= 0) index++;
    return index;
}

//: scan_real needs is_one_of end_of_digits not_a_number allocate
static double scan_real(mouse_reader *r, mouse_position at) {
    size_t first = (size_t)is_one_of(r, 0, "+-", at), end = end_of_digits(r, first, at);
    int point = peek(r, end, at) == '.';
    if (point) end = end_of_digits(r, end + 1, at);
    if (end == first + (size_t)point) not_a_number(r, at);
    if (is_one_of(r, end, "eE", at)) {
        size_t exponent = end + 1 + (size_t)is_one_of(r, end + 1, "+-", at);
        if (digit_at(r, exponent, 10, at) >= 0) end = end_of_digits(r, exponent, at);
    }
    char *text = (char *)memcpy(allocate(end + 1, 1, at), r->bytes + r->next, end);
    double value = strtod(text, NULL);
    free(text);
    r->next += end;
    return value;
}

//: mouse_read_integer needs read_in_radix
int64_t mouse_read_integer(mouse_position at) {
    return read_in_radix(10, at);
}

//: mouse_read_hex needs read_in_radix
double mouse_read_hex(mouse_position at) {
    return (double)read_in_radix(16, at);
}

//: mouse_read_octal needs read_in_radix
double mouse_read_octal(mouse_position at) {
    return (double)read_in_radix(8, at);
}

//: mouse_read_real needs start_number scan_real finish_line
double mouse_read_real(mouse_position at) {
    if (!start_number(at)) return 0;
    double value = scan_real(&mouse_input, at);
    finish_line(at);
    return value;
}
