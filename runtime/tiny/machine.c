/* The three routines that reach the machine, and the end of a run. */

//: preamble
#if defined(ARDUINO) && !defined(MOUSE_NO_MAIN)
#define MOUSE_NO_MAIN
#endif

//: preamble
#if defined(MOUSE_OWN_MACHINE)
#elif defined(__CC65__)
#include <stdlib.h>
#include <unistd.h>
#elif defined(__unix__) || defined(__APPLE__)
#define MOUSE_HOSTED
#include <stdlib.h>
#include <unistd.h>
#elif defined(_WIN32)
#define MOUSE_HOSTED
#include <fcntl.h>
#include <io.h>
#include <stdlib.h>
#else
#define MOUSE_OWN_MACHINE
#endif

//: preamble
#ifdef __cplusplus
#define MOUSE_EXTERN extern "C"
#else
#define MOUSE_EXTERN extern
#endif
MOUSE_EXTERN int mouse_run(void);

//: has_failed
static unsigned char has_failed;

//: mouse_stop ending needs has_failed
#ifdef MOUSE_NO_MAIN
#include <setjmp.h>
static jmp_buf ending;
#define mouse_stop() longjmp(ending, 1)
#elif defined(MOUSE_OWN_MACHINE)
MOUSE_EXTERN void mouse_halt(int status);
#define mouse_stop() for (mouse_halt(has_failed);;)
#else
#define mouse_stop() exit(has_failed)
#endif

//: BLAME latest fail_to needs mouse_stop
/* A hosted system says which operator could not write or read. Elsewhere that is not worth its bytes. */
#ifdef MOUSE_HOSTED
#include <string.h>
static const char *latest = "";
#define BLAME(at) (latest = MOUSE_SOURCE ":" at ": error: cannot ")
static void fail_to(const char *what) {
    has_failed = 1;
    if (write(2, latest, strlen(latest)) < 0 || write(2, what, strlen(what)) < 0) exit(1);
    mouse_stop();
}
#else
#define BLAME(at) (void)0
#endif

//: BLAMED blame needs BLAME
/* The same, once an operand has done any reading and writing of its own. */
#ifdef MOUSE_HOSTED
#define BLAMED(value, at) blame(value, MOUSE_SOURCE ":" at ": error: cannot ")
static cell blame(cell value, const char *start) {
    latest = start;
    return value;
}
#else
#define BLAMED(value, at) (value)
#endif

//: mouse_put needs fail_to
#ifdef MOUSE_OWN_MACHINE
MOUSE_EXTERN void mouse_put(unsigned char byte);
#else
static void mouse_put(unsigned char byte) {
    if (write(1 + has_failed, &byte, 1) == 1 || has_failed) return;
#ifdef MOUSE_HOSTED
    fail_to("write the output\n");
#else
    exit(1);
#endif
}
#endif

//: mouse_get needs fail_to
#ifdef MOUSE_OWN_MACHINE
MOUSE_EXTERN int mouse_get(void);
#else
static int mouse_get(void) {
    unsigned char byte;
    int count = (int)read(0, &byte, 1);
#ifdef MOUSE_HOSTED
    if (count < 0) fail_to("read the input\n");
#endif
    return count == 1 ? byte : -1;
}
#endif
