#include "safemap/tui/widgets/plot.h"

#include "safemap/base/unicode.h"

#include <assert.h>
#include <math.h>

enum { AXIS_WIDTH = 7, DOTS_ACROSS = 2, DOTS_DOWN = 4 };

static int dot_x(const Plot *plot, double x) {
    return (int)lround(CLAMP(x, 0, 1) * (plot->area.width * DOTS_ACROSS - 1));
}

static int dot_y(const Plot *plot, double y) {
    return (int)lround((1 - CLAMP(y, 0, 1)) * (plot->area.height * DOTS_DOWN - 1));
}

static int tick_count(int rows) {
    if (rows >= 12)
        return 4;
    return rows >= 5 ? 2 : 1;
}

static const char *tick_format(double low, double high) {
    if (high < 0.005)
        return "%6.0e┤";
    return high - low < 0.2 ? "%6.3f┤" : "%6.2f┤";
}

Plot plot_begin(Rect area, double low, double high) {
    Plot plot = {.area = rect_part(area, AXIS_WIDTH, 0, area.width, MAX(area.height - 2, 1))};
    int rows = plot.area.height, ticks = tick_count(rows);
    canvas_fill(rect_part(area, AXIS_WIDTH - 1, 0, 1, rows), theme_look(LOOK_FAINT), "│");
    canvas_fill(rect_part(area, AXIS_WIDTH, rows, area.width, 1), theme_look(LOOK_FAINT), "─");
    canvas_put(area, AXIS_WIDTH - 1, rows, LOOK_FAINT, "└");
    for (int tick = 0; tick <= ticks; tick++) {
        double share = (double)tick / ticks;
        canvas_put(area, 0, dot_y(&plot, share) / DOTS_DOWN, LOOK_FAINT, tick_format(low, high),
                   low + share * (high - low));
    }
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

void plot_label(const Plot *plot, double x, Look look, const char *label) {
    int width = unicode_width(label);
    Rect row = {plot->area.x, plot->area.y + plot->area.height + 1, plot->area.width, 1};
    canvas_styled(row, CLAMP(dot_x(plot, x) / DOTS_ACROSS - width / 2, 0, row.width - width), 0,
                  theme_look(look), label);
}
