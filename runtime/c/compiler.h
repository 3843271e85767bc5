/* ---- What is asked of the compiler ---- */

//: PRAGMAS_FOR_REALS
/* A fused multiply-add would round differently from the other engines. */
#if defined(MOUSE_REALS) && (defined(__clang__) || !defined(__GNUC__) && !defined(__TINYC__))
#pragma STDC FP_CONTRACT OFF
#elif defined(MOUSE_REALS) && defined(__FP_FAST_FMA)
#pragma GCC optimize("fp-contract=off")
#endif

//: PRAGMAS_FOR_WRAPPING
/* Signed arithmetic has to wrap. gcc can be told so here, but clang only by -fwrapv: say that it
   was with -DMOUSE_FWRAPV, or it is kept from optimising. */
#if defined(MOUSE_WRAP) && !defined(MOUSE_FWRAPV)
#if defined(__clang__)
#pragma clang optimize off
#elif defined(__GNUC__)
#pragma GCC optimize("wrapv")
#endif
#endif

//: PRAGMAS_FOR_WRAPPING
/* gcc warns when it folds a product that wraps, even with -fwrapv. */
#if defined(MOUSE_WRAP) && defined(__GNUC__)
#pragma GCC diagnostic ignored "-Woverflow"
#endif

//: PRAGMAS_FOR_LOGIC
/* The logic is the Mouse program's own, and its recursion ends at the depth limit. */
#if defined(__clang__) || __GNUC__ >= 12
#pragma GCC diagnostic ignored "-Winfinite-recursion"
#pragma GCC diagnostic ignored "-Wtautological-compare"
#pragma GCC diagnostic ignored "-Wtype-limits"
#endif

//: parameter
/* The code of every Mouse parameter takes the same two arguments. */
#ifdef __GNUC__
#pragma GCC diagnostic ignored "-Wunused-parameter"
#endif

//: MOUSE_COLD
#ifdef __GNUC__
#define MOUSE_COLD __attribute__((cold, noinline))
#else
#define MOUSE_COLD
#endif

//: MOUSE_NOINLINE
#ifdef __GNUC__
#define MOUSE_NOINLINE __attribute__((noinline))
#else
#define MOUSE_NOINLINE
#endif

//: MOUSE_NORETURN MOUSE_RARELY
#if defined(__GNUC__) || defined(__TINYC__)
#define MOUSE_NORETURN __attribute((noreturn)) /* for tcc, glibc defines the usual spelling away */
#define MOUSE_RARELY(condition) __builtin_expect(condition, 0)
#else
#define MOUSE_NORETURN
#define MOUSE_RARELY(condition) (condition)
#endif

//: MOUSE_PUBLISH
/* Completes the stores to an array, for a signal handler to see. */
#ifdef __GNUC__
#define MOUSE_PUBLISH(bytes) __asm__ volatile("" : : "m"(bytes))
#else
#define MOUSE_PUBLISH(bytes)
#endif

//: MOUSE_STACK_POINTER
#if defined(__GNUC__) && defined(__x86_64__)
#define MOUSE_STACK_POINTER(name) uintptr_t name; __asm__("mov %%rsp, %q0" : "=r"(name))
#elif defined(__GNUC__)
#define MOUSE_STACK_POINTER(name) uintptr_t name = (uintptr_t)__builtin_frame_address(0)
#else
#define MOUSE_STACK_POINTER(name) char marker; uintptr_t name = (uintptr_t)&marker
#endif
