/* The fast step where the limits are no ball: `tight`, `any-policy` and intervals. It needs the
   successors in order of risk, so each row keeps the order of the last step, which is nearly
   right, and each entry keeps its limit for as long as the same weight lies above it. */
#ifndef SAFEMAP_SOLVER_RANKED_ROWS_H
#define SAFEMAP_SOLVER_RANKED_ROWS_H

#include "safemap/solver/problem.h"
#include "safemap/solver/ranking.h"

typedef struct {
    int slot, part;
    double low, high;
    double above; /* its part's weight down to this entry, when `limit` was found */
    double limit;
} RankedEntry;

typedef struct {
    double weight, total;
    double divergence; /* for counts */
    double floor;      /* the limit on the empty set */
    bool interval;
} RankedPart;

typedef struct {
    int length, part_count;
    double floor; /* Σ π·u of the empty set, actions without data included */
} RankedRow;

/* A zeroed set is empty. */
typedef struct {
    ARRAY(RankedRow) rows;
    ARRAY(RankedPart) parts;
    ARRAY(RankedEntry) entries;
    ARRAY(uint32_t) order; /* of each row's entries, riskiest first */
    bool counts;
} RankedRows;

/* Working memory, for one thread. */
typedef struct {
    Doubles numbers;
    ARRAY(uint32_t) positions;
    ARRAY(RankedItem) ranked;
} RankedScratch;

void ranked_rows_add(RankedRows *rows, const Problem *problem, const Part *parts, size_t count);
/* Writes each row's risk. */
void ranked_rows_step(RankedRows *rows, const double *next, double delta, double *risks,
                      RankedScratch *scratch);
void ranked_rows_free(RankedRows *rows);
void ranked_scratch_free(RankedScratch *scratch);

#endif
