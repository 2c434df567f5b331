/* The shuffled update as the paper states it, on one lane: the baseline for speed. */
#include <stdint.h>

static uint64_t rotate(uint64_t x, int k) { return x << k | x >> (64 - k); }

/* Fisher-Yates with xoshiro256++, moving each pedestrian as they are drawn. Returns the cells moved. */
long literal_loop(int *restrict gap, int *restrict order, int count, int v_max, double p, int steps) {
    uint64_t a = 0x9E3779B97F4A7C15, b = 2, c = 3, d = 4, threshold = p * 0x1p32;
    long moved = 0;
    while (steps--)
        for (int i = count - 1; i >= 0; i--) {
            uint64_t draw = rotate(a + d, 23) + a, shifted = b << 17;
            c ^= a, d ^= b, b ^= c, a ^= d, c ^= shifted, d = rotate(d, 45);
            int j = (draw >> 32) * (i + 1) >> 32, who = order[j];
            order[j] = order[i], order[i] = who;
            /* A mask, or the hop would be a mispredicted branch. */
            int cells = (gap[who] < v_max ? gap[who] : v_max) & -((uint32_t)draw < threshold);
            gap[who] -= cells;
            gap[who ? who - 1 : count - 1] += cells;
            moved += cells;
        }
    return moved;
}
