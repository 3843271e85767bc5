/* Printing, and errors. A position is "LINE:COLUMN" in the Mouse source. */

//: put_text needs MOUSE_BYTE_AT mouse_put
static void put_text(const char *text) {
    unsigned char byte;
    while ((byte = MOUSE_BYTE_AT(text++)) != 0) mouse_put(byte);
}

//: mouse_print needs BLAME MOUSE_TEXT put_text
#define mouse_print(text, at) (BLAME(at), put_text(MOUSE_TEXT(text)))

//: mouse_print_bytes put_bytes needs BLAME MOUSE_TEXT mouse_put
/* For a text with a zero in it. */
#define mouse_print_bytes(text, at) (BLAME(at), put_bytes(MOUSE_TEXT(text), sizeof(text) - 1))
static void put_bytes(const char *text, unsigned length) {
    for (; length; length--) mouse_put(MOUSE_BYTE_AT(text++));
}

//: mouse_print_byte needs BLAMED mouse_put
#define mouse_print_byte(code, at) mouse_put((unsigned char)BLAMED(code, at))

//: mouse_print_integer put_integer needs BLAMED MOUSE_LOCAL mouse_put
#define mouse_print_integer(value, at) put_integer(BLAMED(value, at))
static void put_integer(cell value) {
    MOUSE_LOCAL unsigned char digits[sizeof(cell) * 5 / 2], count;
    MOUSE_LOCAL unsigned_cell rest;
    if (value < 0) mouse_put('-');
    rest = value < 0 ? 0 - (unsigned_cell)value : (unsigned_cell)value;
    count = 0;
    do digits[count++] = (unsigned char)('0' + rest % 10);
    while (rest /= 10);
    while (count) mouse_put(digits[--count]);
}

//: start_error needs has_failed MOUSE_TEXT put_text
static void start_error(const char *at) {
    has_failed = 1;
    put_text(MOUSE_TEXT(MOUSE_SOURCE ":"));
    put_text(at);
    put_text(MOUSE_TEXT(": error: "));
}

//: fail mouse_fail needs MOUSE_NORETURN start_error mouse_stop
#define mouse_fail(at, what) fail(MOUSE_TEXT(at), MOUSE_TEXT(what))
static void fail(const char *at, const char *what) MOUSE_NORETURN;
static void fail(const char *at, const char *what) {
    start_error(at);
    put_text(what);
    mouse_put('\n');
    mouse_stop();
}
