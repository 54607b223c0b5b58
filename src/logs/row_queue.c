#include "safemap/logs/row_queue.h"

void row_queue_flush(RowQueue *queue, const LogSink *sink) {
    const QueuedRow *end = queue->rows + queue->count;
    for (const QueuedRow *row = queue->rows; row < end; row++)
        tally_expect(&sink->data->tally, row->event);
    for (const QueuedRow *row = queue->rows; row < end; row++)
        log_sink_add(sink, row->event, (Amount){row->count, 1}, row->line);
    queue->count = 0;
}
