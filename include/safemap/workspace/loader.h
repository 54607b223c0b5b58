/* Loads on a thread of its own, so that neither a slow disk nor a silent pipe can hold up the
   screen. It shares nothing with its user but the finished, unchanging systems that it hands over.
 */
#ifndef SAFEMAP_WORKSPACE_LOADER_H
#define SAFEMAP_WORKSPACE_LOADER_H

#include "safemap/analysis/evidence.h"
#include "safemap/workspace/loading.h"

typedef struct Loader Loader;

/* The start of the first log, known before it has been read or even understood. */
typedef struct {
    LogFile file;
    bool understood;
} Preview;

/* What has happened since the last look. Its pointers, where not NULL, are the caller's to free. */
typedef struct {
    int request; /* that `system` or `failed` answers */
    System *system;
    bool failed;
    Error error;
    Preview *preview;
    Evidence *evidence;
    const System *evidence_of;
    char file[120];
    double share;
    int64_t lines;
} LoaderNews;

Loader *loader_start(void);
/* Readable when there is news. */
int loader_descriptor(const Loader *loader);
/* Drops the load under way. Returns the request's number. */
int loader_request(Loader *loader, const Inputs *inputs);
/* For the system last handed over. */
void loader_request_evidence(Loader *loader, System *system, const Settings *settings);
/* While held, a followed log is read but not handed over. */
void loader_hold_updates(Loader *loader, bool holding);
void loader_cancel(Loader *loader);
void loader_take_news(Loader *loader, LoaderNews *news);
/* Gives the thread a moment to finish; one that is stuck in a read is left to end with the process.
 */
void loader_stop(Loader *loader);
void preview_free(Preview *preview);

#endif
