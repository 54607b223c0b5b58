/* Writes the record of unsaved work on a thread of its own, so that no key waits for the disk. */
#ifndef SAFEMAP_WORKSPACE_RECORD_THREAD_H
#define SAFEMAP_WORKSPACE_RECORD_THREAD_H

#include "safemap/workspace/state_folder.h"
#include "safemap/workspace/work_record.h"

typedef struct RecordThread RecordThread;

/* The thread itself starts with the first request. */
RecordThread *record_thread_new(void);
/* Takes over the snapshot, which replaces any that is still waiting; NULL removes the record. It
   also takes over what `outdated` holds, and removes that once the request has been met. */
void record_thread_request(RecordThread *thread, const char *name, WorkSnapshot *snapshot,
                           HeldRecord *outdated);
/* Whether a request has yet to be met. If not, `failure` says why the last one failed, or is empty.
 */
bool record_thread_is_busy(RecordThread *thread, Error *failure);
/* Gives the last request a moment. True if the latest work is then in a record. */
bool record_thread_stop(RecordThread *thread);

#endif
