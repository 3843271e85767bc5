/* Stops a recursion before it outgrows C's own stack, which few small machines would notice. */

//: preamble
#include <stddef.h>

//: MOUSE_CALL_BYTES MOUSE_DATA_END
/* Calls may take MOUSE_CALL_BYTES of C's stack or, where it is known, all down to the static data. */
#ifndef MOUSE_CALL_BYTES
#if defined(__unix__) || defined(__APPLE__) || defined(_WIN32)
#define MOUSE_CALL_BYTES 786432
#else
#define MOUSE_CALL_BYTES 3072
#endif
#if defined(__CC65__)
extern char _BSS_RUN__[], _BSS_SIZE__[];
#define MOUSE_DATA_END ((size_t)_BSS_RUN__ + (size_t)_BSS_SIZE__)
#define MOUSE_MARGIN 512
#elif defined(__AVR__)
extern char __heap_start;
#define MOUSE_DATA_END ((size_t)&__heap_start)
#define MOUSE_MARGIN (80 + 8 * sizeof(cell))
#endif
#endif

//: MOUSE_STACK_POINTER
#if defined(__GNUC__) && !defined(__AVR__)
#define MOUSE_STACK_POINTER(name) size_t name = (size_t)__builtin_frame_address(0)
#else
/* Without `volatile`, SDCC 4.2 stops with an internal error. */
#define MOUSE_STACK_POINTER(name) char marker; volatile size_t name = (size_t)&marker
#endif

//: stack_limit limit_stack needs MOUSE_CALL_BYTES MOUSE_STACK_POINTER
static size_t stack_limit;
static void limit_stack(void) {
    MOUSE_STACK_POINTER(here);
    stack_limit = here > MOUSE_CALL_BYTES ? here - MOUSE_CALL_BYTES : 0;
#ifdef MOUSE_DATA_END
    if (here > MOUSE_DATA_END) stack_limit = MOUSE_DATA_END + MOUSE_MARGIN;
#endif
}

//: check_stack check_room needs stack_limit fail
/* Starts every function of a program that may recurse, so the margin is only for the runtime. */
#define check_stack(at) check_room(MOUSE_TEXT(at))
static void check_room(const char *at) {
    MOUSE_STACK_POINTER(here);
#ifdef __CC65__
    /* Return addresses have a stack of their own, of 256 bytes. */
    static unsigned char room;
    __asm__ volatile("tsx");
    __asm__ volatile("stx %v", room);
    if (room < 48) here = 0;
#endif
    if (here <= stack_limit) fail(at, MOUSE_TEXT("out of memory"));
}
