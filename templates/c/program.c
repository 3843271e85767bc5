{%- let first = versions[0].0 -%}
{%- for name in self.integer_spaces() -%}
static int64_t *{{ name }};
{% endfor -%}

{%- for (version, functions) in versions -%}
{%- if version.is_fast -%}
/* The fast version is right while its guards pass. If one fails, the other starts again. */
{% endif -%}
{%- for (address, variable) in version.program.statics -%}
static {{ variable.ty.in_c() }}{{ version.statics[address] }};
{% endfor -%}
{%- if !version.statics.is_empty() %}
{% endif -%}
{%- for f in functions -%}
{%- if f.is_closure && !f.body.function.parameters.is_empty() -%}
struct {{ f.body.name() }} { parameter head;
{%- for var in f.body.function.parameters %} {{ f.declaration(var) }};{% endfor %} };
{% else if f.body.function.results.len() > 1 -%}
struct {{ f.body.name() }} {
{%- for ty in f.body.function.results %} {{ ty.in_c() }}r{{ loop.index }};{% endfor %} };
{% endif -%}
static {% if f.body.function.origin == Origin::Part %}MOUSE_NOINLINE {% endif %}{{ f.signature() }};
{% endfor %}
{% endfor -%}

{%- if first.is_fast -%}
static void start_again(void) {
{%- for (name, _) in self.spaces(first) %}
    mouse_release({{ name }});
{%- endfor %}
{%- for (name, cells) in self.spaces(versions[1].0) %}
    {{ name }} = mouse_allocate({{ cells }});
{%- endfor %}
{%- if self.uses_stack() %}
    mouse_clear_stack();
{%- endif %}
    main_program();
}

{% endif -%}

int main(void) {
    mouse_start({{ source_name }});
{%- for (name, cells) in self.spaces(first) %}
    {{ name }} = mouse_allocate({{ cells }});
{%- endfor %}
{%- if self.uses_stack() %}
    stack = mouse_allocate(MOUSE_STACK_VALUES);
{%- endif %}
{%- if first.program.trace_from_start %}
    mouse_set_tracing(1);
{%- endif %}
{%- if first.is_fast %}
    mouse_fall_back_on(start_again);
{%- endif %}
{%- if self.recurses() %}
    mouse_run_deep({{ first.functions[0] }});
{%- else %}
    {{ first.functions[0] }}();
{%- endif %}
    mouse_stop();
}
{%- for (_, functions) in versions %}
{%- for f in functions %}

{{ f }}
{%- endfor %}
{%- endfor %}
