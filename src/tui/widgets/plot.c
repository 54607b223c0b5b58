#include "safemap/tui/widgets/plot.h"

#include "safemap/base/number.h"
#include "safemap/base/unicode.h"

#include <assert.h>
#include <math.h>

enum { LEAST_LABEL_WIDTH = 6, DOTS_ACROSS = 2, DOTS_DOWN = 4 };

static int dot_x(const Plot *plot, double x) {
    return (int)lround(CLAMP(x, 0, 1) * (plot->area.width * DOTS_ACROSS - 1));
}

/* A row stands for the value at its middle, so each point falls in the row that is nearest. */
static int dot_y(const Plot *plot, double y) {
    double rows_down = plot->area.height - 0.5 - CLAMP(y, 0, 1) * plot->rise;
    return (int)floor(rows_down * DOTS_DOWN);
}

/* Into how many equal parts of whole rows the axis is cut, leaving the fewest rows unused. */
static int part_count(int rise) {
    if (rise < 4)
        return rise == 2 ? 2 : 1;
    if (rise < 8 || MIN(rise % 4, rise % 5) > 1)
        return 2;
    return rise % 5 < rise % 4 && rise >= 10 ? 5 : 4;
}

static Digits spell_value(const Plot *plot, double y) {
    double span = plot->high - plot->low, value = plot->low + y * span;
    Digits digits;
    snprintf(digits.text, sizeof digits.text, "%.2f", value);
    if (fabs(strtod(digits.text, NULL) - value) > 1e-6 * span)
        snprintf(digits.text, sizeof digits.text, "%.4g", value);
    return digits;
}

static void label_row(const Plot *plot, double y, Look look) {
    Rect row = rect_part(plot->axis, 0, dot_y(plot, y) / DOTS_DOWN, plot->axis.width, 1);
    Digits value = spell_value(plot, y);
    if (unicode_width(value.text) < row.width)
        canvas_put(row, 0, 0, look, "%*s┤", row.width - 1, value.text);
    else
        canvas_put(row, 0, 0, LOOK_FAINT, "%*s│", row.width - 1, "");
}

Plot plot_begin(Rect area, double low, double high) {
    int rows = MAX(area.height - 2, 1), parts = part_count(rows - 1), width = LEAST_LABEL_WIDTH;
    Plot plot = {.low = low, .high = high, .rise = (rows - 1) / parts * parts};
    for (int tick = 0; tick <= parts; tick++)
        width = MAX(width, unicode_width(spell_value(&plot, (double)tick / parts).text));
    if (low == 0) /* room for a guide's value, which is seldom as round */
        width = MAX(width, unicode_width(spell_value(&plot, 0.99).text));
    plot.axis = rect_part(area, 0, 0, width + 1, rows);
    plot.area = rect_part(area, width + 1, 0, area.width, rows);
    canvas_fill(rect_part(area, width, 0, 1, rows), theme_look(LOOK_FAINT), "│");
    canvas_fill(rect_part(area, width + 1, rows, area.width, 1), theme_look(LOOK_FAINT), "─");
    canvas_put(area, width, rows, LOOK_FAINT, "└");
    for (int tick = 0; plot.rise && tick <= parts; tick++)
        label_row(&plot, (double)tick / parts, LOOK_FAINT);
    plot.cells = NEW(PlotCell, plot.area.width * plot.area.height);
    return plot;
}

void plot_curve(Plot *plot, Pen pen) {
    assert(plot->curve_count < MOST_CURVES);
    plot->pens[plot->curve_count++] = pen;
}

void plot_line(Plot *plot, double x0, double y0, double x1, double y1) {
    static const unsigned char BITS[DOTS_DOWN][DOTS_ACROSS] = {
        {0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}};
    assert(plot->curve_count > 0);
    int steps =
        1 + MAX(abs(dot_x(plot, x1) - dot_x(plot, x0)), abs(dot_y(plot, y1) - dot_y(plot, y0)));
    for (int i = 0; i <= steps && plot->area.width && plot->area.height; i++) {
        int x = dot_x(plot, x0 + (x1 - x0) * i / steps),
            y = dot_y(plot, y0 + (y1 - y0) * i / steps);
        PlotCell *cell = &plot->cells[y / DOTS_DOWN * plot->area.width + x / DOTS_ACROSS];
        cell->dots |= BITS[y % DOTS_DOWN][x % DOTS_ACROSS];
        cell->curves |= 1U << (plot->curve_count - 1);
    }
}

void plot_guide_across(const Plot *plot, double y, Look look, const char *label) {
    Rect row = rect_part(plot->area, 0, dot_y(plot, y) / DOTS_DOWN, plot->area.width, 1);
    canvas_fill(row, theme_look(look), "┄");
    label_row(plot, y, look);
    const PlotCell *cells = plot->cells + (ptrdiff_t)(row.y - plot->area.y) * plot->area.width;
    for (int x = 0, clear = 0; x < row.width && row.height; x++) {
        clear = cells[x].dots ? 0 : clear + 1;
        if (clear == unicode_width(label)) {
            canvas_put(row, x + 1 - clear, 0, look, "%s", label);
            return;
        }
    }
}

void plot_guide_down(const Plot *plot, double x, Look look, const char *glyph) {
    canvas_fill(rect_part(plot->area, dot_x(plot, x) / DOTS_ACROSS, 0, 1, plot->area.height),
                theme_look(look), glyph);
}

/* Curves that coincide take turns, so that none is hidden. */
static Pen pen_at(const Plot *plot, unsigned curves, int x) {
    for (int turn = x % __builtin_popcount(curves); turn; turn--)
        curves &= curves - 1;
    return plot->pens[__builtin_ctz(curves)];
}

void plot_finish(Plot *plot) {
    for (int at = 0; at < plot->area.width * plot->area.height; at++) {
        unsigned dots = plot->cells[at].dots;
        if (!dots)
            continue;
        int x = at % plot->area.width;
        Pen pen = pen_at(plot, plot->cells[at].curves, x);
        char braille[] = {'\xe2', (char)(0xA0 | dots >> 6), (char)(0x80 | (dots & 0x3F)), '\0'},
             letter[] = {pen.letter, '\0'};
        canvas_styled(plot->area, x, at / plot->area.width, theme_look(pen.look),
                      unicode_shows_ascii() ? letter : braille);
    }
    free(plot->cells);
}

void plot_mark(const Plot *plot, double x, double y, Look look, const char *glyph) {
    canvas_styled(plot->area, dot_x(plot, x) / DOTS_ACROSS, dot_y(plot, y) / DOTS_DOWN,
                  theme_look(look), glyph);
}

void plot_label(Plot *plot, double x, Look look, const char *label) {
    assert(plot->label_count < MOST_LABELS);
    int width = unicode_width(label);
    Rect row = {plot->area.x, plot->area.y + plot->area.height + 1, plot->area.width, 1},
         place =
             rect_part(row, CLAMP(dot_x(plot, x) / DOTS_ACROSS - width / 2, 0, row.width - width),
                       0, width, 1);
    for (int i = 0; i < plot->label_count; i++)
        if (place.x <= plot->labels[i].x + plot->labels[i].width &&
            plot->labels[i].x <= place.x + place.width)
            return;
    plot->labels[plot->label_count++] = place;
    canvas_styled(place, 0, 0, theme_look(look), label);
}
