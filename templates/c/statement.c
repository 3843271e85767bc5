{%- match item -%}

{%- when Item::Comment { text, .. } -%}
{{ self::comment(std::slice::from_ref(text)) }}

{%- when Item::Simple(statement) -%}
{{ f.statement(statement) }}

{%- when Item::If { arms, otherwise, .. } -%}
{%- if let Some(jump) = f.lone_jump(arms, otherwise) -%}
if ({{ f.expr(arms[0].condition) }}) {{ jump }}
{%- else -%}
{%- for arm in arms -%}
{% if !loop.first %} else {% endif %}if ({{ f.expr(arm.condition) }}) { {{- f.block(arm.body) }}
}
{%- endfor -%}
{%- if !otherwise.is_empty() %} else { {{- f.block(otherwise) }}
}
{%- endif -%}
{%- endif -%}

{%- when Item::Loop(repeat) -%}
{{ f.loop_head(repeat) }} { {{- f.block(repeat.body) }}
{%- if let Some(number) = f.far(repeat.label, Jump::Continue) %}
next_{{ number }}:;
{%- endif %}
}
{%- if let Some(number) = f.far(repeat.label, Jump::Break) %}
done_{{ number }}:;
{%- endif -%}

{%- when Item::Labelled { label, body, .. } -%}
{%- if let Some(number) = f.far(label, Jump::Break) -%}
{ {{- f.block(body) }}
}
done_{{ number }}:;
{%- else -%}
do { {{- f.block(body) }}
} while (0);
{%- endif -%}

{%- endmatch -%}
