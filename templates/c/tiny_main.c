int mouse_run(void) {
#ifdef MOUSE_NO_MAIN
{%- for (name, _, _) in self.spaces(first) %}
    cell *each;
    for (each = {{ name }}; each < {{ name }} + sizeof {{ name }} / sizeof *each; each++) *each = 0;
{%- endfor %}
{%- for name in first.statics.values() %}
    {{ name }} = 0;
{%- endfor %}
{%- if self.uses_stack() %}
    stack_height = 0;
{%- endif %}
{%- if self.reads_input() %}
    if (ahead < 0) has_looked = 0;
{%- endif %}
    has_failed = 0;
    if (setjmp(ending)) return has_failed;
#endif
#if defined(MOUSE_HOSTED) && defined(_WIN32)
    _setmode(0, _O_BINARY);
    _setmode(1, _O_BINARY);
    _setmode(2, _O_BINARY);
#endif
{%- if self.recurses() %}
    limit_stack();
{%- endif %}
    {{ first.functions[0] }}();
    return 0;
}

#ifndef MOUSE_NO_MAIN
int main(void) {
    mouse_run();
    {{ page.need("mouse_stop") }}();
    return 0;
}
#endif
