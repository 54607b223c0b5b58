/* Loads on a thread of its own, so that neither a slow disk nor a silent pipe can hold up the
   screen. It shares nothing with its user but the finished, unchanging systems that it hands over.
 */
#ifndef SAFEMAP_WORKSPACE_LOAD_THREAD_H
#define SAFEMAP_WORKSPACE_LOAD_THREAD_H

#include "safemap/analysis/evidence.h"
#include "safemap/workspace/loading.h"

typedef struct LoadThread LoadThread;

/* The start of the first log, known before it has been read or even understood. */
typedef struct {
    LogFile file;
    bool understood;
    bool has_holdout; /* so that its rows must not be shown yet */
} Preview;

/* What has happened since the last look. Its pointers, where not NULL, are the caller's to free. */
typedef struct {
    int request; /* that `system` or `failed` answers */
    System *system;
    uint64_t log_stamp; /* as watch_stamp gave it before its logs were read */
    bool failed;
    Error error;
    Preview *preview;
    Evidence *evidence;
    const System *evidence_of;
    char file[120];
    double share;
    int64_t lines;
} LoadNews;

LoadThread *load_thread_start(void);
/* Readable when there is news. */
int load_thread_descriptor(const LoadThread *load_thread);
/* Drops the load under way. Returns the request's number. */
int load_thread_request(LoadThread *load_thread, const Inputs *inputs);
/* For the system last handed over. */
void load_thread_request_evidence(LoadThread *load_thread, System *system,
                                  const Settings *settings);
/* While held, a followed log is read but not handed over. */
void load_thread_hold_updates(LoadThread *load_thread, bool holding);
void load_thread_cancel(LoadThread *load_thread);
void load_thread_take_news(LoadThread *load_thread, LoadNews *news);
/* Gives the thread a moment to finish; one that is stuck in a read is left to end with the process.
 */
void load_thread_stop(LoadThread *load_thread);
void preview_free(Preview *preview);

#endif
