/* Holds a few sound transitions back, while the processor fetches their places in a large tally. */
#ifndef SAFEMAP_LOGS_ROW_QUEUE_H
#define SAFEMAP_LOGS_ROW_QUEUE_H

#include "safemap/logs/log_sink.h"

enum { QUEUED_ROWS = 64 };

typedef struct {
    Event event;
    int64_t count;
    long line;
} QueuedRow;

/* Zeroed, it is empty. */
typedef struct {
    QueuedRow rows[QUEUED_ROWS];
    int count;
} RowQueue;

/* Adds the rows to the sink. This must come before anything else is added to it. */
void row_queue_flush(RowQueue *queue, const LogSink *sink);

static inline void row_queue_add(RowQueue *queue, const LogSink *sink, QueuedRow row) {
    queue->rows[queue->count++] = row;
    if (queue->count == QUEUED_ROWS)
        row_queue_flush(queue, sink);
}

#endif
