/* Notices when the model's files change, without waking while they do not. */
#ifndef SAFEMAP_WORKSPACE_WATCH_H
#define SAFEMAP_WORKSPACE_WATCH_H

#include "safemap/base/text.h"

typedef struct {
    int descriptor; /* readable when something may have changed; -1 where the system cannot tell */
    Strings paths;
    char *state;
} Watch;

void watch_init(Watch *watch);
/* Watches these files, as they are now, in place of the earlier ones. */
void watch_set(Watch *watch, const Strings *paths);
/* Whether any differs from when it was last asked. */
bool watch_changed(Watch *watch);
void watch_free(Watch *watch);

#endif
