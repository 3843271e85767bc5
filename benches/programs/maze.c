#include <stdint.h>
#include <stdio.h>

enum { W = 100 };
static int64_t wall[W * W], distance[W * W], queue[W * W], *head, *tail, seed = 1;
static void build(void) {
    for (int i = 0; i < W * W; i++) {
        int x = i % W, y = i / W;
        seed = (seed * 75 + 74) % 65537;
        wall[i] = (x == 0) + (x == W - 1) + (y == 0) + (y == W - 1) + (seed % 10 < 3);
        distance[i] = 0;
    }
}
static void visit(int64_t cell, int64_t steps) {
    if (!wall[cell] && !distance[cell]) { distance[cell] = steps; *tail++ = cell; }
}
static int64_t search(void) {
    int64_t total = 0;
    head = tail = queue;
    visit((W * W + W) / 2, 1);
    while (head < tail) {
        int64_t cell = *head++, steps = distance[cell] + 1;
        total += steps;
        visit(cell - 1, steps); visit(cell + 1, steps); visit(cell - W, steps); visit(cell + W, steps);
    }
    return total;
}
int main(void) {
    int64_t rounds, sum = 0;
    if (scanf("%ld", &rounds) != 1) return 1;
    while (rounds--) { build(); sum = (sum + search()) % 1000003; }
    printf("%ld\n", sum);
}
