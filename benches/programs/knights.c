#include <stdint.h>
#include <stdio.h>

enum { W = 9 };
static int64_t taken[W * W], jumps[8], count;
static void jump(int index, int down, int across) { jumps[index] = down * W + across; }
static int outside(int place) { return place < 2 || place > 6; }
static void tour(int64_t square, int64_t length) {
    if (length == 25) { count++; return; }
    taken[square] = 1;
    for (int j = 0; j < 8; j++)
        if (!taken[square + jumps[j]]) tour(square + jumps[j], length + 1);
    taken[square] = 0;
}
int main(void) {
    int64_t rounds;
    if (scanf("%ld", &rounds) != 1) return 1;
    jump(0, 1, 2); jump(1, 2, 1); jump(2, -1, 2); jump(3, -2, 1);
    jump(4, 1, -2); jump(5, 2, -1); jump(6, -1, -2); jump(7, -2, -1);
    for (int i = 0; i < W * W; i++) taken[i] = outside(i % W) + outside(i / W);
    while (rounds--) tour(2 * W + 2, 1);
    printf("%ld\n", count);
}
