{%- for comment in self.comments() -%}
{{ comment }}
{% endfor -%}

{%- match statement.op -%}

{%- when Op::If { .. } -%}
{%- let (arms, otherwise) = f.c.body.arms(statement) -%}
{%- if let Some(jump) = f.lone_jump(arms, otherwise) -%}
if ({{ page.fit(f.c.expr(arms[0].condition)) }}) {{ jump }}
{%- else -%}
{%- for arm in arms -%}
{% if !loop.first %} else {% endif %}if ({{ page.fit(f.c.expr(arm.condition)) }}) { {{- f.block(arm.body) }}
}
{%- endfor -%}
{%- if !otherwise.is_empty() %} else { {{- f.block(otherwise) }}
}
{%- endif -%}
{%- endif -%}

{%- when Op::Loop(label, body) -%}
for (;;) {% call rounds(label, body) %}{% endcall %}

{%- when Op::For(repeat) -%}
{%- if let Some(start) = f.starts_before(repeat) -%}
{{ page.fit(f.simple(start)) }};
{% endif -%}
{%- if repeat.step.is_empty() -%}
while ({{ page.fit(f.c.expr(repeat.condition)) }})
{%- else -%}
for ({{ page.fit(f.for_head(repeat)) }})
{%- endif %} {% call rounds(repeat.label, repeat.body) %}{% endcall %}

{%- when Op::Labelled(label, body) -%}
{%- if let Some(number) = f.far(label, Jump::Break) -%}
{ {{- f.block(body) }}
}
done_{{ number }}:;
{%- else -%}
do { {{- f.block(body) }}
} while (0);
{%- endif -%}

{%- when Op::Break(label) -%}
{% if let Some(number) = f.far(label, Jump::Break) %}goto done_{{ number }};{% else %}break;{% endif %}

{%- when Op::Continue(label) -%}
{% if let Some(number) = f.far(label, Jump::Continue) %}goto next_{{ number }};{% else %}continue;{% endif %}

{%- when Op::Return(values) -%}
{%- if values.len() > 1 && f.is_tiny() -%}
{%- for value in values -%}
results[{{ loop.index0 }}] = {{ page.fit(f.c.value(value)) }};
{% endfor -%}
return;
{%- else if values.len() > 1 -%}
struct {{ f.c.body.name() }} results = {{ page.fit(f.braced(None, values)) }};
return results;
{%- else if let Some(value) = values.first() -%}
return {{ page.fit(f.c.value(value)) }};
{%- else -%}
return{% if f.is_closure %} 0{% endif %};
{%- endif -%}

{%- when Op::Stop -%}
{{ page.need("mouse_stop") }}();

{%- when Op::Restart(reason) -%}
{{ page.need("mouse_restart") }}(); /* {{ reason.name() }} */

{%- when Op::Fail(error) -%}
{{ page.need("mouse_fail") }}({{ self::position(statement.at.clone()) }}, "{{ error }}");

{%- else -%}
{%- if let Some((name, code, captured)) = f.as_closure(statement) -%}
{%- if f.is_tiny() -%}
{{ name }}{% if !captured.is_empty() %}.head{% endif %}.code = {{ code }};
{%- for value in captured %}
{{ name }}.c{{ loop.index0 }} = {{ page.fit(f.c.value(value)) }};
{%- endfor -%}
{%- else if captured.is_empty() -%}
const parameter {{ name }} = { {{- code -}} };
{%- else -%}
const struct {{ code }} {{ name }} = {{ page.fit(f.braced(Some(code), captured)) }};
{%- endif -%}
{%- else if let Some((callee, bundle)) = self.as_bundle() -%}
{% if !f.is_tiny() %}struct {{ callee }} {{ bundle }} = {% endif %}{{ page.fit(f.c.action(statement)) }};
{%- for var in statement.op.assigned() -%}
{%- if f.c.body.scope.is_read(**var) %}
{{ f.target(var, statement) }} = {% if f.is_tiny() %}results[{{ loop.index0 }}]{% else %}{{ bundle }}.r{{ loop.index }}{% endif %};
{%- endif -%}
{%- endfor -%}
{%- else -%}
{{ page.fit(f.simple(statement)) }};
{%- endif -%}

{%- endmatch -%}

{#- The body of a loop. No jump may pass a declaration, so the body is a block of its own. -#}
{%- macro rounds(label, body) -%}
{%- if let Some(number) = f.far(label, Jump::Continue) -%}
{ { {{- f.block(body) }}
} next_{{ number }}:; }
{%- else -%}
{ {{- f.block(body) }}
}
{%- endif -%}
{%- if let Some(number) = f.far(label, Jump::Break) %}
done_{{ number }}:;
{%- endif -%}
{%- endmacro -%}
