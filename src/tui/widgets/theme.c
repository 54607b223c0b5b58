#include "safemap/tui/widgets/theme.h"

#include "safemap/base/unicode.h"
#include "safemap/exchange/ramp.h"

#include <assert.h>

enum { OWN = -1, INK_DARK = 16, INK_LIGHT = 231, DIVERGING_LEVELS = 11, DATA_LEVELS = 9 };

static int colours; /* 0, 8 or 256 */

/* Text keeps the terminal's background, in mid tones that can be read on black and on white. */
static const struct {
    Style rich, basic;
    attr_t bare;
} TABLE[LOOKS] = {
    [LOOK_PLAIN] = {{OWN, OWN, 0}, {OWN, OWN, 0}, 0},
    [LOOK_STRONG] = {{OWN, OWN, A_BOLD}, {OWN, OWN, A_BOLD}, A_BOLD},
    [LOOK_FAINT] = {{244, OWN, 0}, {OWN, OWN, A_DIM}, 0},
    [LOOK_ACCENT] = {{32, OWN, A_BOLD}, {COLOR_CYAN, OWN, A_BOLD}, A_BOLD},
    [LOOK_WARNING] = {{166, OWN, 0}, {COLOR_MAGENTA, OWN, A_BOLD}, A_BOLD},
    [LOOK_DANGER] = {{197, OWN, A_BOLD}, {COLOR_RED, OWN, A_BOLD}, A_BOLD},
    [LOOK_BAR] = {{252, 237, 0}, {COLOR_WHITE, COLOR_BLUE, 0}, A_REVERSE},
    [LOOK_SELECTED] = {{INK_LIGHT, 25, A_BOLD}, {COLOR_BLACK, COLOR_CYAN, 0}, A_BOLD | A_UNDERLINE},
    [LOOK_CURSOR] = {{INK_DARK, 51, A_BOLD}, {COLOR_BLACK, COLOR_CYAN, 0}, A_REVERSE | A_BOLD},
    [LOOK_SAFE_BADGE] = {{INK_LIGHT, 29, A_BOLD},
                         {COLOR_BLACK, COLOR_GREEN, 0},
                         A_REVERSE | A_BOLD},
    [LOOK_UNSAFE_BADGE] = {{INK_LIGHT, 160, A_BOLD},
                           {COLOR_WHITE, COLOR_RED, A_BOLD},
                           A_REVERSE | A_BOLD},
    [LOOK_DOUBT_BADGE] = {{INK_DARK, 214, A_BOLD},
                          {COLOR_BLACK, COLOR_YELLOW, 0},
                          A_REVERSE | A_BOLD},
    [LOOK_NEUTRAL_BADGE] = {{INK_LIGHT, 241, 0}, {OWN, OWN, A_REVERSE}, A_REVERSE},
    [LOOK_HAZARD] = {{252, 237, 0}, {COLOR_RED, COLOR_BLACK, A_BOLD}, A_BOLD},
    [LOOK_SERIES] = {{166, OWN, A_BOLD}, {COLOR_RED, OWN, A_BOLD}, 0},
    [LOOK_SERIES_2] = {{32, OWN, A_BOLD}, {COLOR_CYAN, OWN, A_BOLD}, 0},
    [LOOK_SERIES_3] = {{169, OWN, A_BOLD}, {COLOR_MAGENTA, OWN, A_BOLD}, 0},
    [LOOK_SERIES_4] = {{35, OWN, A_BOLD}, {COLOR_GREEN, OWN, A_BOLD}, 0},
};

void theme_init(void) {
    const char *refusal = getenv("NO_COLOR");
    colours = 0;
    if ((refusal && *refusal) || !has_colors() || start_color() == ERR ||
        use_default_colors() == ERR)
        return;
    /* With direct colour the numbers past 7 are RGB values, not xterm's palette. */
    if (COLORS == 256 && COLOR_PAIRS >= 256)
        colours = 256;
    else if (COLORS >= 8)
        colours = 8;
}

bool theme_has_colour(void) {
    return colours > 0;
}

Style theme_look(Look look) {
    assert(look < LOOKS);
    if (colours == 256)
        return TABLE[look].rich;
    return colours ? TABLE[look].basic : (Style){OWN, OWN, TABLE[look].bare};
}

Look theme_series(int number) {
    static const Look SERIES[] = {LOOK_SERIES, LOOK_SERIES_2, LOOK_SERIES_3, LOOK_SERIES_4};
    assert(number >= 0);
    return SERIES[(size_t)number % COUNT_OF(SERIES)];
}

static int band(double level, int bands) {
    return level > 0 ? (int)MIN(level * bands, bands - 1) : 0;
}

static Style basic_heat(Palette palette, double level) {
    static const short PAPERS[][5] = {
        {COLOR_BLUE, COLOR_MAGENTA, COLOR_RED, COLOR_YELLOW, COLOR_WHITE},
        {COLOR_BLUE, COLOR_CYAN, COLOR_WHITE, COLOR_YELLOW, COLOR_RED},
        {COLOR_BLACK, COLOR_BLUE, COLOR_GREEN, COLOR_GREEN, COLOR_WHITE},
    };
    short paper = PAPERS[palette][band(level, 5)];
    bool dark =
        paper == COLOR_BLUE || paper == COLOR_MAGENTA || paper == COLOR_RED || paper == COLOR_BLACK;
    return (Style){dark ? COLOR_WHITE : COLOR_BLACK, paper, 0};
}

Style theme_heat(Palette palette, double level) {
    static const short DIVERGING[DIVERGING_LEVELS] = {25,  32,  74,  110, 153, 254,
                                                      223, 216, 209, 166, 124};
    static const short DATA[DATA_LEVELS] = {235, 23, 29, 30, 36, 72, 79, 115, 158};
    if (colours < 256)
        return colours ? basic_heat(palette, level) : theme_look(LOOK_PLAIN);
    static const int LEVELS[] = {[PALETTE_RISK] = RAMP_LEVELS,
                                 [PALETTE_DIFFERENCE] = DIVERGING_LEVELS,
                                 [PALETTE_DATA] = DATA_LEVELS};
    int at = band(level, LEVELS[palette]);
    if (palette == PALETTE_DIFFERENCE)
        return (Style){at < 2 || at > 8 ? INK_LIGHT : INK_DARK, DIVERGING[at], 0};
    if (palette == PALETTE_DATA)
        return (Style){at < 4 ? INK_LIGHT : INK_DARK, DATA[at], 0};
    return (Style){at < RAMP_FIRST_LIGHT_LEVEL ? INK_LIGHT : INK_DARK, RAMP_COLOURS[at], 0};
}

const char *theme_shade(Palette palette, double level) {
    static const char *const BLOCKS[] = {"·", "░", "▒", "▓", "█"},
                             *const LETTERS[] = {".", ":", "+", "*", "#"},
                             *const SIGNS[] = {"<", "-", ".", "+", ">"};
    int at = band(level, 5);
    if (palette == PALETTE_DIFFERENCE)
        return SIGNS[at];
    return unicode_shows_ascii() ? LETTERS[at] : BLOCKS[at];
}

void theme_apply(Style style) {
    int pair = colours && (style.ink != OWN || style.paper != OWN)
                   ? alloc_pair(style.ink, style.paper)
                   : 0;
    attr_set(style.attributes, (short)MAX(pair, 0), NULL);
}
