/* Integer arithmetic that wraps, where C's own would be undefined. */

static inline int64_t add(int64_t y, int64_t x) {
    return (int64_t)((uint64_t)y + (uint64_t)x);
}

static inline int64_t subtract(int64_t y, int64_t x) {
    return (int64_t)((uint64_t)y - (uint64_t)x);
}

static inline int64_t multiply(int64_t y, int64_t x) {
    return (int64_t)((uint64_t)y * (uint64_t)x);
}

static inline int64_t divide(int64_t y, int64_t x) {
    return x == -1 ? subtract(0, y) : y / x;
}

static inline int64_t modulo(int64_t y, int64_t x) {
    return x == -1 ? 0 : y % x;
}

/* For operands that are known not to be negative, unsigned division is quicker. */
static inline int64_t divide_u64(int64_t y, int64_t x) {
    return (int64_t)((uint64_t)y / (uint64_t)x);
}

static inline int64_t modulo_u64(int64_t y, int64_t x) {
    return (int64_t)((uint64_t)y % (uint64_t)x);
}

static inline int64_t divide_u32(int64_t y, int64_t x) {
    return (uint32_t)y / (uint32_t)x;
}

static inline int64_t modulo_u32(int64_t y, int64_t x) {
    return (uint32_t)y % (uint32_t)x;
}

static inline int64_t shift_left(int64_t y, int64_t x) {
    return (int64_t)((uint64_t)y << (x & 63));
}

static inline int64_t shift_right(int64_t y, int64_t x) {
    return y < 0 ? ~(~y >> (x & 63)) : y >> (x & 63);
}

/* Whether value is not in low..end, in one comparison. */
static inline int outside(int64_t value, int64_t low, int64_t end) {
    return (uint64_t)value - (uint64_t)low >= (uint64_t)end - (uint64_t)low;
}
