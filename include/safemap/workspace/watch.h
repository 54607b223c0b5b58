/* Notices when files change. Where the system can tell of that, it does not wake while they do not.
 */
#ifndef SAFEMAP_WORKSPACE_WATCH_H
#define SAFEMAP_WORKSPACE_WATCH_H

#include "safemap/base/text.h"

#include <time.h>

typedef enum { WATCH_MODEL, WATCH_LOGS, WATCH_GROUPS } WatchGroup;

typedef struct {
    Strings paths;
    uint64_t stamp; /* of the files as they were last seen */
    bool unchecked; /* they may have changed before the watch began */
    bool untold;    /* a change may come without a notice */
} WatchedFiles;

typedef struct {
    int descriptor; /* readable when something may have changed; -1 where the system cannot tell */
    WatchedFiles groups[WATCH_GROUPS];
} Watch;

/* Differs whenever one of the files has been written, replaced or removed. */
uint64_t watch_stamp(const Strings *paths);

void watch_init(Watch *watch);
/* Each watches these files in place of the earlier ones. A model's files are known only once they
   are read, so one that was written after `read_at` counts as changed. */
void watch_model(Watch *watch, const Strings *paths, struct timespec read_at);
/* `stamp` is from before they were read. */
void watch_logs(Watch *watch, const Strings *paths, uint64_t stamp);
/* The groups, as bits, in which a file differs from when this was last asked. */
unsigned watch_changes(Watch *watch);
/* Whether some file can change without the descriptor telling of it. */
bool watch_needs_asking(const Watch *watch);
void watch_free(Watch *watch);

#endif
