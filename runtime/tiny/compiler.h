/* What is asked of the compiler. The runtime and the programs are C89 with <stdint.h>, and C++. */

//: preamble
/* The logic is the Mouse program's own, and each variable is assigned before it is read. */
#if defined(__CC65__)
#pragma warn(const-comparison, off)
#pragma warn(unused-param, off)
#elif defined(__SDCC)
#pragma disable_warning 59  /* no return, after a call that never comes back */
#pragma disable_warning 84  /* perhaps not assigned */
#pragma disable_warning 85  /* an unused parameter */
#pragma disable_warning 94  /* a constant comparison */
#pragma disable_warning 110 /* a constant condition */
#pragma disable_warning 126 /* unreachable code */
#elif defined(__GNUC__)
#pragma GCC diagnostic ignored "-Wtype-limits"
#pragma GCC diagnostic ignored "-Wunused-parameter"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#if defined(__clang__) || __GNUC__ >= 12
#pragma GCC diagnostic ignored "-Winfinite-recursion"
#pragma GCC diagnostic ignored "-Wtautological-compare"
#endif
#endif

//: MOUSE_NORETURN
#if defined(__GNUC__) || defined(__CC65__)
#define MOUSE_NORETURN __attribute__((noreturn))
#else
#define MOUSE_NORETURN
#endif

//: MOUSE_NOINLINE
#ifdef __GNUC__
#define MOUSE_NOINLINE __attribute__((noinline))
#else
#define MOUSE_NOINLINE
#endif

//: MOUSE_LOCAL
/* For the variables of a function that is never active twice. A 6502 reaches its stack slowly. */
#ifdef __CC65__
#define MOUSE_LOCAL static
#else
#define MOUSE_LOCAL
#endif

//: MOUSE_TEXT MOUSE_BYTE_AT
/* An AVR would otherwise copy every string from flash into its RAM. */
#ifdef __AVR__
#include <avr/pgmspace.h>
#define MOUSE_TEXT(literal) PSTR(literal)
#define MOUSE_BYTE_AT(text) pgm_read_byte(text)
#else
#define MOUSE_TEXT(literal) literal
#define MOUSE_BYTE_AT(text) (*(const unsigned char *)(text))
#endif
