/* What the fast version of a program has done with files and the clock, so that after a restart the
   general version does none of it again. */

//: journal
/* Of the results, a byte is a small whole number plus one, 254 for the latest other result again,
   or 255 before the bytes of a new one. */
static struct {
    uint64_t actions; /* routines that have run, and have not yet been repeated */
    unsigned char *bytes;
    size_t next, end, capacity;
    double previous;
    double last; /* the result for which there was no room */
} journal;

//: mouse_note_action needs journal
void mouse_note_action(void) {
    journal.actions++;
}

//: mouse_note_result needs journal is_whole mouse_restart
void mouse_note_result(double x, mouse_position at) {
    (void)at;
    journal.actions++;
    journal.last = x;
    if (journal.end + 9 > journal.capacity) {
        journal.capacity = journal.capacity ? 2 * journal.capacity : 8192;
        unsigned char *bytes = journal.capacity > 16 << 20 ? NULL : (unsigned char *)realloc(journal.bytes, journal.capacity);
        if (!bytes) mouse_restart();
        journal.bytes = bytes;
    }
    if (is_whole(x) && x >= -1 && x <= 252) {
        journal.bytes[journal.end++] = (unsigned char)(x + 1);
    } else if (memcmp(&x, &journal.previous, sizeof x) == 0) {
        journal.bytes[journal.end++] = 254;
    } else {
        journal.previous = x;
        journal.bytes[journal.end++] = 255;
        memcpy(journal.bytes + journal.end, &x, sizeof x);
        journal.end += sizeof x;
    }
}

//: mouse_is_repeated needs journal
int64_t mouse_is_repeated(void) {
    if (journal.actions == 0) return 0;
    journal.actions--;
    return 1;
}

//: mouse_noted_result needs journal
double mouse_noted_result(void) {
    if (journal.next == journal.end) return journal.last;
    int code = journal.bytes[journal.next++];
    if (code == 255) {
        memcpy(&journal.previous, journal.bytes + journal.next, sizeof(double));
        journal.next += sizeof(double);
    }
    return code < 254 ? code - 1 : journal.previous;
}
