/* From inputs to a system: the model file, then the logs, then the counts. */
#ifndef SAFEMAP_WORKSPACE_LOADING_H
#define SAFEMAP_WORKSPACE_LOADING_H

#include "safemap/analysis/evidence.h"
#include "safemap/logs/log_set.h"

typedef enum {
    LOGS_IF_USED, /* not for source model, when the model names everything itself */
    LOGS_ALWAYS,
    LOGS_COUNTED,      /* always, but only their counts are wanted */
    LOGS_LIVE,         /* always, and counted both by step and pooled */
    LOGS_IF_ESSENTIAL, /* only to learn the horizon */
} LogNeed;

/* A zeroed loading is empty. */
typedef struct {
    ModelFile file;
    LogSpecs files; /* to be read; expanded */
    LogOptions options;
    LogNeed need;
    Dynamics dynamics;
    LogSet *logs; /* the caller opens it, or brings one that matches */
    Notes notes;
} Loading;

/* Reads the model. The loading must stay where it is, and be freed even if this fails. */
bool loading_begin(Loading *loading, const Inputs *inputs, LogNeed need, Error *error);

/* Whether these settings need the system's transitions linked into episodes, which they were not.
 */
bool loading_lacks_links(const System *system, const Settings *settings);

/* Called between blocks; returning false cancels. */
typedef bool (*ProgressHandler)(void *context, LogProgress progress);

/* Reads to the end or, when following, as far as there is anything for now. */
bool loading_read(LogSet *logs, bool following, ProgressHandler handler, void *context,
                  Error *error);
/* A system from what has been read so far; NULL on error. */
System *loading_snapshot(const Loading *loading, Error *error);
/* The same, but closes the logs first, which saves memory. */
System *loading_finish(Loading *loading, Error *error);
void loading_free(Loading *loading);

/* Whether the system lacks something that the look for drift needs of its logs. */
bool loading_must_read_again(const System *system);
/* Compares the parts of the logs. If reading them again fails, `drift` says why too. */
bool loading_find_drift(const Loading *loading, const System *system, const Settings *settings,
                        ProgressHandler handler, void *context, Drift *drift, Error *error);

#endif
