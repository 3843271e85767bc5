#include <stdint.h>
#include <stdio.h>

static int64_t weight[40], value[40], best[1001];

int main(void) {
    int64_t rounds, capacity, seed = 1, total = 0;
    if (scanf("%ld %ld", &rounds, &capacity) != 2) return 1;
    for (; rounds > 0; rounds--) {
        for (int i = 0; i < 40; i++) {
            seed = (seed * 75 + 74) % 65537;
            weight[i] = seed % 50 + 1;
            value[i] = seed % 97;
        }
        for (int64_t j = 0; j <= capacity; j++) best[j] = 0;
        for (int i = 0; i < 40; i++)
            for (int64_t j = capacity; j >= weight[i]; j--) {
                int64_t with = best[j - weight[i]] + value[i];
                if (with > best[j]) best[j] = with;
            }
        total = (total + best[capacity]) % 1000003;
    }
    printf("%ld\n", total);
}
