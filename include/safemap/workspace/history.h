/* The user's changes, for undo and redo. */
#ifndef SAFEMAP_WORKSPACE_HISTORY_H
#define SAFEMAP_WORKSPACE_HISTORY_H

#include "safemap/model/model.h"

/* For overrides and other texts that may be NULL. */
static inline bool texts_equal(const char *a, const char *b) {
    return a && b ? string_equal(a, b) : a == b;
}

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
/* The position of the first change since the policy was last set. Earlier edits do not count. */
size_t history_first_in_force(const History *history);
/* Adds the rules of an edit; `slots` and `actions`, unless NULL, give each id's new one or NO_NAME.
   Returns how many had no place. */
size_t history_append_edit(Rules *rules, const Rules *more, const int *slots, const int *actions);
/* Identifies the edits in force; 0 if there are none. */
int history_edit_serial(const History *history);
/* Carries the edits over to a model whose names may differ. Returns how many rules had no place. */
size_t history_translate(History *history, const Model *from, const Model *to);
void history_copy(History *copy, const History *history);
void change_free(Change *change);
void history_free(History *history);

#endif
