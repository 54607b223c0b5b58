/* The likeliest way from a cell to failure in the worst case: a resumable job. */
#ifndef SAFEMAP_ANALYSIS_PATH_H
#define SAFEMAP_ANALYSIS_PATH_H

#include "safemap/analysis/flow.h"

typedef struct {
    int step, state;
    double chance; /* of the move that leads here */
    double score;  /* the logarithm of the whole path's probability */
    int previous;  /* in the trail, or -1 */
} Waypoint;

/* A zeroed path is idle. */
typedef struct {
    Flow flow;
    ARRAY(Waypoint) trail; /* the best way into each cell reached */
    int *places[2];        /* in the trail, by slot, for even and odd steps */
    size_t extended;       /* without a horizon: how much of the trail has been followed up */
    Waypoint end;
    ARRAY(Waypoint) waypoints; /* the result; empty if failure is impossible */
} Path;

void path_start(Path *path, const Problem *problem, const Risks *risks, Cell origin);
bool path_run(Path *path, Deadline deadline);
void path_free(Path *path);

#endif
