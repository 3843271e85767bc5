/* mouse.c: see mouse.h. @generated */

{% include "c/features.c" %}

#define MOUSE_REALS
#include "mouse.h"
#if MOUSE_VERSION != {{ VERSION }}
#error "mouse.c needs version {{ VERSION }} of mouse.h: write both again with mouse2c runtime"
#endif
{% for part in IMPLEMENTATION %}
{{ self::without_markers(part) }}
{%- endfor %}
