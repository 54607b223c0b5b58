/* The living states that a block's rows lead to. If none of their risks changed in the last step,
   the block's own will not change in this one. */
#ifndef SAFEMAP_SOLVER_SOURCES_H
#define SAFEMAP_SOLVER_SOURCES_H

#include "safemap/solver/problem.h"

/* Some cells of one block, a bit each. In a large block, every 64th cell has the same bit. */
typedef uint64_t CellSet;

typedef struct {
    int block;
    CellSet cells;
} CellGroup;

/* A zeroed set is empty. */
typedef struct {
    ARRAY(CellGroup) list;
    bool anywhere; /* they are too scattered to be worth listing */
} Sources;

/* How one column of risks differs from that of the step after it. */
typedef struct {
    ARRAY(CellSet) by_block;
    bool any;
} Changes;

void sources_add(Sources *sources, const Problem *problem, const SparseRow *row, int block_cells);
bool sources_changed(const Sources *sources, const Changes *changes);
CellSet cells_changed(const double *risks, const double *later, int cells);

#endif
