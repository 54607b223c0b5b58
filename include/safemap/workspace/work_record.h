/* The record of unsaved work, a stored format that docs/saving.md describes. */
#ifndef SAFEMAP_WORKSPACE_WORK_RECORD_H
#define SAFEMAP_WORKSPACE_WORK_RECORD_H

#include "safemap/workspace/workspace.h"

enum { RECORD_FORMAT_VERSION = 1 };

/* What is to be written. It shares nothing that changes, so another thread may have it. */
typedef struct {
    Inputs inputs;
    Inputs flags; /* as the application was started */
    Holdout holdout;
    bool holdout_unsaved;
    System *system; /* held; NULL if none has been loaded */
    PolicyEdits edits;
} WorkSnapshot;

WorkSnapshot *work_snapshot_take(Workspace *workspace, const Inputs *inputs, const Inputs *flags);
/* The record's text, or NULL if it would be too large to read. It looks at the files. */
char *work_snapshot_text(const WorkSnapshot *snapshot);
void work_snapshot_free(WorkSnapshot *snapshot);

/* What has been read. A zeroed record is empty. */
typedef struct {
    Inputs inputs, flags; /* with absolute paths */
    Holdout holdout;
    bool holdout_unsaved;
    bool piped;            /* some of its input came through a pipe */
    Strings changed;       /* the files that are no longer as they were */
    Names states, actions; /* that the edits name; a state's id is its slot */
    ARRAY(Rules) edits;    /* the oldest first */
} WorkRecord;

/* The record must be freed even if this fails. */
bool work_record_read(WorkRecord *record, const char *path, Error *error);
void work_record_free(WorkRecord *record);

/* A setting's value as a record holds it, with the path of a table made absolute. */
char *work_record_value(Setting setting, const char *value);
/* Tells a file from its later versions: its size and time, or "absent". */
char *work_record_stamp(const char *path);

#endif
