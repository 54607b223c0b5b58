/* Notices when a session's unsaved work changes, and has its record written or removed. */
#ifndef SAFEMAP_WORKSPACE_AUTOSAVE_H
#define SAFEMAP_WORKSPACE_AUTOSAVE_H

#include "safemap/workspace/record_thread.h"
#include "safemap/workspace/session.h"

/* The work, as far as is needed to see that it has changed. A zeroed mark stands for none. */
typedef struct {
    bool any;
    Inputs inputs;
    int edit_serial;
    Holdout holdout;
    bool holdout_unsaved;
} WorkMark;

typedef struct {
    RecordThread *thread;
    Inputs flags;  /* those given for the open files */
    Inputs files;  /* as last seen */
    bool answered; /* they have given a question */
    /* The keys that find the record: of the open files, of those from which a set-up or a recovery
       led to them, and of the model last saved. The last two may be NULL. */
    char *key, *first_key, *saved_key;
    HoldoutState saved_holdout; /* as far as a saved model, or a record left behind, has it */
    char *name;                 /* NULL until a record needs one */
    WorkMark recorded;          /* as last requested */
    HeldRecord outdated;        /* a recovered record, to be removed once the next is written */
} Autosave;

void autosave_open(Autosave *autosave, Session *session);
/* Keeps up with the files that are open. True if the user has turned to other ones. */
bool autosave_follow_files(Autosave *autosave, const Session *session);
/* Unless `wanted`, no work counts as worth a record. */
void autosave_update(Autosave *autosave, Session *session, bool wanted);
/* Opening that model will offer the work that is done from now on. */
void autosave_note_save(Autosave *autosave, const Session *session, const char *path);
/* The session now has a record's files and work. That record, if it is held, is taken over. */
void autosave_note_recovery(Autosave *autosave, const Session *session, HeldRecord *record);
/* Removes the record unless `keep`. True if the work is then in a record. */
bool autosave_close(Autosave *autosave, bool keep);

#endif
