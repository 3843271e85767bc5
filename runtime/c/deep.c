/* Room for deep recursion. How much a call takes is up to the compiler, so this does not guess:
   it reserves what it can get, of which only the part in use costs memory. */

uintptr_t mouse_stack_limit;

//: deep
static struct {
    void (*program)(void);
    size_t bytes;
    void *spare; /* under a cap on address space, what the stack leaves for the input and files */
} deep;

//: run_on_this_stack needs MOUSE_STACK_POINTER deep mouse_stack_limit mouse_stop
static void run_on_this_stack(void) {
    MOUSE_STACK_POINTER(here);
    free(deep.spare);
    size_t usable = deep.bytes - deep.bytes / 4;
    mouse_stack_limit = here > usable ? here - usable : 0;
    deep.program();
    mouse_stop();
}

//: thread_main try_thread needs run_on_this_stack
/* Starts a thread with a stack of deep.bytes, and returns only if it cannot. */
#if defined(HAS_POSIX) && (defined(_REENTRANT) || defined(__APPLE__) || __GLIBC__ * 100 + __GLIBC_MINOR__ >= 234 || \
                           (defined(__linux__) && !defined(__GLIBC__)))
#include <pthread.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif
static void *thread_main(void *signals) {
    pthread_sigmask(SIG_SETMASK, (sigset_t *)signals, NULL);
    run_on_this_stack();
    return NULL;
}
static void try_thread(void) {
    pthread_attr_t attributes;
    pthread_t thread;
    sigset_t timer, before;
#ifdef __GLIBC__
    mallopt(M_ARENA_MAX, 1); /* or the thread's first malloc would reserve 64 MiB */
#endif
    /* The timer must interrupt the thread that prints. */
    sigemptyset(&timer);
    sigaddset(&timer, SIGVTALRM);
    if (pthread_attr_init(&attributes) || pthread_sigmask(SIG_BLOCK, &timer, &before)) return;
    if (!pthread_attr_setstacksize(&attributes, deep.bytes) && !pthread_create(&thread, &attributes, thread_main, &before))
        pthread_join(thread, NULL);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
}
#elif defined(_WIN32)
#include <process.h>
__declspec(dllimport) unsigned long __stdcall WaitForSingleObject(void *, unsigned long);
static unsigned __stdcall thread_main(void *unused) {
    run_on_this_stack();
    return unused != NULL;
}
static void try_thread(void) {
    enum { RESERVE_ONLY = 0x10000 };
    uintptr_t thread = deep.bytes >> 31 ? 0 : _beginthreadex(NULL, (unsigned)deep.bytes, thread_main, NULL, RESERVE_ONLY, NULL);
    if (thread) WaitForSingleObject((void *)thread, 0xffffffff);
}
#else
static void try_thread(void) {}
#endif

//: ordinary_stack
#ifdef HAS_POSIX
#include <sys/resource.h>
static size_t ordinary_stack(void) {
    struct rlimit limit;
    return getrlimit(RLIMIT_STACK, &limit) || limit.rlim_cur > 1 << 30 ? 8 << 20 : (size_t)limit.rlim_cur;
}
#else
static size_t ordinary_stack(void) {
    return 1 << 20;
}
#endif

//: mouse_run_deep needs ordinary_stack try_thread
void mouse_run_deep(void (*program)(void)) {
    deep.program = program;
    deep.spare = malloc(32 << 20);
    deep.bytes = sizeof(size_t) > 4 ? (size_t)(UINT64_C(1) << 34) : 1 << 29;
    for (; deep.bytes > ordinary_stack(); deep.bytes /= 2) try_thread();
    deep.bytes = ordinary_stack();
    run_on_this_stack();
}
