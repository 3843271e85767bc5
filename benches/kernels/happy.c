#include <stdint.h>
#include <stdio.h>

static int64_t digit_squares(int64_t x) {
    int64_t sum = 0;
    for (; x > 0; x /= 10) sum += (x % 10) * (x % 10);
    return sum;
}

int main(void) {
    int64_t n, total = 0;
    if (scanf("%ld", &n) != 1) return 1;
    for (int64_t i = 1; i < n; i++) {
        int64_t x = i;
        while (x != 1 && x != 4) x = digit_squares(x);
        total += x == 1;
    }
    printf("%ld\n", total);
}
