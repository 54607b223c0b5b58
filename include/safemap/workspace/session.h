/* A workspace that loads in the background: settings that need the files again, undo, reloading
   and following. */
#ifndef SAFEMAP_WORKSPACE_SESSION_H
#define SAFEMAP_WORKSPACE_SESSION_H

#include "safemap/workspace/drift_check.h"
#include "safemap/workspace/dropped_edits.h"
#include "safemap/workspace/live_feed.h"
#include "safemap/workspace/load_thread.h"
#include "safemap/workspace/watch.h"
#include "safemap/workspace/workspace.h"

/* What the load under way is for. Its answer, whatever that is, leads back to SESSION_IDLE. */
typedef enum {
    SESSION_IDLE,     /* there is none, though a followed log may bring more rows */
    SESSION_LOADING,  /* to take the files as they are, and record nothing */
    SESSION_CHANGING, /* to change a setting, and record that */
    SESSION_UNDOING,
    SESSION_REDOING,
    SESSION_SWITCHING /* to start on another model */
} SessionState;

typedef struct {
    Workspace workspace;
    LoadThread *load_thread;
    Watch watch;
    SessionState state;
    int request;      /* the number of the latest, */
    Inputs candidate; /* the inputs that it asks for, */
    bool cancelled;   /* and whether it was called off, which is still known after its answer */
    Change change;    /* to be recorded; empty unless the state is SESSION_CHANGING */
    struct timespec asked_at;
    LoadNews progress;
    DroppedEdits dropped;
    Preview *preview;
    DriftCheck drift;
    DriftCheck judged_drift; /* for a verdict on hidden episodes, */
    const System *judged;    /* those of this system; it is only compared */
    char *trouble;           /* why the files could not be loaded or followed; NULL if they could */
    bool load_failed;        /* and more rows of a followed log will not mend that */
    bool logs_changed;       /* on disk, since they were read */
    char *roll_call;         /* on a log that has come or gone since then; NULL if none has */
    LiveFeed feed;
    double polled_at;
} Session;

typedef enum {
    SESSION_QUIET,
    SESSION_LOADED,
    SESSION_SWITCHED,
    SESSION_UPDATED,
    SESSION_REFUSED
} SessionEvent;

static inline bool session_is_loading(const Session *session) {
    return session->state != SESSION_IDLE;
}

/* The session must stay where it is, and be closed even if this fails. */
bool session_open(Session *session, const Inputs *inputs, Error *error);
/* Starts on another model, dropping edits and history once it has loaded. */
void session_switch(Session *session, const Inputs *inputs);
/* Loads with these inputs, which are kept only if that works. Nothing is recorded. */
void session_load(Session *session, const Inputs *inputs);
/* Takes the files as they are now; followed logs too, if `afresh`. */
void session_reload(Session *session, bool afresh);
/* Saves, without taking that for someone else's change to the model. */
bool session_save(Session *session, const char *path, Error *error);
/* Keeps a followed log's rows waiting while the work on its earlier ones goes on. */
void session_pace(Session *session);
void session_cancel(Session *session);
/* The inputs as they will be if the load under way works. */
const Inputs *session_inputs(const Session *session);
/* Any setting; one that needs loading is answered later, by session_poll. */
bool session_set(Session *session, Setting setting, const char *text, bool amend, Error *error);
/* Fails while an undo is loading, as the history must then stay as it is. */
bool session_may_edit(const Session *session, Error *error);
/* -1 undoes and 1 redoes. Describes what it did, or why not, in `message`. */
bool session_undo_or_redo(Session *session, int direction, Error *message);
/* Takes the load thread's news, and reloads a changed model. `message` may be left empty. */
SessionEvent session_poll(Session *session, Error *message);
/* When session_poll must be called even if no descriptor is readable. */
Deadline session_next_poll(const Session *session);
/* NULL until it is ready; asks for it. */
const Evidence *session_evidence(Session *session);
/* The same for the judge that certify_begin made, from all the episodes. `afresh` for a new one. */
const Evidence *session_judged_evidence(Session *session, const Workspace *judge, bool afresh);
/* Why what is shown is not what the files say; NULL if it is. */
const char *session_outdated(const Session *session);
void session_close(Session *session);

#endif
