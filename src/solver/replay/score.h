/* From a record of runs to a limit on the risk, at any horizon up to the record's own. */
#ifndef SAFEMAP_SOLVER_REPLAY_SCORE_H
#define SAFEMAP_SOLVER_REPLAY_SCORE_H

#include "runs.h"

/* The runs between two checkpoints that were not stranded. */
typedef struct {
    int living, failed, reached_goal, steps;
} Batch;

/* The runs, cut short at one horizon. */
typedef struct {
    const Problem *problem;
    const RunRecord *record;
    int horizon;
    int batch_count;
    Batch batches[CHECKPOINTS];
    int next_bundle;
    int best; /* the checkpoint that gave the last limit */
} Score;

/* At the horizon for which the runs were made. */
void score_whole(Score *score, const Problem *problem, const RunRecord *record, int horizon);
/* At the horizon 0, for a record that keeps lengths. */
void score_begin(Score *score, const Problem *problem, const RunRecord *record);
void score_lengthen(Score *score);
/* The replay's limit on the risk if it is sharper than `risk`, and otherwise that. */
double score_sharpen(Score *score, double risk);

#endif
