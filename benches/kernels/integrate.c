#include <stdint.h>
#include <stdio.h>

static double inner(double x, int64_t n) {
    double h = x / n, sum = 0;
    for (int64_t k = 0; k < n; k++) {
        double y = (k + 0.5) * h;
        sum += x * y / (1 + x * x + y * y);
    }
    return sum * h;
}

int main(void) {
    int64_t n;
    if (scanf("%ld", &n) != 1) return 1;
    double h = 1.0 / n, sum = 0;
    for (int64_t k = 0; k < n; k++) sum += inner((k + 0.5) * h, n);
    printf("%.6f\n", sum * h);
}
