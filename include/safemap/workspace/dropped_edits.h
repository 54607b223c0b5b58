/* Policy edits that a change of setting left without a state, kept for when it is undone. */
#ifndef SAFEMAP_WORKSPACE_DROPPED_EDITS_H
#define SAFEMAP_WORKSPACE_DROPPED_EDITS_H

#include "safemap/system/system.h"
#include "safemap/workspace/history.h"

typedef struct {
    int serial;      /* of the change */
    History history; /* as it was before, */
    System *system;  /* in this one's ids */
} Dropped;

typedef ARRAY(Dropped) DroppedEdits;

/* Takes over the history, and holds the system. */
void dropped_edits_keep(DroppedEdits *all, int serial, History *history, System *system);
/* Puts what that change dropped back into `history`. False if it dropped nothing. */
bool dropped_edits_restore(DroppedEdits *all, int serial, History *history, const Model *model);
void dropped_edits_free(DroppedEdits *all);

#endif
