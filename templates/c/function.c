{%- let body = c.body -%}
static {{ page.fit(self.signature()) }} {
{%- if is_closure && !body.function.parameters.is_empty() %}
    const struct {{ body.name() }} *closure = (const struct {{ body.name() }} *)self;
{%- for var in body.function.parameters %}
    {{ self.declaration(var) }} = closure->{{ self.member(loop.index0.clone()) }};
{%- endfor %}
{%- endif %}
{%- if body.is_recursive() && !self.is_tiny() %}
{%- let _ = page.need("PRAGMAS_FOR_LOGIC") %}
    {{ page.need("check_stack") }}({{ self::position(body.function.at.clone()) }});
{%- endif %}
{%- for (frame, name) in body.frames if c.points_to(frame) %}
{%- if frame.is_global(body.program.layout.clone()) %}
    globals *{{ name }} = {{ page.need("globals_at") }}({{ page.fit(c.expr(&frame.address())) }});
{%- else %}
    locals *{{ name }} = {{ page.need("locals_at") }}({{ page.fit(c.expr(&frame.address())) }});
{%- endif %}
{%- endfor %}
{%- if self.is_tiny() %}
{%- for declaration in self.declarations() %}
    {% if !body.is_recursive() %}{{ page.need("MOUSE_LOCAL") }} {% endif %}{{ declaration }};
{%- endfor %}
{%- if body.version.needs.recurses() && !body.function.is_entry() %}
    {{ page.need("check_stack") }}({{ self::position(body.function.at.clone()) }});
{%- endif %}
{%- else %}
{%- for var in body.scope.hoisted %}
    {{ self.declaration(var) }} = 0;
{%- endfor %}
{%- endif %}
{{- self.block(self.statements()) }}
{{- self.block(self.unreached_return().as_slice()) }}
{{ page.credited(self.end().line.clone(), "}") }}
