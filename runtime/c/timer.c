/* Keeps output from waiting, in a program that may go on for long. */

//: output_is_terminal has_timer
static int output_is_terminal;
static int has_timer;

//: progress
/* How far the output has got. Whoever sets `busy` keeps the timer away from it. */
static volatile struct {
    int busy;
    size_t sent;     /* of the pending bytes */
    uint64_t passed; /* by this run of the program */
    uint64_t known;  /* by any run, so that a restart need not write them again */
} progress;

//: send_output needs progress write_some mouse_output
/* Writes the output's pending bytes up to `end`, and tells whether it could. */
static int send_output(size_t end) {
    while (progress.sent < end) {
        size_t length = end - progress.sent;
        uint64_t repeated = progress.known - progress.passed;
        long count = repeated ? (long)(repeated < length ? repeated : length)
                              : write_some(mouse_output.pending + progress.sent, length);
        if (count < 0) return 0;
        progress.sent = progress.sent + (size_t)count;
        progress.passed = progress.passed + (size_t)count;
        if (!repeated) progress.known = progress.passed;
    }
    return 1;
}

//: discard_output needs mouse_output progress
static void discard_output(void) {
    mouse_output.length = 0;
    mouse_output.ready = 0;
    progress.sent = 0;
    progress.busy = 0;
}

//: send_the_rest needs send_output discard_output
/* Writes what the timer has not, and tells whether it could. */
static int send_the_rest(void) {
    progress.busy = 1;
    int is_sent = send_output(mouse_output.length);
    discard_output();
    return is_sent;
}

//: can_wait when start_timer and mouse_drain needs has_timer mouse_writer
/* A terminal gets each line at once. Without a timer, so does anything else after a pause. */
static int can_wait(const mouse_writer *w, size_t added) {
    static clock_t latest_line;
    if (w->length >= MOUSE_BUFFERED || (has_timer && !output_is_terminal)) return 0;
    if (!memchr(w->pending + w->length - added, '\n', added)) return 1;
    clock_t previous = latest_line;
    latest_line = clock() / (CLOCKS_PER_SEC / 50) + 1;
    return !output_is_terminal && latest_line == previous;
}

//: tick needs send_output
/* If the output fails, the next print is made to find that out for itself. */
static void tick(int signal_number) {
    int saved = errno;
    (void)signal_number;
    if (!progress.busy && !send_output(mouse_output.ready)) mouse_output.limit = 0;
    errno = saved;
}

//: start_timer needs has_timer is_terminal interrupt_with tick send_the_rest MOUSE_PUBLISH
static void start_timer(void) {
    output_is_terminal = is_terminal(stdout);
    has_timer = interrupt_with(tick);
    if (output_is_terminal || !has_timer) mouse_output.limit = 0;
}
