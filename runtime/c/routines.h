/* ---- Starting and stopping ---- */

//: preamble
#include <math.h>
#include <stdint.h>
#include <string.h>

//: mouse_position
/* "LINE:COLUMN" in the Mouse source, for errors to name. */
typedef const char *mouse_position;

//: mouse_start
/* Comes first. `name` is what errors call the source file. */
MOUSE_API void mouse_start(const char *name);

//: mouse_stop needs MOUSE_NORETURN
/* Writes what is pending, and exits with success. */
MOUSE_API MOUSE_NORETURN void mouse_stop(void);

//: mouse_fail needs MOUSE_COLD MOUSE_NORETURN mouse_position
/* Writes what is pending, reports an error, and exits with 1. */
MOUSE_API MOUSE_COLD MOUSE_NORETURN void mouse_fail(mouse_position at, const char *what);

//: each line
/* Zeroed cells. Pages that are never touched cost nothing. */
MOUSE_API void *mouse_allocate(uint64_t cells);
MOUSE_API void mouse_release(void *cells);

//: each line
/* Runs a recursive program on as large a stack as the system will reserve, and sets the address
   that the stack must stay above. */
MOUSE_API void mouse_run_deep(void (*program)(void));
MOUSE_API uintptr_t mouse_stack_limit;

//: each line needs MOUSE_COLD MOUSE_NORETURN
/* For a program that has a fast version, which is right only while its guards pass. After
   mouse_fall_back_on, input is kept. mouse_restart then runs `general` on the same input, drops
   the output that has been written already, and stops. So does more than 16 MiB of input. */
MOUSE_API void mouse_fall_back_on(void (*general)(void));
MOUSE_API MOUSE_COLD MOUSE_NORETURN void mouse_restart(void);

//: each line needs mouse_position
/* The fast version notes each use of a file or the clock, and restarts when it has noted 16 MiB.
   Before each, the general version asks whether it is repeated, and if so takes the noted result. */
MOUSE_API void mouse_note_action(void);
MOUSE_API void mouse_note_result(double x, mouse_position at);
MOUSE_API int64_t mouse_is_repeated(void);
MOUSE_API double mouse_noted_result(void);

/* ---- Output. It is buffered, but never waits for more than a moment of computing. ---- */

//: mouse_writer MOUSE_BUFFERED needs mouse_position
#define MOUSE_BUFFERED 32768
typedef struct { /* its members are the runtime's own */
    size_t length;
    mouse_position latest; /* the operator to blame if the pending bytes cannot be written */
    volatile size_t ready; /* the length, for the timer */ //? start_timer
    volatile size_t limit; /* the length at which to call mouse_drain */
    void *file;
    const char *name;
    char pending[MOUSE_BUFFERED + 2048];
} mouse_writer;

//: each line needs mouse_writer
MOUSE_API mouse_writer mouse_output;
MOUSE_API void mouse_drain(mouse_writer *w, size_t added);
MOUSE_API void mouse_write_integer(mouse_writer *w, int64_t value, mouse_position at);

//: mouse_write needs MOUSE_RARELY mouse_drain
/* At most 2048 bytes. */
static inline void mouse_write(mouse_writer *w, const char *bytes, size_t length, mouse_position at) {
    size_t total = w->length + length;
    memcpy(w->pending + w->length, bytes, length);
    w->length = total;
    w->latest = at;
    MOUSE_PUBLISH(w->pending); //? start_timer
    w->ready = total; //? start_timer
    if (MOUSE_RARELY(total >= w->limit)) mouse_drain(w, length);
}

//: mouse_print needs mouse_write
/* Prints a string literal, which may hold zero bytes. */
#define mouse_print(text, at) mouse_write(&mouse_output, "" text, sizeof(text) - 1, at)

//: mouse_print_byte needs mouse_write
static inline void mouse_print_byte(int64_t code, mouse_position at) {
    unsigned char byte = (unsigned char)code;
    mouse_write(&mouse_output, (const char *)&byte, 1, at);
}

//: mouse_print_integer needs mouse_write_integer
static inline void mouse_print_integer(int64_t value, mouse_position at) {
    mouse_write_integer(&mouse_output, value, at);
}

//: each line needs mouse_position
/* Mouse-2002's !, &!STK, &!DEC, &!HEX, &!OCT and &BEEP. */
MOUSE_API void mouse_print_real(double x, mouse_position at);
MOUSE_API void mouse_print_stack(const double *values, size_t count, mouse_position at);
MOUSE_API void mouse_print_decimal(double x, mouse_position at);
MOUSE_API void mouse_print_hex(double x, mouse_position at);
MOUSE_API void mouse_print_octal(double x, mouse_position at);
MOUSE_API void mouse_beep(mouse_position at);

//: each line needs mouse_position
/* &FIX, &SCI, &GEN, &WIDTH and &WSIZE. */
MOUSE_API void mouse_set_fixed(double digits, mouse_position at);
MOUSE_API void mouse_set_scientific(double digits, mouse_position at);
MOUSE_API void mouse_set_general(double digits, mouse_position at);
MOUSE_API void mouse_set_width(double width, mouse_position at);
MOUSE_API void mouse_set_word_size(double bits, mouse_position at);

/* ---- Input. Pending output is written before any wait for it. ---- */

//: mouse_reader
typedef struct { /* its members are the runtime's own */
    unsigned char *bytes;
    size_t next, end, capacity;
    void *file; /* NULL for the input */
    int ended;  /* a read has hit the end */
} mouse_reader;

//: each line needs mouse_reader mouse_position
MOUSE_API mouse_reader mouse_input;
MOUSE_API int mouse_refill(mouse_reader *r, mouse_position at);

//: mouse_read_byte needs MOUSE_RARELY mouse_input mouse_refill
/* 0 to 255, or -1 at the end. */
static inline int64_t mouse_read_byte(mouse_position at) {
    if (MOUSE_RARELY(mouse_input.next == mouse_input.end) && !mouse_refill(&mouse_input, at)) return -1;
    return mouse_input.bytes[mouse_input.next++];
}

//: each line needs mouse_position
/* ?, in the integer dialects and in Mouse-2002; &?HEX and &?OCT. */
MOUSE_API int64_t mouse_read_integer(mouse_position at);
MOUSE_API double mouse_read_real(mouse_position at);
MOUSE_API double mouse_read_hex(mouse_position at);
MOUSE_API double mouse_read_octal(mouse_position at);

/* ---- Tracing: while it is on, a line on standard error for each operator. ---- */

//: each line needs mouse_position
MOUSE_API void mouse_set_tracing(int64_t on);
MOUSE_API void mouse_trace_integers(const int64_t *values, size_t count, const char *operation, mouse_position at);
MOUSE_API void mouse_trace_reals(const double *values, size_t count, const char *operation, mouse_position at);
