/* Drawing. Coordinates are relative to an area, and nothing is drawn outside it. All text passes
   through unicode_add_visible. */
#ifndef SAFEMAP_TUI_WIDGETS_CANVAS_H
#define SAFEMAP_TUI_WIDGETS_CANVAS_H

#include "safemap/base/text.h"
#include "safemap/tui/widgets/theme.h"

typedef struct {
    int x, y, width, height;
} Rect;

/* Each takes a strip off the area and returns it. */
Rect rect_cut_top(Rect *area, int height);
Rect rect_cut_bottom(Rect *area, int height);
Rect rect_cut_right(Rect *area, int width);
/* A part of the area, clipped to it. */
Rect rect_part(Rect area, int x, int y, int width, int height);
bool rect_contains(Rect area, int x, int y);

/* Each returns the column after its text, which ends in an ellipsis if it had to be cut. */
int canvas_styled(Rect area, int x, int y, Style style, const char *text);
int canvas_put(Rect area, int x, int y, Look look, const char *format, ...) PRINTF_LIKE(5, 6);
/* Ends at the area's right edge. Draws nothing, and is false, if it would start before `least_x`.
 */
bool canvas_right(Rect area, int least_x, int y, Look look, const char *format, ...)
    PRINTF_LIKE(5, 6);
/* Returns the row after the last one. */
int canvas_paragraph(Rect area, int y, Look look, const char *text);
void canvas_fill(Rect area, Style style, const char *glyph);
/* A horizontal bar over that share of the area's first row, to an eighth of a column. */
void canvas_bar(Rect area, double share, Look look);
/* The glyph for a height from 0 to 1. */
const char *canvas_spark(double height);
/* Clears the area and frames it. Returns the inside. */
Rect canvas_frame(Rect area, const char *title);
/* Takes a panel off the right, behind a dividing line. */
Rect canvas_side_panel(Rect *area, int width);

/* Adds the text broken into lines; those after the first are indented as it is. */
void text_wrap(const char *text, int width, Strings *lines);
/* Moves `*top` as little as it takes to bring `at` among the `shown` of `count` things. */
void scroll_to_show(int *top, int at, int shown, int count);

#endif
