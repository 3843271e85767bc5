/* What differs between systems. */

//: preamble
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h> //? start_timer
#if defined(HAS_POSIX)
#include <fcntl.h>
#include <signal.h>
#include <sys/time.h> //? start_timer
#include <unistd.h>
#define IS_CLOSED_PIPE(error) ((error) == EPIPE)
#elif defined(_WIN32)
#include <fcntl.h>
#include <io.h>
#define IS_CLOSED_PIPE(error) ((error) == EPIPE || (error) == EINVAL) /* as its C library has it */
#else
#define IS_CLOSED_PIPE(error) ((error) < 0)
#endif

//: is_terminal
static int is_terminal(FILE *file) {
#if defined(HAS_POSIX)
    return isatty(fileno(file));
#elif defined(_WIN32)
    return _isatty(_fileno(file));
#else
    return file == stdout;
#endif
}

//: write_some
/* The number of bytes written to the output, or -1. With POSIX, a signal handler may call it. */
static long write_some(const char *bytes, size_t length) {
#ifdef HAS_POSIX
    long count;
    do count = (long)write(STDOUT_FILENO, bytes, length);
    while (count < 0 && errno == EINTR);
    return count;
#else
    return fwrite(bytes, 1, length, stdout) == length && !fflush(stdout) ? (long)length : -1;
#endif
}

//: read_some
/* The number of bytes read, without waiting for more than one; 0 at the end, or -1. */
static long read_some(FILE *file, unsigned char *bytes, size_t room) {
#ifdef HAS_POSIX
    long count;
    do count = (long)read(fileno(file), bytes, room);
    while (count < 0 && errno == EINTR);
    return count;
#else
    size_t count = fread(bytes, 1, room > 0, file);
    return ferror(file) ? -1 : (long)count;
#endif
}

//: prepare_streams
static void prepare_streams(void) {
#if defined(HAS_POSIX)
    /* Or a data file would take the number of a closed stream. */
    for (int stream = 0; stream < 3; stream++)
        if (fcntl(stream, F_GETFD) < 0 && open("/dev/null", O_RDWR) < 0) abort();
    signal(SIGPIPE, SIG_IGN);
#elif defined(_WIN32)
    for (int stream = 0; stream < 3; stream++) _setmode(stream, _O_BINARY);
#endif
}

//: interrupt_with
/* Has `handler` interrupt the program after each moment of computing, and tells whether it will. */
static int interrupt_with(void (*handler)(int)) {
#ifdef HAS_POSIX
    struct sigaction action;
    struct itimerval period = {{0, 20000}, {0, 20000}};
    memset(&action, 0, sizeof action);
    action.sa_handler = handler;
    action.sa_flags = SA_RESTART;
    sigemptyset(&action.sa_mask);
    sigaddset(&action.sa_mask, SIGVTALRM);
    return !sigaction(SIGVTALRM, &action, NULL) && !sigprocmask(SIG_UNBLOCK, &action.sa_mask, NULL) &&
           !setitimer(ITIMER_VIRTUAL, &period, NULL);
#else
    return !handler;
#endif
}
