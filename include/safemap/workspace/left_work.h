/* Work that an earlier application left behind, and how a session takes it up. */
#ifndef SAFEMAP_WORKSPACE_LEFT_WORK_H
#define SAFEMAP_WORKSPACE_LEFT_WORK_H

#include "safemap/workspace/work_record.h"

#include <time.h>

/* A zeroed one has no record. */
typedef struct {
    char *path; /* of the newest record that can be read, or else of the newest; NULL for none */
    time_t written;
    bool readable;
    Error fault; /* if it is not */
    WorkRecord record;
    bool same_files; /* it is of the files that are open, and not of a model that leads to them */
    int others;      /* left behind too */
    int held;        /* by applications that still run */
    Holdout spent;   /* the furthest that any of them has worn a hold-out */
} LeftWork;

void left_work_find(LeftWork *left, const char *key);
/* The inputs to go on with. `now` has the open files, and `flags` what was given for them: a flag
   that is new since the record wins over it. */
void left_work_inputs(const LeftWork *left, const Inputs *now, const Inputs *flags, Inputs *inputs);
/* Once those are loaded: replaces the history by the record's edits, and wears the hold-out. False,
   with the reason, if some edit has no place. */
bool left_work_apply(const LeftWork *left, Workspace *workspace, Error *error);
void left_work_free(LeftWork *left);

#endif
