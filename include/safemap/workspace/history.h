/* The user's changes, for undo and redo. */
#ifndef SAFEMAP_WORKSPACE_HISTORY_H
#define SAFEMAP_WORKSPACE_HISTORY_H

#include "safemap/model/model.h"

typedef struct {
    int setting;          /* a Setting, or -1 for an edit of the policy */
    char *before, *after; /* a setting's overrides; NULL for none */
    Rules edit;
    int last_step; /* that the edit touches */
    int serial;
} Change;

/* A zeroed history is empty. */
typedef struct {
    ARRAY(Change) changes;
    size_t applied; /* the rest can be redone */
    int serials;
} History;

/* Takes over the change, and forgets what could be redone. */
void history_push(History *history, Change change);
/* The model's policy with the edits made since the policy was last set. */
void history_apply(const History *history, const Rules *base, Rules *policy);
/* Identifies the edits in force; 0 if there are none. */
int history_edit_serial(const History *history);
/* Carries the edits over to a model whose names may differ. Returns how many rules had no place. */
size_t history_translate(History *history, const Model *from, const Model *to);
void history_copy(History *copy, const History *history);
void change_free(Change *change);
void history_free(History *history);

#endif
