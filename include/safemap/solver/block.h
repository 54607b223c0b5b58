/* A few neighbouring states' rows, mixed once and then stepped many times: the unit of work. */
#ifndef SAFEMAP_SOLVER_BLOCK_H
#define SAFEMAP_SOLVER_BLOCK_H

#include "safemap/solver/ball_rows.h"
#include "safemap/solver/ranked_rows.h"

enum { MOST_BLOCK_CELLS = 64 };

/* A zeroed block is not yet built. */
typedef struct {
    int cells;
    BallRows ball; /* one of these two is used */
    RankedRows ranked;
    int *row_counts; /* for each cell, if any has alternatives */
    bool no_data[MOST_BLOCK_CELLS];
} Block;

/* Working memory, for one thread. A zeroed one is ready. */
typedef struct {
    Parts parts;
    Ints positions;
    Doubles risks;
    RankedScratch ranked;
    double worst;     /* of the blocks that this thread has stepped */
    char padding[64]; /* keeps threads off each other's cache lines */
} BlockScratch;

void block_build(Block *block, const Problem *problem, Cell first, int cells,
                 BlockScratch *scratch);
/* Writes the cells' risks, and returns the worst. */
double block_step(Block *block, const double *next, const Ranking *ranking, double delta,
                  double *risks, BlockScratch *scratch);
size_t block_bytes(const Block *block);
void block_free(Block *block);
void block_scratch_free(BlockScratch *scratch);

#endif
