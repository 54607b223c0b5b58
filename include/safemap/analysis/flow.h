/* Carries probability forward in time, cell by cell, under the observed or the worst-case laws. */
#ifndef SAFEMAP_ANALYSIS_FLOW_H
#define SAFEMAP_ANALYSIS_FLOW_H

#include "safemap/analysis/routes.h"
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
    Backup backup; /* and, in the worst case, its step */
    Ends ends;
    Masses now, next;
    Routes routes;
    int routes_from;   /* no row changes from this step on */
    Doubles restored;  /* from the risks' excerpt, if they keep only that: */
    int restored_step; /* the column of this step, or 0 for none */
    unsigned passed;
    double work; /* entries of rows passed, which limits a flow without a horizon */
} Flow;

/* What the risks must keep for a flow from the start under the observed laws. Others need all. */
Keeping flow_needs(const Problem *problem);
/* From `origin`, or if that is NULL from the start distribution, or an open start's worst state.
   The risks must be solved. */
void flow_start(Flow *flow, const Problem *problem, const Risks *risks, const Cell *origin,
                bool worst_case);
/* Passes the next cell that can be reached. False when there is none, or the deadline has come;
   `done` tells which. */
bool flow_advance(Flow *flow, Deadline deadline);
bool flow_run(Flow *flow, Deadline deadline);
void flow_free(Flow *flow);

#endif
