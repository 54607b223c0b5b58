/* The user's state folder, where each running application keeps one record of its unsaved work.
   The application holds a lock on its record, so a record without a lock was left behind. */
#ifndef SAFEMAP_WORKSPACE_STATE_FOLDER_H
#define SAFEMAP_WORKSPACE_STATE_FOLDER_H

#include "safemap/settings/inputs.h"

#include <time.h>

/* A zeroed one holds nothing. */
typedef struct {
    char *path;
    int lock;
} HeldRecord;

typedef struct {
    char *path;
    struct timespec written;
} LeftRecord;

typedef ARRAY(LeftRecord) LeftRecords;

/* The same for the same files, from whichever folder they are named. All pipes are alike. */
char *state_key(const Inputs *inputs);
/* A name that no other record has. It is found by each key; the first is that of its own files. */
char *state_name(const Strings *keys);
bool state_is_own_key(const char *path, const char *key);

/* Adds those left behind for the key, the newest first. Returns how many more are held. */
int state_find(const char *key, LeftRecords *found);
void state_free_found(LeftRecords *found);
/* Fails if another application has taken it first. */
bool state_claim(const char *path, HeldRecord *held, Error *error);
/* Puts the text in the place of the held record, whole or not at all, and waits for the disk. */
bool state_write(const char *name, const char *text, HeldRecord *held, Error *error);
void state_release(HeldRecord *held);
void state_remove(HeldRecord *held);
/* Removes the records left behind that are very old, or too many. */
void state_prune(void);

#endif
