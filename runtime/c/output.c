/* Buffered output, errors, and the start and end of a program. The Rust runtime flushes at the
   same moments, so that a failed write is reported at the same operator in every engine. */

mouse_writer mouse_output;

//: source_name write_error
static const char *source_name;
static int write_error;

//: input_is_terminal needs is_terminal
static int input_is_terminal;

//: flush_files needs mouse_writer
/* Set once a file is open. Flushes them all, and returns the first that failed. */
static mouse_writer *(*flush_files)(void);

//: write_pending needs mouse_output write_error
static int write_pending(mouse_writer *w) {
    int is_written =
        w == &mouse_output ? send_the_rest() : //? start_timer
        !w->length || (fwrite(w->pending, 1, w->length, (FILE *)w->file) == w->length && !fflush((FILE *)w->file));
    w->length = 0;
    if (!is_written && !write_error) write_error = errno;
    return is_written;
}

//: fail_with needs MOUSE_NORETURN write_pending source_name
static MOUSE_NORETURN void fail_with(mouse_position at, const char *what, const char *detail, int cause) {
    write_pending(&mouse_output);
    if (flush_files) flush_files(); //? flush_files
    fprintf(stderr, "%s:%s: error: %s%s%s%s\n", source_name, at, what, detail, cause ? ": " : "",
            cause ? strerror(cause) : "");
    exit(1);
}

//: mouse_fail needs fail_with
void mouse_fail(mouse_position at, const char *what) {
    fail_with(at, what, "", 0);
}

//: fail_to_write needs fail_with
static MOUSE_NORETURN void fail_to_write(const mouse_writer *w) {
    if (!IS_CLOSED_PIPE(write_error)) fail_with(w->latest, "cannot write ", w->name, write_error);
    if (flush_files) flush_files(); //? flush_files
    exit(0);
}

//: flush needs fail_to_write
static void flush(mouse_writer *w) {
    if (!write_pending(w)) fail_to_write(w);
}

//: mouse_drain needs flush
void mouse_drain(mouse_writer *w, size_t added) {
    (void)added;
    if (can_wait(w, added)) return; //? can_wait
    flush(w);
}

//: mouse_write_integer needs mouse_write
void mouse_write_integer(mouse_writer *w, int64_t value, mouse_position at) {
    uint64_t rest = value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
    size_t end = w->length + (value < 0) + 1;
    for (uint64_t more = rest; more >= 10; more /= 10) end++;
    char *digit = w->pending + end;
    do *--digit = (char)('0' + rest % 10);
    while (rest /= 10);
    if (value < 0) *--digit = '-';
    w->length = end;
    mouse_write(w, "", 0, at);
}

//: mouse_start needs source_name prepare_streams mouse_output
void mouse_start(const char *name) {
    source_name = name;
    prepare_streams();
    input_is_terminal = is_terminal(stdin); //? input_is_terminal
    mouse_output.file = stdout;
    mouse_output.name = "the output";
    mouse_output.limit = MOUSE_BUFFERED;
    start_timer(); //? start_timer
}

//: mouse_stop needs flush
void mouse_stop(void) {
    flush(&mouse_output);
    const mouse_writer *failed = flush_files ? flush_files() : NULL; //? flush_files
    if (failed) fail_to_write(failed); //? flush_files
    exit(0);
}

//: allocate needs mouse_fail
static void *allocate(uint64_t count, size_t size, mouse_position at) {
    void *block = count <= SIZE_MAX / size ? calloc((size_t)count, size) : NULL;
    if (!block) mouse_fail(at, "out of memory");
    return block;
}

//: mouse_allocate needs allocate cell
void *mouse_allocate(uint64_t cells) {
    return allocate(cells, sizeof(cell), "1:1");
}

//: mouse_release
void mouse_release(void *cells) {
    free(cells);
}
