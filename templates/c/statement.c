{%- match op -%}

{%- when Op::Assign(var, value) -%}
{{ f.target(var) }}{{ f.expr(value) }};

{%- when Op::Store(place, value) -%}
{{ f.place(place) }} = {{ f.expr(value) }};

{%- when Op::Push(value) -%}
push({{ f.expr(value) }}, {{ at }});

{%- when Op::Pop(var) -%}
{{ f.target(var) }}pop({{ at }});

{%- when Op::Check(fails, error) -%}
if ({{ f.expr(fails) }}) fail({{ at }}, "{{ error }}");

{%- when Op::Fail(error) -%}
fail({{ at }}, "{{ error }}");

{%- when Op::Runtime { routine, arguments, result } -%}
{% if let Some(var) = result %}{{ f.target(var) }}{% endif %}{{ f.routine(routine, arguments, at) }};

{%- when Op::Call(invocation) -%}
{{ f.call(invocation) }}

{%- when Op::If { condition, then, otherwise, rare } -%}
if ({% if rare %}RARELY({{ f.expr(condition) }}){% else %}{{ f.expr(condition) }}{% endif %}) { {{- f.block(then) }}
}
{%- if let Some(next) = self::as_else_if(otherwise) %} else {{ f.statement(next) }}
{%- else if !otherwise.is_empty() %} else { {{- f.block(otherwise) }}
}
{%- endif %}

{%- when Op::Loop(label, body) -%}
{%- let (condition, rest) = self::as_while(label, body) -%}
{% if let Some(condition) = condition %}while ({{ f.expr(condition) }}){% else %}for (;;){% endif %} { {{- f.block(rest) }}
{%- if let Some(number) = f.far_continue(label) %}
next_{{ number }}:;
{%- endif %}
}
{%- if let Some(number) = f.far_break(label) %}
done_{{ number }}:;
{%- endif %}

{%- when Op::Labelled(label, body) -%}
{ {{- f.block(body) }}
}
{%- if let Some(number) = f.far_break(label) %}
done_{{ number }}:;
{%- endif %}

{%- when Op::Break(label) -%}
{% if let Some(number) = f.far_break(label) %}goto done_{{ number }}{% else %}break{% endif %};

{%- when Op::Continue(label) -%}
{% if let Some(number) = f.far_continue(label) %}goto next_{{ number }}{% else %}continue{% endif %};

{%- when Op::Return(values) -%}
return{{ f.returned(values) }};

{%- when Op::Stop -%}
stop();

{%- endmatch -%}
