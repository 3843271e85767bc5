/* Parameters passed by name, and room for deep recursion. */

/* The head of a closure. What the parameter's code refers to follows it. */
typedef struct parameter {
    cell (*run)(const struct parameter *self, int64_t frame);
} parameter;

/* Runs a program on a native stack of its own, since the usual 8 MiB may not hold every call
   that Mouse allows. Where there are no threads to be had, the usual stack has to do. */
#if defined(HAS_POSIX) && (defined(_REENTRANT) || defined(__APPLE__) || __GLIBC__ * 100 + __GLIBC_MINOR__ >= 234 || \
                           (defined(__linux__) && !defined(__GLIBC__)))
#include <pthread.h>
#include <sys/mman.h>
static void *thread_main(void *program) {
    (*(void (**)(void))program)();
    return NULL;
}
static void run_with_room(void (*program)(void), uint64_t bytes) {
    pthread_attr_t attributes;
    pthread_t thread;
    size_t size = bytes < SIZE_MAX / 4 ? (size_t)bytes : SIZE_MAX / 4 + 1;
    if (pthread_attr_init(&attributes)) fail(AT(1, 1), "out of memory");
#if defined(__linux__) && defined(MAP_NORESERVE)
    void *room = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    int failed = room == MAP_FAILED || mprotect(room, 1 << 16, PROT_NONE) /* a guard */
                 || pthread_attr_setstack(&attributes, room, size);
#else
    int failed = pthread_attr_setstacksize(&attributes, size);
#endif
    if (failed || pthread_create(&thread, &attributes, thread_main, &program)) fail(AT(1, 1), "out of memory");
    pthread_join(thread, NULL);
}
#elif defined(_WIN32)
#include <process.h>
__declspec(dllimport) unsigned long __stdcall WaitForSingleObject(void *, unsigned long);
static unsigned __stdcall thread_main(void *program) {
    (*(void (**)(void))program)();
    return 0;
}
static void run_with_room(void (*program)(void), uint64_t bytes) {
    enum { RESERVE_ONLY = 0x10000, MOST = 1 << 30 };
    uintptr_t thread = _beginthreadex(NULL, bytes < MOST ? (unsigned)bytes : MOST, thread_main, &program, RESERVE_ONLY, NULL);
    if (!thread) fail(AT(1, 1), "out of memory");
    WaitForSingleObject((void *)thread, 0xffffffff);
}
#else
static void run_with_room(void (*program)(void), uint64_t bytes) {
    (void)bytes;
    program();
}
#endif
