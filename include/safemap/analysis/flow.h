/* Carries probability forward in time, cell by cell, under the observed or the worst-case laws. */
#ifndef SAFEMAP_ANALYSIS_FLOW_H
#define SAFEMAP_ANALYSIS_FLOW_H

#include "safemap/base/clock.h"
#include "safemap/solver/backup.h"

typedef struct {
    double unsafe, goal;
    double living;  /* at the horizon; without one, when the flow was cut off */
    double unknown; /* took an action without data */
} Ends;

/* A zeroed flow is idle. */
typedef struct {
    const Problem *problem;
    const Risks *risks;
    bool worst_case, done;
    Cell cell;     /* the one just passed, */
    double mass;   /* the probability of being in it, */
    Backup backup; /* and its step: evaluated for the worst case, else only chosen */
    Ends ends;
    Doubles now, next;
    Entries law;
    unsigned passed;
    double work; /* entries of rows passed, which limits a flow without a horizon */
} Flow;

/* From `origin`, or if that is NULL from the start distribution, or an open start's worst state.
 * The risks must be solved. */
void flow_start(Flow *flow, const Problem *problem, const Risks *risks, const Cell *origin,
                bool worst_case);
/* Passes the next cell that can be reached. False when there is none, or the deadline has come;
   `done` tells which. */
bool flow_advance(Flow *flow, Deadline deadline);
bool flow_run(Flow *flow, Deadline deadline);
void flow_free(Flow *flow);

#endif
