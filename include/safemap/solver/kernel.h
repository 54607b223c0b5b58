/* A kernel backs up many rows, which it has laid out in its own way. A row here is one mixture of
   parts. Given a value in [0, 1] for each slot, a kernel finds the greatest expectation that δ and
   the row's limits allow; mass that was not seen takes the value 1. It knows neither what the
   values mean, nor the step, nor the horizon. */
#ifndef SAFEMAP_SOLVER_KERNEL_H
#define SAFEMAP_SOLVER_KERNEL_H

#include "safemap/solver/problem.h"
#include "safemap/solver/ranking.h"

enum { MOST_BLOCK_CELLS = 256, MOST_COLUMN_SLOTS = 4096 };

/* What one backup starts from. Only δ may have changed since the rows were added. */
typedef struct {
    const Problem *problem;
    const double *values;   /* by slot; that of problem_worst_slot is 1 */
    const Ranking *ranking; /* of the values, if the kernel needs it */
    const double *risks;    /* that the values stand for, if they differ: in the best case */
} NextColumn;

/* What is known of a problem's rows before they are laid out. */
typedef struct {
    int living;
    double entries; /* of a typical cell */
} Workload;

/* `rows` belongs to one block, and `scratch` to one thread. Both start as zeroed memory. */
struct Kernel {
    size_t rows_size, scratch_size;
    void (*add)(void *rows, const Problem *problem, const Part *parts, size_t count, void *scratch);
    /* Writes each row's result, in the order in which they were added. */
    void (*back_up)(void *rows, const NextColumn *next, double *results, void *scratch);
    /* Roughly how much memory the rows hold. */
    size_t (*bytes)(const void *rows);
    void (*free_rows)(void *rows);
    void (*free_scratch)(void *scratch);

    /* The rest is optional. */
    void (*finish)(void *rows, const Problem *problem, void *scratch); /* after the last `add` */
    bool (*suits)(Workload workload);
    int (*block_cells)(Workload workload);
    bool needs_ranking;
    bool is_light; /* an entry costs little, and always about the same */
};

#define ARRAY_BYTES(array) ((array).capacity * ARRAY_ITEM_SIZE(array))
/* Moves what was gathered in a thread's scratch to an array of just that size. Blocks made one
   after another then lie one after another in memory. */
#define ARRAY_TAKE(to, from) (ARRAY_COPY(to, from), (from).count = 0)

extern const Kernel PLAIN_KERNEL;  /* for anything */
extern const Kernel BALL_KERNEL;   /* for a bound that is a ball */
extern const Kernel RANKED_KERNEL; /* for a bound with a divergence, and for intervals */
extern const Kernel COLUMN_KERNEL; /* for a bound with a divergence, and long rows */

const Kernel *kernel_for(const Problem *problem, Workload workload);

/* For tests: keeps to the instructions that every processor has. */
void ball_kernel_use_portable(bool portable);

#endif
