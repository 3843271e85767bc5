#include <stdint.h>
#include <stdio.h>

int main(void) {
    int64_t n, best = 0;
    if (scanf("%ld", &n) != 1) return 1;
    for (int64_t i = 1; i < n; i++) {
        int64_t steps = 0;
        for (int64_t x = i; x > 1; steps++) x = x % 2 ? 3 * x + 1 : x / 2;
        if (steps > best) best = steps;
    }
    printf("%ld\n", best);
}
