/* Buffered output, errors, and the start and end of a program. The Rust runtime flushes at the
   same moments, so that a failed write is reported at the same operator in every engine. */

//: source_name
static const char *source_name;

//: input_is_terminal output_is_terminal has_timer
static int input_is_terminal;
static int output_is_terminal;
static int has_timer;

//: mouse_output needs mouse_writer
mouse_writer mouse_output;

//: progress
/* How far the output has got. Whoever sets `busy` keeps the timer away from it. */
static volatile struct {
    int busy;
    size_t sent;     /* of the pending bytes */
    uint64_t passed; /* by this run of the program */
    uint64_t known;  /* by any run, so that a restart need not write them again */
} progress;

//: flush_files needs mouse_writer
/* Set once a file is open. Flushes them all, and returns the first that failed. */
static mouse_writer *(*flush_files)(void);

//: write_error
static int write_error;

//: send_output needs progress write_some mouse_output
/* Writes the output's pending bytes up to `end`, and tells whether it could. */
static int send_output(size_t end) {
    while (progress.sent < end) {
        size_t length = end - progress.sent;
        uint64_t repeated = progress.known - progress.passed;
        long count = repeated ? (long)(repeated < length ? repeated : length)
                              : write_some(stdout, mouse_output.pending + progress.sent, length);
        if (count < 0) return 0;
        progress.sent += (size_t)count;
        progress.passed += (size_t)count;
        if (!repeated) progress.known = progress.passed;
    }
    return 1;
}

//: discard_output needs mouse_output progress
static void discard_output(void) {
    mouse_output.length = mouse_output.ready = progress.sent = 0;
    progress.busy = 0;
}

//: tick needs send_output
/* If the output fails, the next print is made to find that out for itself. */
static void tick(int signal_number) {
    int saved = errno;
    (void)signal_number;
    if (!progress.busy && !send_output(mouse_output.ready)) mouse_output.limit = 0;
    errno = saved;
}

//: write_pending needs send_output discard_output write_error
static int write_pending(mouse_writer *w) {
    long count = 0;
    if (w == &mouse_output) {
        progress.busy = 1;
        count = send_output(w->length) - 1;
        discard_output();
    }
    for (size_t sent = 0; sent < w->length && count >= 0; sent += (size_t)count)
        count = write_some(w->file, w->pending + sent, w->length - sent);
    w->length = 0;
    if (count < 0 && !write_error) write_error = errno;
    return count >= 0;
}

//: fail_with needs MOUSE_COLD MOUSE_NORETURN write_pending flush_files source_name
static MOUSE_COLD MOUSE_NORETURN void fail_with(mouse_position at, const char *what, const char *detail, int cause) {
    write_pending(&mouse_output);
    if (flush_files) flush_files();
    fprintf(stderr, "%s:%s: error: %s%s%s%s\n", source_name, at, what, detail, cause ? ": " : "",
            cause ? strerror(cause) : "");
    exit(1);
}

//: mouse_fail needs fail_with
void mouse_fail(mouse_position at, const char *what) {
    fail_with(at, what, "", 0);
}

//: fail_to_write needs is_closed_pipe fail_with
static MOUSE_COLD MOUSE_NORETURN void fail_to_write(const mouse_writer *w) {
    if (!is_closed_pipe(write_error)) fail_with(w->latest, "cannot write ", w->name, write_error);
    if (flush_files) flush_files();
    exit(0);
}

//: flush needs fail_to_write
static void flush(mouse_writer *w) {
    if (!write_pending(w)) fail_to_write(w);
}

//: mouse_drain needs has_timer flush
/* A terminal gets each line at once. Without a timer, so does anything else after a pause. */
void mouse_drain(mouse_writer *w, size_t added) {
    static clock_t latest_line;
    if (w->length < MOUSE_BUFFERED && (output_is_terminal || !has_timer)) {
        if (!memchr(w->pending + w->length - added, '\n', added)) return;
        clock_t previous = latest_line;
        latest_line = clock() / (CLOCKS_PER_SEC / 50) + 1;
        if (!output_is_terminal && latest_line == previous) return;
    }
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

//: mouse_start needs source_name prepare_streams is_terminal has_timer start_timer
void mouse_start(const char *name) {
    source_name = name;
    prepare_streams();
    input_is_terminal = is_terminal(stdin);
    output_is_terminal = is_terminal(stdout);
    has_timer = start_timer(tick);
    mouse_output.name = "the output";
    mouse_output.limit = has_timer && !output_is_terminal ? MOUSE_BUFFERED : 0;
}

//: mouse_stop needs flush
void mouse_stop(void) {
    flush(&mouse_output);
    const mouse_writer *failed = flush_files ? flush_files() : NULL;
    if (failed) fail_to_write(failed);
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
