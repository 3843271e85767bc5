/* ---- Numbers ---- */

//: cell
/* A value on the stack or in memory. */
#ifdef MOUSE_REALS
typedef double cell;
#else
typedef int64_t cell;
#endif

//: add
/* Integer arithmetic that wraps, where C's own would be undefined. */
static inline int64_t add(int64_t y, int64_t x) {
    return (int64_t)((uint64_t)y + (uint64_t)x);
}

//: subtract
static inline int64_t subtract(int64_t y, int64_t x) {
    return (int64_t)((uint64_t)y - (uint64_t)x);
}

//: multiply
static inline int64_t multiply(int64_t y, int64_t x) {
    return (int64_t)((uint64_t)y * (uint64_t)x);
}

//: divide needs subtract
static inline int64_t divide(int64_t y, int64_t x) {
    return x == -1 ? subtract(0, y) : y / x;
}

//: modulo
static inline int64_t modulo(int64_t y, int64_t x) {
    return x == -1 ? 0 : y % x;
}

//: absolute needs subtract
static inline int64_t absolute(int64_t x) {
    return x < 0 ? subtract(0, x) : x;
}

//: shift_left
static inline int64_t shift_left(int64_t y, int64_t x) {
    return (int64_t)((uint64_t)y << x);
}

//: shift_right
static inline int64_t shift_right(int64_t y, int64_t x) {
    return y < 0 ? ~(~y >> x) : y >> x;
}

//: divide_u64
/* For operands that are known not to be negative, unsigned division is quicker. */
static inline int64_t divide_u64(int64_t y, int64_t x) {
    return (int64_t)((uint64_t)y / (uint64_t)x);
}

//: modulo_u64 needs divide_u64
static inline int64_t modulo_u64(int64_t y, int64_t x) {
#ifdef __GNUC__
    /* Only in this form does gcc share the work with a quotient that comes after a guard. */
    if (__builtin_constant_p(x) && (x & (x - 1))) return y - divide_u64(y, x) * x;
#endif
    return (int64_t)((uint64_t)y % (uint64_t)x);
}

//: divide_u32
static inline int64_t divide_u32(int64_t y, int64_t x) {
    return (uint32_t)y / (uint32_t)x;
}

//: modulo_u32
static inline int64_t modulo_u32(int64_t y, int64_t x) {
    return (uint32_t)y % (uint32_t)x;
}

//: capped_multiply
/* The product, or something far beyond 2^53 if that would overflow. */
static inline int64_t capped_multiply(int64_t y, int64_t x) {
#if defined(__GNUC__) && __GNUC__ >= 5
    int64_t product;
    return __builtin_mul_overflow(y, x, &product) ? INT64_MAX : product;
#else
    return fabs((double)y * (double)x) < 9e18 ? y * x : INT64_MAX;
#endif
}

//: real
/* A cast would do, but gcc 12 turns 0.0 - (double)n into a negation, which gives -0. */
static inline double real(int64_t n) {
    return (double)n;
}

//: difference
/* It does the same to 0.0 minus a choice between constants. */
static inline double difference(double y, double x) {
    return y - x;
}

//: magnitude
/* The same goes for fabs. */
static inline double magnitude(double x) {
    return fabs(x);
}

//: toward_zero needs MOUSE_RARELY
/* Saturates, and takes NaN as 0. */
static inline int64_t toward_zero(double x) {
    if (MOUSE_RARELY(!(fabs(x) < 9223372036854775808.0))) return x > 0 ? INT64_MAX : x < 0 ? INT64_MIN : 0;
    return (int64_t)x;
}

//: nearest needs toward_zero
/* Rounds half away from zero. It compares the exact remainder, because adding a half would round
   differently where doubles are computed with more bits. */
static inline int64_t nearest(double x) {
    if (MOUSE_RARELY(!(fabs(x) < 4503599627370496.0))) return toward_zero(x);
    int64_t whole = (int64_t)x;
    double rest = x - (double)whole;
    return MOUSE_RARELY(rest != 0) ? whole + (rest >= 0.5) - (rest <= -0.5) : whole;
}

//: is_true
/* What [ and ^ take for true. Unlike x > 0, that includes NaN. */
static inline int is_true(double x) {
    return !(x <= 0);
}

//: is_whole
/* Whether x is a whole number below 2^52 in size, and not -0. */
static inline int is_whole(double x) {
    double whole = fabs(x) < 4503599627370496.0 ? (double)(int64_t)x : 0.0;
    return memcmp(&whole, &x, sizeof x) == 0;
}

//: is_within
/* Whether low <= value <= high, in one comparison. */
static inline int is_within(int64_t value, int64_t low, int64_t high) {
    return (uint64_t)value - (uint64_t)low <= (uint64_t)high - (uint64_t)low;
}

//: bits_of
static inline int64_t bits_of(double x) {
    int64_t bits;
    memcpy(&bits, &x, sizeof x);
    return bits;
}

//: whole_or_bits needs is_within
/* An integer that a double holds is that number; any other is the bits of a double. */
static inline double whole_or_bits(int64_t n) {
    double x = (double)n;
    if (!is_within(n, -9007199254740992, 9007199254740992)) memcpy(&x, &n, sizeof x);
    return x;
}

/* ---- Checks. Each gives its value back, or ends the program with an error at a position. ---- */

//: nonzero needs mouse_fail
static inline int64_t nonzero(int64_t divisor, mouse_position at) {
    if (divisor == 0) mouse_fail(at, "division by zero");
    return divisor;
}

//: nonzero_real needs mouse_fail
static inline double nonzero_real(double divisor, mouse_position at) {
    if (divisor == 0) mouse_fail(at, "division by zero");
    return divisor;
}

//: valid_shift needs is_within mouse_fail
static inline int64_t valid_shift(int64_t bits, mouse_position at) {
    if (!is_within(bits, 0, 63)) mouse_fail(at, "invalid argument");
    return bits;
}

//: MOUSE_CELLS
#ifndef MOUSE_CELLS
#define MOUSE_CELLS 16777216
#endif

//: valid_address needs is_within MOUSE_CELLS mouse_fail
static inline int64_t valid_address(int64_t address, mouse_position at) {
    if (!is_within(address, 0, MOUSE_CELLS - 1)) mouse_fail(at, "address out of range");
    return address;
}

//: MOUSE_MAX_DEPTH
#ifndef MOUSE_MAX_DEPTH
#define MOUSE_MAX_DEPTH 100000
#endif

//: check_depth needs MOUSE_MAX_DEPTH mouse_fail
/* Comes before a call at this frame. */
static inline void check_depth(int64_t frame, mouse_position at) {
    if (frame >= 26 * ((int64_t)MOUSE_MAX_DEPTH + 1)) mouse_fail(at, "calls nested too deeply");
}

//: check_stack needs MOUSE_STACK_POINTER mouse_stack_limit mouse_fail
/* Starts a function that may recurse, under mouse_run_deep. */
static inline void check_stack(mouse_position at) {
    MOUSE_STACK_POINTER(here);
    if (here < mouse_stack_limit) mouse_fail(at, "out of memory");
}

/* ---- Guards. Each gives its value back, or calls mouse_restart. ---- */

//: guard needs mouse_restart
static inline void guard(int holds) {
    if (!holds) mouse_restart();
}

//: guard_within needs guard is_within
static inline int64_t guard_within(int64_t value, int64_t low, int64_t high) {
    guard(is_within(value, low, high));
    return value;
}

//: guard_at_least needs guard
static inline int64_t guard_at_least(int64_t value, int64_t low) {
    guard(value >= low);
    return value;
}

//: guard_at_most needs guard
static inline int64_t guard_at_most(int64_t value, int64_t high) {
    guard(value <= high);
    return value;
}

//: guard_nonzero needs guard
static inline int64_t guard_nonzero(int64_t value) {
    guard(value != 0);
    return value;
}

//: guard_exact needs guard_within
/* For the result of integer arithmetic that stands in for that of doubles. */
static inline int64_t guard_exact(int64_t value) {
    return guard_within(value, -9007199254740991, 9007199254740991);
}

//: guard_whole needs guard is_whole
static inline int64_t guard_whole(double x) {
    guard(is_whole(x));
    return (int64_t)x;
}

/* ---- Memory, Mouse-2002's array and the stack. A program allocates those that it uses. ---- */

//: memory needs cell
static cell *memory;

//: fetch needs memory valid_address
static inline cell fetch(int64_t address, mouse_position at) {
    return memory[valid_address(address, at)];
}

//: store needs memory valid_address
static inline void store(int64_t address, cell value, mouse_position at) {
    memory[valid_address(address, at)] = value;
}

//: globals needs cell
/* Variables are cells of memory, so that a computed address can reach them. */
typedef struct {
    cell A, B, C, D, E, F, G, H, I, J, K, L, M, N, O, P, Q, R, S, T, U, V, W, X, Y, Z;
} globals;

//: globals_at needs globals memory
static inline globals *globals_at(int64_t frame) {
    return (globals *)(memory + frame);
}

//: locals needs cell
/* A call has the 26 cells from its frame, which is 26 higher than its caller's. */
typedef struct {
    cell a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x, y, z;
} locals;

//: locals_at needs locals memory
static inline locals *locals_at(int64_t frame) {
    return (locals *)(memory + frame);
}

//: array needs cell
static cell *array;

//: fetch_element needs array valid_address
static inline cell fetch_element(int64_t index, mouse_position at) {
    return array[valid_address(index, at)];
}

//: store_element needs array valid_address
static inline void store_element(int64_t index, cell value, mouse_position at) {
    array[valid_address(index, at)] = value;
}

//: MOUSE_STACK_VALUES
#define MOUSE_STACK_VALUES 1048576

//: stack stack_height needs cell
static cell *stack;
static size_t stack_height;

//: push needs MOUSE_STACK_VALUES mouse_fail stack
static inline void push(cell value, mouse_position at) {
    if (stack_height == MOUSE_STACK_VALUES) mouse_fail(at, "stack overflow");
    stack[stack_height++] = value;
}

//: pop needs mouse_fail stack
static inline cell pop(mouse_position at) {
    if (stack_height == 0) mouse_fail(at, "stack underflow");
    return stack[--stack_height];
}

//: mouse_clear_stack needs stack_height
static inline void mouse_clear_stack(void) {
    stack_height = 0;
}

//: parameter needs cell
/* A parameter passed by name: code that runs at each use, at the frame of the innermost active
   call. What the code refers to follows this in a larger struct. */
typedef struct parameter {
    cell (*code)(const struct parameter *self, int64_t frame);
} parameter;

//: evaluate needs parameter
static inline cell evaluate(const parameter *p, int64_t frame) {
    return p->code(p, frame);
}
