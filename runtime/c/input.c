/* Reading bytes, from the input or a file. */

mouse_reader mouse_input;

//: give_up_keeping
/* While this is set the input is kept from its start, and it is called when that takes too much. */
static void (*give_up_keeping)(void);

//: wide
/* Input in UTF-16 waits here to be converted. */
static struct {
    int is_used, high_byte;
    size_t next, end;
    unsigned char bytes[8192];
} wide;

//: read_bytes needs read_some fail_with
static size_t read_bytes(FILE *file, unsigned char *bytes, size_t room, mouse_position at) {
    long count = read_some(file, bytes, room);
    if (count < 0) fail_with(at, "cannot read ", "the input", errno);
    return (size_t)count;
}

//: wide_unit needs wide read_bytes
/* The code unit that starts `offset` bytes ahead, or -1. */
static long wide_unit(size_t offset, mouse_position at) {
    while (wide.end - wide.next < offset + 2) {
        memmove(wide.bytes, wide.bytes + wide.next, wide.end -= wide.next);
        wide.next = 0;
        size_t count = read_bytes(stdin, wide.bytes + wide.end, sizeof wide.bytes - wide.end, at);
        if (count == 0) return -1;
        wide.end += count;
    }
    const unsigned char *unit = wide.bytes + wide.next + offset;
    return (long)unit[wide.high_byte] << 8 | unit[!wide.high_byte];
}

//: read_wide needs wide_unit
/* Gives one character as UTF-8. */
static size_t read_wide(unsigned char *bytes, mouse_position at) {
    long code = wide_unit(0, at);
    if (code < 0) return 0;
    long low = code >> 10 == 0x36 ? wide_unit(2, at) : 0;
    wide.next += low >> 10 == 0x37 ? 4 : 2;
    if (code >> 11 == 0x1b) code = low >> 10 == 0x37 ? 0x10000 + ((code & 0x3ff) << 10 | (low & 0x3ff)) : 0xfffd;
    size_t more = (size_t)((code >= 0x80) + (code >= 0x800) + (code >= 0x10000));
    for (size_t i = more; i > 0; i--, code >>= 6) bytes[i] = (unsigned char)(0x80 | (code & 0x3f));
    bytes[0] = (unsigned char)(more ? 0xff80 >> more | code : code);
    return more + 1;
}

//: make_room needs mouse_reader give_up_keeping mouse_fail
static void make_room(mouse_reader *r, mouse_position at) {
    int keeps = !r->file && give_up_keeping;
    if (r->next > 1 && !keeps) {
        /* The byte that was read last stays, to show whether a line has begun. */
        memmove(r->bytes, r->bytes + r->next - 1, r->end -= r->next - 1);
        r->next = 1;
    }
    if (r->end + 4 <= r->capacity) return;
    size_t capacity = r->capacity ? 2 * r->capacity : 8192;
    unsigned char *bytes = keeps && capacity > 16 << 20 ? NULL : (unsigned char *)realloc(r->bytes, capacity);
    if (!bytes && keeps) give_up_keeping();
    if (!bytes) mouse_fail(at, "out of memory");
    r->bytes = bytes;
    r->capacity = capacity;
}

//: mouse_refill needs MOUSE_NOINLINE flush make_room read_wide
/* Tells whether there was more. */
MOUSE_NOINLINE int mouse_refill(mouse_reader *r, mouse_position at) {
    if (!r->file && wide.next == wide.end) flush(&mouse_output); /* a prompt is shown before any wait */
    if (r->ended) return 0;
    make_room(r, at);
    unsigned char *end = r->bytes + r->end;
    size_t count = !r->file && wide.is_used ? read_wide(end, at)
                                            : read_bytes(r->file ? (FILE *)r->file : stdin, end, r->capacity - r->end, at);
    r->end += count;
    r->ended = count == 0;
    return !r->ended;
}

//: peek needs mouse_refill
/* The byte that lies index bytes ahead, or -1. */
static inline int peek(mouse_reader *r, size_t index, mouse_position at) {
    while (r->next + index >= r->end)
        if (!mouse_refill(r, at)) return -1;
    return r->bytes[r->next + index];
}

//: notice_utf16 needs mouse_input peek
/* Looks for a byte-order mark, if nothing has been read. */
static void notice_utf16(mouse_position at) {
    mouse_reader *r = &mouse_input;
    if (wide.is_used || r->next > 0) return;
    int first = peek(r, 0, at);
    if (first < 0xfe || peek(r, 1, at) != (first ^ 1)) return;
    wide.is_used = 1;
    wide.high_byte = first == 0xff;
    memcpy(wide.bytes, r->bytes + 2, wide.end = r->end - 2);
    r->end = 0;
}
