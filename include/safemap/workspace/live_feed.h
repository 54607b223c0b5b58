/* What has come from followed logs since they were opened, and what it did to the risk. */
#ifndef SAFEMAP_WORKSPACE_LIVE_FEED_H
#define SAFEMAP_WORKSPACE_LIVE_FEED_H

#include "safemap/workspace/workspace.h"

enum { TREND_POINTS = 64 };

typedef struct {
    int64_t first_rows, rows;
    time_t last_row; /* when it came; 0 if that is not known */
    /* The judged risk of the present question, oldest first. When there is no more room the points
       are thinned out, but the first and the latest stay. */
    double trend[TREND_POINTS];
    int points;
    unsigned revision; /* of the workspace, at the latest point */
    int changes;       /* that the user had made by then */
    bool rows_came;    /* since then */
} LiveFeed;

/* For a system that was loaded afresh, and for one that more rows gave. */
void live_feed_start(LiveFeed *feed, const System *system);
void live_feed_update(LiveFeed *feed, const System *system);
/* Adds the verdict to the trend, if it is final and new. */
void live_feed_note_verdict(LiveFeed *feed, const Workspace *workspace);

#endif
