/* What Mouse-2002's words can set. */

//: display_format
typedef struct {
    char style; /* as in printf */
    int digits, width, word_size;
} display_format;

//: word_settings needs display_format
typedef struct {
    display_format display;
    double angle_unit;
    /* The last 31 terms of r(i) = r(i - 31) + r(i - 3), as a ring; none before the first seed. */
    int oldest;
    uint32_t terms[31];
} word_settings;

//: FIRST_SETTINGS
#define FIRST_SETTINGS {{'G', 15, 0, 32}, 1.0, -1, {0}}

//: first_settings needs word_settings FIRST_SETTINGS
static const word_settings first_settings = FIRST_SETTINGS;

//: settings needs word_settings FIRST_SETTINGS
static word_settings settings = FIRST_SETTINGS;
