{%- let first = versions[0].0 -%}
{%- let has_fast = versions.len() > 1 -%}
{%- for (name, ty) in self.own_spaces() -%}
static {{ ty }}*{{ name }};
{% endfor -%}

{%- for (version, functions) in versions -%}
{%- if has_fast && loop.first -%}
/* The fast version is right while its guards pass. If one fails, the other starts again. */
{% endif -%}
{%- for (address, variable) in version.program.statics -%}
static {{ functions[0].c.type_name(variable.ty.clone()) }}{{ version.statics[address] }};
{% endfor -%}
{%- if !version.statics.is_empty() %}
{% endif -%}
{%- for f in functions -%}
{%- let function = f.c.body.function -%}
{%- if f.is_closure && !function.parameters.is_empty() -%}
struct {{ f.c.body.name() }} { parameter head;
{%- for var in function.parameters %} {{ f.type_of(var) }}{{ f.member(loop.index0.clone()) }};{% endfor %} };
{% else if function.results.len() > 1 && !is_tiny -%}
struct {{ f.c.body.name() }} {
{%- for ty in function.results %} {{ self::type_name(**ty) }}r{{ loop.index }};{% endfor %} };
{% endif -%}
static {% if function.origin == Origin::Part || is_tiny && function.is_entry() %}{{ page.need("MOUSE_NOINLINE") }} {% endif %}{{ page.fit(f.signature()) }};
{% endfor %}
{% endfor -%}

{%- if has_fast -%}
static void start_again(void) {
{%- for (name, _, _) in self.spaces(first) %}
    {{ page.need("mouse_release") }}({{ name }});
{%- endfor %}
{%- for (name, ty, cells) in self.spaces(versions[1].0) %}
    {{ name }} = ({{ ty }}*){{ page.need("mouse_allocate") }}({{ cells }});
{%- endfor %}
{%- if self.uses_stack() %}
    {{ page.need("mouse_clear_stack") }}();
{%- endif %}
    {{ versions[1].0.functions[0] }}();
}

{% endif -%}

{%- if is_tiny -%}
{% include "c/tiny_main.c" %}
{%- else -%}
int main(void) {
    {{ page.need("mouse_start") }}({{ source_name }});
{%- for (name, ty, cells) in self.spaces(first) %}
    {{ name }} = ({{ ty }}*){{ page.need("mouse_allocate") }}({{ cells }});
{%- endfor %}
{%- if self.uses_stack() %}
    {{ page.need("stack") }} = (cell *){{ page.need("mouse_allocate") }}({{ page.need("MOUSE_STACK_VALUES") }});
{%- endif %}
{%- if first.program.trace_from_start %}
    {{ page.need("mouse_set_tracing") }}(1);
{%- endif %}
{%- if has_fast %}
    {{ page.need("mouse_fall_back_on") }}(start_again);
{%- endif %}
{%- if self.recurses() %}
    {{ page.need("mouse_run_deep") }}({{ first.functions[0] }});
{%- else %}
    {{ first.functions[0] }}();
{%- endif %}
    {{ page.need("mouse_stop") }}();
}
{%- endif %}
{%- for (_, functions) in versions %}
{%- for f in functions %}

{{ f.description() }}
{{ page.credited(f.c.body.function.at.line.clone(), f) }}
{%- endfor %}
{%- endfor %}
