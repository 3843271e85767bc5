/* Reading, with one byte of lookahead. */

//: ahead has_looked look_ahead needs mouse_get
static int ahead;
static unsigned char has_looked;
static void look_ahead(void) {
    if (!has_looked) ahead = mouse_get();
    has_looked = 1;
}

//: advance needs ahead
static int advance(void) {
    return ahead = mouse_get();
}

//: finish_line blanks follows_number next_run runs when read_byte and read_integer needs advance fail
/* A number takes the rest of its line with it, if that is blank. Otherwise the blanks are still to be
   read, and wait here as runs of one byte. Only `?'` can tell. */
static struct { unsigned char byte; unsigned count; } blanks[8];
static unsigned char follows_number, next_run, runs;
static void finish_line(const char *at) {
    unsigned char is_lost = 0;
    if (!follows_number) return;
    follows_number = next_run = runs = 0;
    for (; ahead == ' ' || ahead == '\t' || ahead == '\r'; advance()) {
        if (runs && blanks[runs - 1].byte == ahead && blanks[runs - 1].count < 65535U) {
            blanks[runs - 1].count++;
        } else if (runs < 8) {
            blanks[runs].byte = (unsigned char)ahead;
            blanks[runs++].count = 1;
        } else {
            is_lost = 1;
        }
    }
    if (ahead == '\n' || ahead < 0) runs = 0;
    if (ahead == '\n') has_looked = 0;
    if (runs && is_lost) fail(at, MOUSE_TEXT("out of memory"));
}

//: mouse_read_byte read_byte needs BLAME ahead
#define mouse_read_byte(at) (BLAME(at), \
    finish_line(MOUSE_TEXT(at)), \ //? finish_line
    read_byte())
static cell read_byte(void) {
    if (next_run < runs) return blanks[--blanks[next_run].count ? next_run : next_run++].byte; //? finish_line
    look_ahead();
    has_looked = ahead < 0;
    return (cell)ahead;
}

//: not_a_number needs advance start_error mouse_stop
/* Quotes the word that started with `first`, of which `taken` bytes are gone: at most a sign, or two
   thirds of a byte-order mark. */
static void not_a_number(const char *at, unsigned char first, unsigned char taken) {
    start_error(at);
    put_text(MOUSE_TEXT("expected a number, found \""));
    if (taken) mouse_put(first);
    if (taken > 1) mouse_put(0xbb);
    for (; ahead > ' ' && ahead != 0x7f && taken < ((ahead & 0xc0) == 0x80 ? 44 : 40); taken++, advance())
        mouse_put((unsigned char)ahead);
    if (!taken) mouse_put(first);
    put_text(MOUSE_TEXT("\"\n"));
    mouse_stop();
}

//: mouse_read_integer read_integer needs BLAME not_a_number fail
#define mouse_read_integer(at) (BLAME(at), read_integer(MOUSE_TEXT(at)))
static cell read_integer(const char *at) {
    unsigned_cell value = 0;
    unsigned char first, is_signed;
    for (look_ahead();; advance()) {
        if (ahead < 0) fail(at, MOUSE_TEXT("end of input"));
        first = (unsigned char)ahead;
        if (first == 0xef) {
            if (advance() != 0xbb) not_a_number(at, first, 1);
            if (advance() != 0xbf) not_a_number(at, first, 2);
        } else if (first != ' ' && (first < 9 || first > 13)) {
            break;
        }
    }
    is_signed = first == '-' || first == '+';
    if (is_signed) advance();
    if ((unsigned)(ahead - '0') > 9) not_a_number(at, first, is_signed);
    do value = value * 10 + (unsigned)(ahead - '0');
    while ((unsigned)(advance() - '0') <= 9);
    follows_number = 1; //? finish_line
    return (cell)(first == '-' ? 0 - value : value);
}
