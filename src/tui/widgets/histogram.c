#include "safemap/tui/widgets/histogram.h"

#include "safemap/base/number.h"

#include <math.h>

typedef struct {
    double low, high;
    int width;
} Axis;

static int column_of(Axis axis, double value) {
    double place = (value - axis.low) / (axis.high - axis.low) * axis.width;
    return place > 0 ? (int)fmin(place, axis.width - 1) : 0;
}

static Axis axis_of(const Histogram *histogram, int width) {
    double low = fmin(histogram->low, histogram->edges->items[0]),
           high = fmax(histogram->high, ARRAY_LAST(*histogram->edges));
    double margin = high > low ? (high - low) / 30 : 1;
    return (Axis){low - margin, high + margin, width};
}

static size_t bin_of(const Doubles *edges, double value) {
    size_t bin = 0;
    while (bin < edges->count && value >= edges->items[bin])
        bin++;
    return bin;
}

static void draw_bar(Rect area, int x, double share, Look look) {
    for (int y = 0; y < area.height && y < share * area.height; y++) {
        double part = share * area.height - y;
        canvas_put(area, x, area.height - 1 - y, look, "%s", part >= 1 ? "█" : canvas_spark(part));
    }
}

static bool are_multiples(const Doubles *values, double unit) {
    ARRAY_EACH (value, *values)
        if (fabs(*value / unit - round(*value / unit)) > 1e-6)
            return false;
    return true;
}

/* In columns, the power of ten to which the values were rounded; 0 unless it is near one column. */
static double rounding_of(const Doubles *values, Axis axis) {
    double column = (axis.high - axis.low) / axis.width, unit = pow(10, floor(log10(2 * column)));
    if (are_multiples(values, unit))
        return unit / column;
    return are_multiples(values, unit / 10) ? unit / 10 / column : 0;
}

/* A rounded value is spread up to the next, or the columns that catch one more would be spikes. */
static void add_value(double *heights, Axis axis, double value, double rounding) {
    double start = (value - axis.low) / (axis.high - axis.low) * axis.width, left = 1;
    int x = column_of(axis, value);
    for (; rounding > 0 && x + 1 < fmin(axis.width, start + rounding); x++) {
        double share = (x + 1 - fmax(start, x)) / rounding;
        heights[x] += share;
        left -= share;
    }
    heights[x] += left;
}

static void draw_bars(Rect area, const Histogram *histogram, Axis axis) {
    double *heights = NEW(double, axis.width), tallest = 1;
    double rounding = rounding_of(histogram->values, axis);
    ARRAY_EACH (value, *histogram->values)
        if (!isnan(*value))
            add_value(heights, axis, *value, rounding);
    for (int x = 0; x < axis.width; x++)
        tallest = fmax(tallest, heights[x]);
    for (int x = 0; x < axis.width; x++) {
        size_t bin =
            bin_of(histogram->edges, axis.low + (x + 0.5) / axis.width * (axis.high - axis.low));
        draw_bar(area, x, heights[x] / tallest, bin % 2 ? LOOK_SERIES_4 : LOOK_SERIES_2);
    }
    free(heights);
}

static void draw_counts(Rect row, const Histogram *histogram, Axis axis) {
    const Doubles *edges = histogram->edges;
    int *counts = NEW(int, edges->count + 1);
    ARRAY_EACH (value, *histogram->values)
        counts[bin_of(edges, *value)] += !isnan(*value);
    for (size_t bin = 0; bin <= edges->count; bin++) {
        int left = bin ? column_of(axis, edges->items[bin - 1]) + 1 : 0,
            right = bin < edges->count ? column_of(axis, edges->items[bin]) : axis.width;
        Digits count = number_compact(counts[bin]);
        int spare = right - left - (int)strlen(count.text);
        if (spare >= 0)
            canvas_put(row, left + spare / 2, 0, counts[bin] ? LOOK_PLAIN : LOOK_WARNING, "%s",
                       count.text);
    }
    free(counts);
}

typedef struct {
    int start, end;
    Digits digits;
} Label;

static Label label_of(Axis axis, double edge) {
    Label label = {.digits = number_exact(edge)};
    int length = (int)strlen(label.digits.text), start = column_of(axis, edge) - length / 2;
    label.start = CLAMP(start, 0, axis.width - length);
    label.end = label.start + length;
    return label;
}

/* The selected edge always has its label, and the others where there is room. */
static void draw_labels(Rect row, const Histogram *histogram, Axis axis) {
    Label chosen = label_of(axis, histogram->edges->items[histogram->selected]);
    int used = -1;
    ARRAY_EACH (edge, *histogram->edges) {
        Label label = label_of(axis, *edge);
        if (label.start > used && (label.end < chosen.start || label.start > chosen.end))
            used = canvas_put(row, label.start, 0, LOOK_PLAIN, "%s", label.digits.text);
    }
    canvas_put(row, chosen.start, 0, LOOK_CURSOR, "%s", chosen.digits.text);
}

void histogram_draw(Rect area, const Histogram *histogram) {
    Axis axis = axis_of(histogram, area.width);
    draw_labels(rect_cut_bottom(&area, 1), histogram, axis);
    Rect lines = area;
    draw_counts(rect_cut_top(&area, 1), histogram, axis);
    draw_bars(area, histogram, axis);
    for (int i = 0; i < (int)histogram->edges->count; i++)
        canvas_fill(
            rect_part(lines, column_of(axis, histogram->edges->items[i]), 0, 1, lines.height),
            theme_look(i == histogram->selected ? LOOK_CURSOR : LOOK_FAINT),
            i == histogram->selected ? "│" : "┆");
}
