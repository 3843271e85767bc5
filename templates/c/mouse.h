/* mouse.h: the runtime of programs that mouse2c has translated from Mouse. @generated

   Any number of programs, of any dialect, can share this header and mouse.c:

       cc -O2 program.c DIR/mouse.c -I DIR -lm

   Either may be compiled as C++. What mouse.c defines starts with mouse_. Mouse's own operators are
   inline here, under short names, and so is the storage that they work on. A program is one file
   that includes this header, calls mouse_start, allocates the storage it uses, and ends with
   mouse_stop. Nothing here may be used from two threads, and an error ends the process.

   Before including it, a program may define:

       MOUSE_REALS       cells are doubles, as in Mouse-2002, rather than 64-bit integers
       MOUSE_WRAP        its signed + - and * may overflow, and must then wrap
       MOUSE_CELLS       how many cells memory and the array each have; 16777216 otherwise
       MOUSE_MAX_DEPTH   how many calls may be active; 100000 otherwise */

#ifndef MOUSE_H
#define MOUSE_H

/* Programs, and mouse.c, refuse to compile with any version but their own. */
#define MOUSE_VERSION {{ VERSION }}

#include <stddef.h>

#ifdef __cplusplus
#define MOUSE_API extern "C"
#else
#define MOUSE_API extern
#endif
{% for part in INTERFACE %}
{{ self::without_markers(part) }}
{%- endfor %}
#endif
