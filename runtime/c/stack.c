/* The run-time stack. */

#define STACK_VALUES 1048576

static cell *stack;
static size_t stack_height;

static inline void push(cell value, position at) {
    if (stack_height == STACK_VALUES) fail(at, "stack overflow");
    stack[stack_height++] = value;
}

static inline cell pop(position at) {
    if (stack_height == 0) fail(at, "stack underflow");
    return stack[--stack_height];
}

static void clear_stack(void) {
    stack_height = 0;
}
