{{ self.comment() }}
{% if let Some(file) = unit.lines -%}
#line {{ function.at.line }} {{ file }}
{% endif -%}
static {{ self.signature() }} { {{- self.body() }}
