/* Every colour and attribute, for 256 colours, 8 and none, on dark and light backgrounds. */
#ifndef SAFEMAP_TUI_WIDGETS_THEME_H
#define SAFEMAP_TUI_WIDGETS_THEME_H

#include <curses.h>
#include <stdbool.h>

typedef struct {
    short ink, paper; /* -1 for the terminal's own */
    attr_t attributes;
} Style;

typedef enum {
    LOOK_PLAIN,
    LOOK_STRONG,
    LOOK_FAINT,
    LOOK_ACCENT,
    LOOK_WARNING,
    LOOK_DANGER,
    LOOK_BAR,
    LOOK_SELECTED,
    LOOK_CURSOR,
    LOOK_SAFE_BADGE,
    LOOK_UNSAFE_BADGE,
    LOOK_DOUBT_BADGE,
    LOOK_NEUTRAL_BADGE,
    LOOK_HAZARD,
    LOOK_SERIES,
    LOOK_SERIES_2,
    LOOK_SERIES_3,
    LOOK_SERIES_4,
    LOOKS,
} Look;

typedef enum { PALETTE_RISK, PALETTE_DIFFERENCE, PALETTE_DATA } Palette;

void theme_init(void);
bool theme_has_colour(void);
Style theme_look(Look look);
/* That of the series with this number, from 0; the looks repeat. */
Look theme_series(int number);
/* Legible text on the colour of a level from 0 to 1. */
Style theme_heat(Palette palette, double level);
/* The character that stands for the level where there is no colour. */
const char *theme_shade(Palette palette, double level);
void theme_apply(Style style);

#endif
