/* Arithmetic, checks, memory, the stack and calls. Each macro leaves its position in flash. */

//: wide
/* SDCC 4.2 looks at only 32 bits of a constant that it adds or multiplies by, so it is not shown one. */
#ifdef __SDCC
static cell wide(cell constant) { return constant; }
#else
#define wide(constant) ((cell)(constant))
#endif

//: add
#define add(y, x) ((cell)((unsigned_cell)(y) + (unsigned_cell)(x)))

//: subtract
#define subtract(y, x) ((cell)((unsigned_cell)(y) - (unsigned_cell)(x)))

//: multiply
#define multiply(y, x) ((cell)((unsigned_cell)(y) * (unsigned_cell)(x)))

//: divide needs subtract
static cell divide(cell y, cell x) {
    return x == -1 ? subtract(0, y) : (cell)(y / x);
}

//: modulo
static cell modulo(cell y, cell x) {
    return x == -1 ? 0 : (cell)(y % x);
}

//: nonzero checked_divisor needs fail
#define nonzero(divisor, at) checked_divisor(divisor, MOUSE_TEXT(at))
static cell checked_divisor(cell divisor, const char *at) {
    if (!divisor) fail(at, MOUSE_TEXT("division by zero"));
    return divisor;
}

//: valid_address checked_address needs fail
#define valid_address(address, at) checked_address(address, MOUSE_TEXT(at))
static cell checked_address(cell address, const char *at) {
    if ((unsigned_cell)address >= MOUSE_CELLS) fail(at, MOUSE_TEXT("address out of range"));
    return address;
}

//: fetch needs valid_address
#define fetch(address, at) memory[valid_address(address, at)]

//: store checked_store needs checked_address
#define store(address, value, at) checked_store(address, value, MOUSE_TEXT(at))
static void checked_store(cell address, cell value, const char *at) {
    memory[checked_address(address, at)] = value;
}

//: locals locals_at
/* A call has the 26 cells from its frame, which is 26 higher than its caller's. */
typedef struct {
    cell a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x, y, z;
} locals;
#define locals_at(frame) ((locals *)(memory + (frame)))

//: stack stack_height
static cell stack[MOUSE_STACK_VALUES];
static unsigned stack_height;

//: push checked_push needs stack fail
#define push(value, at) checked_push(value, MOUSE_TEXT(at))
static void checked_push(cell value, const char *at) {
    if (stack_height == MOUSE_STACK_VALUES) fail(at, MOUSE_TEXT("stack overflow"));
    stack[stack_height++] = value;
}

//: pop checked_pop needs stack fail
#define pop(at) checked_pop(MOUSE_TEXT(at))
static cell checked_pop(const char *at) {
    if (!stack_height) fail(at, MOUSE_TEXT("stack underflow"));
    return stack[--stack_height];
}

//: check_depth check_frame needs fail
/* Comes before a call at this frame. */
#define check_depth(frame, at) check_frame(frame, MOUSE_TEXT(at))
static void check_frame(cell frame, const char *at) {
    if (frame > MOUSE_LAST_FRAME) fail(at, MOUSE_TEXT("calls nested too deeply"));
}

//: parameter evaluate
/* A parameter passed by name: code that runs at each use, at the frame of the innermost active
   call. What the code refers to follows this in a larger struct. */
typedef struct parameter {
    cell (*code)(const struct parameter *self, cell frame);
} parameter;
#define evaluate(p, frame) (p)->code(p, frame)
