/* A histogram of numbers, with the edges that cut them into bins. */
#ifndef SAFEMAP_TUI_WIDGETS_HISTOGRAM_H
#define SAFEMAP_TUI_WIDGETS_HISTOGRAM_H

#include "safemap/tui/widgets/canvas.h"

typedef struct {
    const Doubles *values; /* NAN is left out */
    double low, high;      /* values beyond these are drawn at the ends */
    const Doubles *edges;  /* rising; an edge belongs to the bin above it */
    int selected;          /* one of the edges */
} Histogram;

/* The top row has each bin's number of values, and the bottom row the edges. */
void histogram_draw(Rect area, const Histogram *histogram);

#endif
