/* An export on a thread of its own. It works on a copy of the question, and shares only the
   unchanging system with the workspace that asked. */
#ifndef SAFEMAP_OUTPUT_EXPORT_THREAD_H
#define SAFEMAP_OUTPUT_EXPORT_THREAD_H

#include "safemap/output/export.h"

typedef struct ExportThread ExportThread;

/* Copies the question as it is now. Nothing runs yet. */
ExportThread *export_thread_new(const Workspace *workspace, ExportKind kind, const char *path,
                                StateOrder order);
/* Copies the evidence, which may be NULL. If there can be no thread, it is done, and has failed. */
void export_thread_start(ExportThread *thread, const Evidence *evidence);
ExportProgress *export_thread_progress(ExportThread *thread);
bool export_thread_is_done(const ExportThread *thread);
/* Calls off what is left to do, waits for the thread and frees it. True if the file was written,
   and the hints are then added to `hints`. */
bool export_thread_end(ExportThread *thread, Strings *hints, Error *error);

#endif
