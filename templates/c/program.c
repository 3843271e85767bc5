{%- if native_stack.is_some() -%}
/* No recursion here is infinite: it ends at the depth limit. */
#if defined(__clang__) || __GNUC__ >= 12
#pragma GCC diagnostic ignored "-Winfinite-recursion"
#endif

{% endif -%}
{%- if needs.memory > 0 -%}
static cell *memory;
{% endif -%}
{%- if needs.array > 0 -%}
static {{ program.element.in_c() }}*array;
{% endif -%}

{%- for f in functions -%}
{%- if f.function.results.len() > 1 -%}
struct {{ f.name }}_results {
{%- for ty in f.function.results %} {{ ty.in_c() }}r{{ loop.index }};{% endfor %} };
{% endif -%}
static {% if f.function.origin == Origin::Part %}NOINLINE {% endif %}{{ f.signature() }};
{% endfor -%}

{%- for f in functions if f.is_closure %}
struct {{ f.name }}_closure {
    parameter code;
{%- for var in f.function.parameters %}
    {{ f.declaration(var) }};
{%- endfor %}
};

static cell run_{{ f.name }}(const parameter *self, int64_t frame) {
{%- if f.function.parameters.is_empty() %}
    (void)self;
{%- else %}
    const struct {{ f.name }}_closure *closure = (const void *)self;
{%- endif %}
{%- if !f.function.takes_frame %}
    (void)frame;
{%- endif %}
{%- if f.function.results.is_empty() %}
    {{ f.closure_call() }};
    return 0;
{%- else %}
    return {{ f.closure_call() }};
{%- endif %}
}
{% endfor %}
int main(void) {
    start();
{%- if needs.memory > 0 %}
    memory = allocate({{ needs.memory }}, sizeof *memory, AT(1, 1));
{%- endif %}
{%- if needs.array > 0 %}
    array = allocate({{ needs.array }}, sizeof *array, AT(1, 1));
{%- endif %}
{%- if needs.uses(Part::Stack) %}
    stack = allocate(STACK_VALUES, sizeof *stack, AT(1, 1));
{%- endif %}
{%- if program.trace_from_start %}
    set_tracing(1);
{%- endif %}
{%- if let Some(bytes) = native_stack %}
    run_with_room(main_program, {{ bytes }});
{%- else %}
    main_program();
{%- endif %}
    stop();
}
{%- for f in functions %}

{{ f }}
{%- endfor %}
