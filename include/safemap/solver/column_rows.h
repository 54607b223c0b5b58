/* The fast step for `tight` and `any-policy` where rows are long and states few. The entries are
   stored by successor, so that walking the successors by risk meets every row's entries in order,
   and no row is ever sorted. */
#ifndef SAFEMAP_SOLVER_COLUMN_ROWS_H
#define SAFEMAP_SOLVER_COLUMN_ROWS_H

#include "safemap/solver/problem.h"
#include "safemap/solver/ranking.h"

enum { MOST_COLUMN_SLOTS = 4096 };

typedef struct {
    uint32_t part, row;
    double share;
} ColumnEntry;

typedef struct {
    double above, divergence; /* the first as far as the step has come */
    double limit, weight;     /* likewise */
} ColumnPart;

/* As far as the step has come. */
typedef struct {
    double room;   /* the mass that the worst case has not yet placed */
    double safety; /* 1 − v, weighted by the mass that it has */
} ColumnRow;

/* A zeroed set is empty. */
typedef struct {
    ARRAY(ColumnRow) rows;
    ARRAY(ColumnPart) parts;
    Doubles row_floors;  /* Σ π·u of the empty set, actions without data included */
    Doubles part_floors; /* u of the empty set */
    ARRAY(ColumnEntry) entries;
    ARRAY(uint32_t) starts; /* of each slot's entries, and their end */
} ColumnRows;

/* Working memory, for one thread. */
typedef struct {
    ARRAY(const SparseRow *) added; /* by part */
    Ints added_rows;
    Doubles shares, divergences, limits;
} ColumnScratch;

/* Rows are added one by one, and then arranged with the same scratch. */
void column_rows_add(ColumnRows *rows, const Problem *problem, const Part *parts, size_t count,
                     ColumnScratch *scratch);
void column_rows_arrange(ColumnRows *rows, const Problem *problem, ColumnScratch *scratch);
/* Writes each row's risk. `next` ranks the risks of the next step. */
void column_rows_step(ColumnRows *rows, const Ranking *next, double delta, double *risks,
                      ColumnScratch *scratch);
void column_rows_free(ColumnRows *rows);
void column_scratch_free(ColumnScratch *scratch);

#endif
