/* A few neighbouring states' rows, mixed once and then stepped many times: the unit of work. */
#ifndef SAFEMAP_SOLVER_BLOCK_H
#define SAFEMAP_SOLVER_BLOCK_H

#include "safemap/solver/ball_rows.h"
#include "safemap/solver/column_rows.h"
#include "safemap/solver/ranked_rows.h"

enum { MOST_BLOCK_CELLS = 256 };

typedef enum { FORM_BALL, FORM_RANKED, FORM_COLUMNS } RowForm;

/* A zeroed block is not yet built. */
typedef struct {
    int cells, rows;
    RowForm form; /* which of these three is used */
    BallRows ball;
    RankedRows ranked;
    ColumnRows columns;
    int *row_counts; /* for each cell, if any has alternatives */
    bool no_data[MOST_BLOCK_CELLS];
} Block;

/* Working memory, for one thread. A zeroed one is ready. */
typedef struct {
    Parts parts;
    Ints positions;
    Doubles risks;
    RankedScratch ranked;
    ColumnScratch columns;
    double worst;     /* of the blocks that this thread has stepped */
    char padding[64]; /* keeps threads off each other's cache lines */
} BlockScratch;

void block_build(Block *block, const Problem *problem, RowForm form, Cell first, int cells,
                 BlockScratch *scratch);
/* Writes the cells' risks, and returns the worst. Only columns need the ranking of `next`. */
double block_step(Block *block, const double *next, const Ranking *ranking, double delta,
                  double *risks, BlockScratch *scratch);
size_t block_bytes(const Block *block);
void block_free(Block *block);
void block_scratch_free(BlockScratch *scratch);

#endif
