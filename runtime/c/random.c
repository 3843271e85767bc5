/* The sequence of glibc's rand, which the reference interpreter's programs expect. */

/* The last 31 terms of r(i) = r(i - 31) + r(i - 3), as a ring. */
static uint32_t random_terms[31];
static int oldest_term = -1;

static uint32_t step_random(void) {
    uint32_t term = random_terms[oldest_term] += random_terms[(oldest_term + 28) % 31];
    oldest_term = (oldest_term + 1) % 31;
    return term;
}

static void seed_random(double x) {
    uint32_t seed = (uint32_t)nearest(x) & 0x7fffffff;
    random_terms[0] = seed ? seed : 1;
    for (int i = 1; i < 31; i++) random_terms[i] = (uint32_t)((uint64_t)random_terms[i - 1] * 16807 % 2147483647);
    oldest_term = 3;
    for (int i = 34; i < 344; i++) step_random();
}

static double next_random(void) {
    if (oldest_term < 0) seed_random(1);
    return (step_random() >> 1) / 2147483647.0;
}
