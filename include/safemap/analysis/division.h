/* Divides the logs' counts in two, some samples and the rest, and compares the sides row by row. */
#ifndef SAFEMAP_ANALYSIS_DIVISION_H
#define SAFEMAP_ANALYSIS_DIVISION_H

#include "safemap/analysis/findings.h"
#include "safemap/logs/stretches.h"

/* Logs that were counted in the terms of a system's model. */
typedef struct {
    const System *system;
    const LogData *logs;
    const Counts *counts;
    Translation ids;
    double beta;
} CountedLogs;

typedef struct {
    const CountedLogs *whole;
    double *weights, *totals; /* of its own side, for each entry and each row of the counts */
} Division;

/* How far the two sides are about the same things. */
typedef struct {
    int own_rows; /* of every kind */
    int own_cells, other_cells, shared_cells;
    int shared_rows; /* of those that are compared */
} Overlap;

/* Its own side is empty at first. */
void division_begin(Division *division, const CountedLogs *whole);
void division_clear(Division *division);
/* These move samples to its own side, and ignore those that the counts lack. */
void division_take(Division *division, Event event, int64_t samples);
void division_take_lines(Division *division, const Stretches *stretches, long first, long end);
void division_swap_sides(Division *division);
/* With the rest of `within`'s own side, or with all the rest if that is NULL. */
Overlap division_overlap(const Division *division, const Division *within);
/* As one of so many comparisons of a row, which share β. The own side of `left_out`, unless that is
 * NULL, is on neither side. */
void division_compare(const Division *division, const Division *left_out, double comparisons,
                      int part, Findings *findings);
void division_end(Division *division);

#endif
