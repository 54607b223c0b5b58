/* The policy's edits as a list. */
#ifndef SAFEMAP_WORDS_DESCRIBE_EDITS_H
#define SAFEMAP_WORDS_DESCRIBE_EDITS_H

#include "safemap/workspace/workspace.h"

/* One edit, as far as no later one has replaced it. `before` is the policy without any edit. */
typedef struct {
    int maker;
    Cell first;
    bool from_file;
    char *where, *before, *after;
} EditLine;

/* The lines are worded only when they are asked for, since there may be many. */
typedef struct {
    Ints makers;  /* of the edits in force, the newest first */
    Ints *groups; /* for each maker, the positions of its assignments */
    int group_count;
    Schedule base; /* of the policy without edits */
} EditList;

/* Replaces the list, which may be zeroed. It holds until the question changes. */
void edit_list_make(EditList *list, const Question *question);
EditLine edit_list_line(const EditList *list, const Question *question, int at);
void edit_line_free(EditLine *line);
void edit_list_free(EditList *list);

#endif
