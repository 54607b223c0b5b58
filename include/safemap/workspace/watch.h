/* Notices when files change, without waking while they do not. */
#ifndef SAFEMAP_WORKSPACE_WATCH_H
#define SAFEMAP_WORKSPACE_WATCH_H

#include "safemap/base/text.h"

#include <time.h>

typedef enum { WATCH_MODEL, WATCH_LOGS, WATCH_GROUPS } WatchGroup;

typedef struct {
    int descriptor; /* readable when something may have changed; -1 where the system cannot tell */
    Strings paths[WATCH_GROUPS];
    char *state[WATCH_GROUPS];
} Watch;

void watch_init(Watch *watch);
/* Watches these files in place of the group's earlier ones. One written after `read_at` counts as
 * changed. */
void watch_set(Watch *watch, WatchGroup group, const Strings *paths, struct timespec read_at);
/* The groups, as bits, in which a file differs from when this was last asked. */
unsigned watch_changes(Watch *watch);
/* Whether there are files to watch, but no descriptor to tell of their changes. */
bool watch_needs_asking(const Watch *watch);
void watch_free(Watch *watch);

#endif
