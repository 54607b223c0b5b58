/* What the system can tell of changes to files without being asked. Only Linux is listened to. */
#ifndef SAFEMAP_WORKSPACE_NOTIFIER_H
#define SAFEMAP_WORKSPACE_NOTIFIER_H

#include <stdbool.h>

/* A descriptor that is readable when there is news, or -1. */
int notifier_open(void);
/* Tells of files that come, go or are finished in the path's folder. With `writes`, also of the
   next write to the file itself. False if a change could go untold, as one made on another machine.
 */
bool notifier_add(int notifier, const char *path, bool writes);

typedef struct {
    bool any;
    bool finished; /* some file was closed after writing, or moved into place */
} Notices;

Notices notifier_take(int notifier);

#endif
