/* A few neighbouring states' rows, mixed once and then stepped many times: the unit of work. */
#ifndef SAFEMAP_SOLVER_BLOCK_H
#define SAFEMAP_SOLVER_BLOCK_H

#include "safemap/solver/kernel.h"

/* A zeroed block is not yet built. */
typedef struct {
    const Kernel *kernel;
    void *rows; /* the kernel's */
    int cells, row_count;
    int *row_counts;                       /* for each cell, if any has alternatives */
    bool takes_greatest[MOST_BLOCK_CELLS]; /* of those, and not the least */
    bool no_data[MOST_BLOCK_CELLS];
} Block;

enum { CACHE_LINE = 64 }; /* padding of this size keeps threads off each other's lines */

/* Working memory, for one thread. A zeroed one is ready. */
typedef struct {
    Parts parts;
    Doubles risks;
    const Kernel *kernel; /* the last one used */
    void *of_kernel;
    double worst; /* of the blocks that this thread has stepped */
    char padding[CACHE_LINE];
} BlockScratch;

void block_build(Block *block, const Problem *problem, const Kernel *kernel, Cell first, int cells,
                 BlockScratch *scratch);
/* Writes the cells' risks, and returns the worst. */
double block_back_up(Block *block, const NextColumn *next, double *risks, BlockScratch *scratch);
size_t block_bytes(const Block *block);
void block_free(Block *block);
void block_scratch_free(BlockScratch *scratch);

#endif
