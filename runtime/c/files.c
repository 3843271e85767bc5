/* Mouse-2002's numbered files, mouse.000 to mouse.999 in the working directory. */

//: channel needs mouse_reader mouse_writer
/* Exactly one of in.file and out.file is set. */
typedef struct {
    char name[16];
    mouse_reader in;
    mouse_writer out;
} channel;

//: channels needs channel
static channel *channels[1000];

//: channel_slot needs mouse_require is_within nearest channels
static channel **channel_slot(double x, mouse_position at) {
    mouse_require(is_within(nearest(x), 0, 999), at);
    return &channels[nearest(x)];
}

//: open_channel needs channel_slot
static channel *open_channel(double x, mouse_position at) {
    channel *c = *channel_slot(x, at);
    if (!c) mouse_fail(at, "file is not open");
    return c;
}

//: file_input needs open_channel
static mouse_reader *file_input(double x, mouse_position at) {
    mouse_reader *r = &open_channel(x, at)->in;
    if (!r->file) mouse_fail(at, "file is not open for reading");
    return r;
}

//: file_output needs open_channel
static mouse_writer *file_output(double x, mouse_position at) {
    mouse_writer *w = &open_channel(x, at)->out;
    if (!w->file) mouse_fail(at, "file is not open for writing");
    return w;
}

//: flush_channels needs channels write_pending
static mouse_writer *flush_channels(void) {
    mouse_writer *failed = NULL;
    for (int i = 0; i < 1000; i++)
        if (channels[i] && !write_pending(&channels[i]->out) && !failed) failed = &channels[i]->out;
    return failed;
}

//: mouse_file_close needs open_channel flush
void mouse_file_close(double x, mouse_position at) {
    channel *c = open_channel(x, at);
    flush(&c->out);
    *channel_slot(x, at) = NULL;
    fclose((FILE *)(c->in.file ? c->in.file : c->out.file));
    free(c->in.bytes);
    free(c);
}

//: mouse_file_open needs mouse_file_close allocate flush_channels flush_files start_timer
void mouse_file_open(double y, double x, mouse_position at) {
    channel **slot = channel_slot(y, at);
    mouse_require(is_within(nearest(x), 0, 3), at);
    if (*slot) mouse_file_close(y, at);
    channel *c = *slot = (channel *)allocate(1, sizeof *c, at);
    snprintf(c->name, sizeof c->name, "mouse.%03u", (unsigned)(slot - channels) % 1000);
    FILE *file = fopen(c->name, nearest(x) % 2 ? "wb" : "rb");
    if (!file) fail_with(at, "cannot open ", c->name, errno);
    setvbuf(file, NULL, _IONBF, 0);
    *(nearest(x) % 2 ? &c->out.file : &c->in.file) = file;
    c->out.name = c->name;
    c->out.limit = MOUSE_BUFFERED;
    flush_files = flush_channels;
}

//: mouse_file_rewind needs open_channel flush
void mouse_file_rewind(double x, mouse_position at) {
    channel *c = open_channel(x, at);
    flush(&c->out);
#ifdef HAS_POSIX
    if (c->in.file) lseek(fileno((FILE *)c->in.file), 0, SEEK_SET); /* reading bypasses stdio */
#endif
    rewind((FILE *)(c->in.file ? c->in.file : c->out.file));
    c->in.next = c->in.end = 0;
    c->in.ended = 0;
}

//: mouse_file_ended needs open_channel
double mouse_file_ended(double x, mouse_position at) {
    return open_channel(x, at)->in.ended;
}

//: mouse_file_read_real needs file_input skip_blanks scan_real
/* As fscanf does, this leaves the rest of the line unread. */
double mouse_file_read_real(double x, mouse_position at) {
    mouse_reader *r = file_input(x, at);
    return skip_blanks(r, at) ? scan_real(r, at) : 0.0;
}

//: mouse_file_read_byte needs file_input peek
double mouse_file_read_byte(double x, mouse_position at) {
    mouse_reader *r = file_input(x, at);
    return peek(r, 0, at) < 0 ? -1 : r->bytes[r->next++];
}

//: mouse_file_write_real needs write_real file_output
void mouse_file_write_real(double y, double x, mouse_position at) {
    write_real(file_output(x, at), y, at);
}

//: mouse_file_write_byte needs mouse_write file_output
void mouse_file_write_byte(double y, double x, mouse_position at) {
    unsigned char byte = (unsigned char)nearest(y);
    mouse_write(file_output(x, at), (const char *)&byte, 1, at);
}

//: mouse_file_write_bytes needs mouse_write file_output
void mouse_file_write_bytes(double x, const char *text, size_t length, mouse_position at) {
    mouse_write(file_output(x, at), text, length, at);
}
