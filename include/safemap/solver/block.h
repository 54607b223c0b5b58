/* A few neighbouring states' rows, mixed once and then stepped many times: the unit of work. */
#ifndef SAFEMAP_SOLVER_BLOCK_H
#define SAFEMAP_SOLVER_BLOCK_H

#include "safemap/solver/kernel.h"
#include "safemap/solver/sources.h"

/* A row that is certain to lead to one slot, but for δ. It needs no kernel. */
typedef struct {
    int slot, cell;
} SureRow;

/* A zeroed block is not yet built. */
typedef struct {
    const Kernel *kernel;
    void *rows; /* the kernel's */
    int cells, row_count;
    Ints owners; /* the cell of each of those rows; empty if each cell has just one */
    ARRAY(SureRow) sure;
    Sources sources;
    double worst;                          /* of its risks at the last backup */
    bool takes_greatest[MOST_BLOCK_CELLS]; /* of a cell's rows, and not the least */
    bool no_data[MOST_BLOCK_CELLS];
} Block;

/* What all the blocks of some steps have in common. */
typedef struct {
    const Problem *problem;
    const Kernel *kernel;
    int step;           /* one of those steps */
    int cells;          /* of each block but the last */
    bool lists_sources; /* not worth it for a single step */
} BlockPlan;

enum { CACHE_LINE = 64 }; /* padding of this size keeps threads off each other's lines */

/* Working memory, for one thread. A zeroed one is ready. */
typedef struct {
    Parts parts;
    Doubles risks;
    const Kernel *kernel; /* the last one used */
    void *of_kernel;
    double worst; /* of the blocks that this thread has stepped, */
    bool changed; /* and whether any risk in them has changed */
    char padding[CACHE_LINE];
} BlockScratch;

void block_build(Block *block, const BlockPlan *plan, int number, BlockScratch *scratch);
/* Writes the cells' risks, and sets `worst`. */
void block_back_up(Block *block, const NextColumn *next, double *risks, BlockScratch *scratch);
size_t block_bytes(const Block *block);
void block_free(Block *block);
void block_scratch_free(BlockScratch *scratch);

#endif
