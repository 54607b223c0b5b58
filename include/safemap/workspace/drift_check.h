/* Keeps the evidence on δ up with a workspace whose logs may grow. The load thread reads them. */
#ifndef SAFEMAP_WORKSPACE_DRIFT_CHECK_H
#define SAFEMAP_WORKSPACE_DRIFT_CHECK_H

#include "safemap/workspace/load_thread.h"
#include "safemap/workspace/workspace.h"

/* A zeroed check has not looked yet. */
typedef struct {
    Evidence *evidence; /* NULL until the first look has ended */
    bool under_way;
    bool same_question; /* the last look was asked for under the present settings, */
    double samples;     /* when the logs held so many */
    bool cumulative;    /* the look under way differs from the last only by more rows */
    double began;       /* the look under way */
    Deadline rested;    /* from then on, even one more row is worth a look */
} DriftCheck;

/* Looks, unless the last look was at nearly all that the logs now hold. */
void drift_check_refresh(DriftCheck *check, LoadThread *load_thread, const Workspace *workspace);
/* Whether the evidence stands, with no look due or under way that could change it. */
bool drift_check_is_settled(const DriftCheck *check);
/* Takes over the evidence in the news, if there is any. */
void drift_check_take(DriftCheck *check, const LoadNews *news, const System *system);
/* For the system that more rows of a followed log gave. */
void drift_check_carry_over(DriftCheck *check, const Model *from, const Model *to);
/* The findings stand until the next look replaces them. */
void drift_check_outdate(DriftCheck *check);
void drift_check_drop(DriftCheck *check);

#endif
