#include <stdint.h>
#include <stdio.h>

typedef struct node { int64_t value; struct node *next; } node;
static node pool[3000];
static node *merge(node *a, node *b) {
    node head, *tail = &head;
    while (a && b)
        if (b->value < a->value) { tail = tail->next = b; b = b->next; }
        else { tail = tail->next = a; a = a->next; }
    tail->next = a ? a : b;
    return head.next;
}
static node *sort(node *list, int64_t length) {
    if (length == 1) { list->next = NULL; return list; }
    node *middle = list;
    for (int64_t i = 0; i < length / 2; i++) middle = middle->next;
    node *first = sort(list, length / 2);
    return merge(first, sort(middle, length - length / 2));
}
int main(void) {
    int64_t rounds, seed = 1, sum = 0;
    if (scanf("%ld", &rounds) != 1) return 1;
    while (rounds--) {
        node *list = NULL;
        for (int i = 0; i < 3000; i++) { pool[i] = (node){seed = (seed * 75 + 74) % 65537, list}; list = &pool[i]; }
        for (list = sort(list, 3000); list; list = list->next) sum = (sum * 31 + list->value) % 1000003;
    }
    printf("%ld\n", sum);
}
