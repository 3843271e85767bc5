#include <stdint.h>
#include <stdio.h>

static int64_t text[4000], *p, seed = 1;
static int64_t random_below(int64_t bound) { return (seed = (seed * 75 + 74) % 65537) % bound; }
static void generate(int64_t depth) {
    if (!depth) { *p++ = '1' + random_below(9); *p++ = '0' + random_below(10); return; }
    int64_t kind = random_below(3);
    if (!kind) *p++ = '(';
    generate(depth - 1); *p++ = kind == 1 ? '*' : '+'; generate(depth - 1);
    if (!kind) *p++ = ')';
}
static int accept(int64_t c) { if (*p != c) return 0; p++; return 1; }
static int64_t expression(void);
static int64_t factor(void) {
    int64_t value = 0;
    if (accept('(')) { value = expression(); p++; return value; }
    while (*p >= '0') value = value * 10 + *p++ - '0';
    return value;
}
static int64_t term(void) {
    int64_t value = factor();
    while (accept('*')) value = value * factor() % 10007;
    return value;
}
static int64_t expression(void) {
    int64_t value = term();
    while (accept('+')) value = (value + term()) % 10007;
    return value;
}
int main(void) {
    int64_t rounds, sum = 0;
    if (scanf("%ld", &rounds) != 1) return 1;
    while (rounds--) {
        p = text; generate(9); *p = '.';
        for (int i = 0; i < 20; i++) { p = text; sum = (sum + expression()) % 1000003; }
    }
    printf("%ld\n", sum);
}
