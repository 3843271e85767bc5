#include <stdint.h>
#include <stdio.h>

static int64_t cells[500];

static void sort(int64_t *low, int64_t *high) {
    while (low < high) {
        int64_t pivot = *high, *i = low;
        for (int64_t *j = low; j < high; j++)
            if (*j < pivot) { int64_t t = *i; *i++ = *j; *j = t; }
        *high = *i;
        *i = pivot;
        if (i > low) sort(low, i - 1);
        low = i + 1;
    }
}

int main(void) {
    int64_t rounds, seed = 1, total = 0;
    if (scanf("%ld", &rounds) != 1) return 1;
    for (; rounds > 0; rounds--) {
        for (int i = 0; i < 500; i++) cells[i] = seed = (seed * 75 + 74) % 65537;
        sort(cells, cells + 499);
        total = (total + cells[210]) % 1000003;
    }
    printf("%ld\n", total);
}
