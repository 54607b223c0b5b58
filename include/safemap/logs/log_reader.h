/* Reads one log, a block at a time, and leads each row through the stages. */
#ifndef SAFEMAP_LOGS_LOG_READER_H
#define SAFEMAP_LOGS_LOG_READER_H

#include "safemap/logs/doubts/filtered_failures.h"
#include "safemap/logs/doubts/row_sample.h"
#include "safemap/logs/lanes.h"
#include "safemap/logs/row_queue.h"
#include "safemap/logs/shapes.h"

/* What the files whose episodes go on from one to the next have in common. Zeroed, it is empty. */
typedef struct {
    Episodes episodes;
    KeyIndex rows_seen; /* hashes, under `distinct` */
    FilteredFailures filtered;
} RowPool;

void row_pool_free(RowPool *pool);

typedef struct {
    LogSink sink;
    Table table;
    const ShapeClass *shape; /* NULL until the header has been read */
    RowTester tester;
    Intake intake;
    RowPool own, *shared, *pool;
    RowSample *sample;   /* may be NULL */
    bool counts_plainly; /* a row whose names are known can go straight into the tally */
    Lanes lanes;
    RowQueue queue;
    long last_line; /* of the last row of a file of one column */
    long cut_lines; /* lost so far to the file starting afresh */
    int lost_writers;
    long mishaps; /* changes to a followed file that a count of its lines would not show */
    Error *error;
} LogReader;

/* `shared` is for recipes with `across_files`. `sample`, unless NULL, takes the first rows. The
   reader must stay where it is, and be closed even if this fails. */
bool log_reader_open(LogReader *reader, LogSink sink, RowPool *shared, RowSample *sample,
                     Error *error);
ReadStatus log_reader_step(LogReader *reader, Error *error);
/* Adds to `data` what could not be counted row by row. It can be done again after more rows. */
bool log_reader_count_rest(const LogReader *reader, LogData *data, SplitEpisodes *splits,
                           Error *error);
/* The same for the rows of a pool. */
bool row_pool_count(const RowPool *pool, const LogSink *sink, SplitEpisodes *splits, Error *error);
void log_reader_close(LogReader *reader);

#endif
