/* The sequence of glibc's rand, which the reference interpreter's programs expect. */

//: step_random needs settings
static uint32_t step_random(void) {
    uint32_t term = settings.terms[settings.oldest] += settings.terms[(settings.oldest + 28) % 31];
    settings.oldest = (settings.oldest + 1) % 31;
    return term;
}

//: mouse_seed_random needs nearest step_random
void mouse_seed_random(double x) {
    uint32_t seed = (uint32_t)nearest(x) & 0x7fffffff;
    settings.terms[0] = seed ? seed : 1;
    for (int i = 1; i < 31; i++) settings.terms[i] = (uint32_t)((uint64_t)settings.terms[i - 1] * 16807 % 2147483647);
    settings.oldest = 3;
    for (int i = 34; i < 344; i++) step_random();
}

//: mouse_next_random needs mouse_seed_random
double mouse_next_random(void) {
    if (settings.oldest < 0) mouse_seed_random(1);
    return (step_random() >> 1) / 2147483647.0;
}
