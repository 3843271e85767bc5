/* Mouse-2002's numbered files, mouse.000 to mouse.999 in the working directory. */

/* Exactly one of in.file and out.file is set. */
typedef struct {
    char name[16];
    reader in;
    writer out;
} channel;

static channel *channels[1000];

static channel **channel_slot(double x, position at) {
    require(!outside(nearest(x), 0, 1000), at);
    return &channels[nearest(x)];
}

static channel *open_channel(double x, position at) {
    channel *c = *channel_slot(x, at);
    if (!c) fail(at, "file is not open");
    return c;
}

static reader *file_input(double x, position at) {
    reader *r = &open_channel(x, at)->in;
    if (!r->file) fail(at, "file is not open for reading");
    return r;
}

static writer *file_output(double x, position at) {
    writer *w = &open_channel(x, at)->out;
    if (!w->file) fail(at, "file is not open for writing");
    return w;
}

static writer *flush_channels(void) {
    writer *failed = NULL;
    for (int i = 0; i < 1000; i++)
        if (channels[i] && !write_pending(&channels[i]->out) && !failed) failed = &channels[i]->out;
    return failed;
}

static void file_close(double x, position at) {
    channel *c = open_channel(x, at);
    flush(&c->out);
    *channel_slot(x, at) = NULL;
    fclose(c->in.file ? c->in.file : c->out.file);
    free(c->in.bytes);
    free(c);
}

static void file_open(double y, double x, position at) {
    channel **slot = channel_slot(y, at);
    require(!outside(nearest(x), 0, 4), at);
    if (*slot) file_close(y, at);
    channel *c = *slot = allocate(1, sizeof *c, at);
    snprintf(c->name, sizeof c->name, "mouse.%03u", (unsigned)(slot - channels) % 1000);
    FILE *file = fopen(c->name, nearest(x) % 2 ? "wb" : "rb");
    if (!file) fail_with(at, "cannot open ", c->name, errno);
    setvbuf(file, NULL, _IONBF, 0);
    *(nearest(x) % 2 ? &c->out.file : &c->in.file) = file;
    c->out.name = c->name;
    flush_files = flush_channels;
}

static void file_rewind(double x, position at) {
    channel *c = open_channel(x, at);
    flush(&c->out);
#ifdef HAS_POSIX
    if (c->in.file) lseek(fileno(c->in.file), 0, SEEK_SET); /* reading bypasses stdio */
#endif
    rewind(c->in.file ? c->in.file : c->out.file);
    c->in.next = c->in.end = 0;
    c->in.ended = 0;
}

static double file_ended(double x, position at) {
    return open_channel(x, at)->in.ended;
}

/* As fscanf does, this leaves the rest of the line unread. */
static double file_read_real(double x, position at) {
    reader *r = file_input(x, at);
    return skip_blanks(r, at) ? scan_real(r, at) : 0.0;
}

static double file_read_byte(double x, position at) {
    return (double)take_byte(file_input(x, at), at);
}

static void file_write_real(double y, double x, position at) {
    write_real(file_output(x, at), y, at);
}

static void file_write_byte(double y, double x, position at) {
    write_byte(file_output(x, at), nearest(y), at);
}

static void file_write_text(double x, const char *text, size_t length, position at) {
    write_text(file_output(x, at), text, length, at);
}
