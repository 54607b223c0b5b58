/* Line plots in braille dots, or in letters where there are none. Coordinates run from 0 to 1,
   rightwards and upwards. */
#ifndef SAFEMAP_TUI_WIDGETS_PLOT_H
#define SAFEMAP_TUI_WIDGETS_PLOT_H

#include "safemap/tui/widgets/canvas.h"

enum { MOST_CURVES = 32, MOST_LABELS = 4 };

typedef struct {
    Look look;
    char letter;
} Pen;

typedef struct {
    unsigned char dots;
    uint32_t curves; /* that pass through it, one bit each */
} PlotCell;

typedef struct {
    Rect area; /* inside the axes */
    Rect axis; /* the vertical one, with its labels */
    double low, high;
    int rise; /* the rows from that of `low` up to that of `high` */
    Rect labels[MOST_LABELS];
    int label_count;
    PlotCell *cells;
    Pen pens[MOST_CURVES];
    int curve_count;
} Plot;

/* Draws the vertical axis with labels from `low` to `high`, and the base line. A label is the
   value at the middle of its row. A row is left below the line for the caller's labels. */
Plot plot_begin(Rect area, double low, double high);
/* Starts the curve that the next lines belong to. */
void plot_curve(Plot *plot, Pen pen);
void plot_line(Plot *plot, double x0, double y0, double x1, double y1);
/* Guides go under the lines, and marks over them: call them before and after plot_finish. */
/* The label goes where the lines so far leave room for it, if anywhere. The axis gives the guide's
   own value. */
void plot_guide_across(const Plot *plot, double y, Look look, const char *label);
void plot_guide_down(const Plot *plot, double x, Look look, const char *glyph);
void plot_finish(Plot *plot);
void plot_mark(const Plot *plot, double x, double y, Look look, const char *glyph);
/* Centred under x, as far as the edges allow; left out if it would touch an earlier one. */
void plot_label(Plot *plot, double x, Look look, const char *label);

#endif
