/* What the edits come to: for each cell that differs from the key `policy`, the last edit that set
   it. They are those of the key `policy_edits`, and then those of the history. */
#ifndef SAFEMAP_WORKSPACE_POLICY_EDITS_H
#define SAFEMAP_WORKSPACE_POLICY_EDITS_H

#include "safemap/model/policy_writer.h"
#include "safemap/workspace/history.h"

/* A zeroed set is empty. */
typedef struct {
    Rules rules;   /* by slot and step, without overlap; POLICY_UNEDITED undoes one of the file's */
    Ints makers;   /* for each assignment, the number of the edit that made it; the oldest is 0 */
    int from_file; /* how many of the edits came with the model */
    int count;     /* of the edits, including those that later ones have replaced */
    bool changed;  /* the history has a say in some cell */
} PolicyEdits;

void policy_edits_find(PolicyEdits *edits, const Model *model, const History *history);
/* The model's policy with the edits. */
void policy_edits_apply(const PolicyEdits *edits, const Model *model, Rules *policy);
/* The model's policy without any. It borrows from the model, and is not to be freed. */
Rules policy_edits_base(const Model *model);
/* For each edit, the positions of its assignments. Free it with policy_edits_free_groups. */
Ints *policy_edits_group(const PolicyEdits *edits);
void policy_edits_free_groups(Ints *groups, int count);
/* Whether that step of the state is edited; with a step of -1, whether any is. */
bool policy_edits_cover(const PolicyEdits *edits, int step, int slot);
/* Those in force, as the value of the key `policy_edits`. */
void policy_edits_write(const PolicyEdits *edits, const Model *model, YamlWriter *writer);
void policy_edits_copy(PolicyEdits *copy, const PolicyEdits *edits);
void policy_edits_free(PolicyEdits *edits);

#endif
