/* How far an export has come. Another thread may read it, and call the export off. */
#ifndef SAFEMAP_EXCHANGE_EXPORT_PROGRESS_H
#define SAFEMAP_EXCHANGE_EXPORT_PROGRESS_H

#include <stdatomic.h>
#include <stdbool.h>

typedef struct {
    _Atomic(const char *) stage; /* in a word or two */
    atomic_int percent;          /* of that stage */
    atomic_bool cancelled;
} ExportProgress;

/* Records the share that is done. False if the export has been called off. */
static inline bool export_goes_on(ExportProgress *progress, const char *stage, double share) {
    atomic_store_explicit(&progress->stage, stage, memory_order_relaxed);
    atomic_store_explicit(&progress->percent, (int)(100 * share), memory_order_relaxed);
    return !progress->cancelled;
}

#endif
