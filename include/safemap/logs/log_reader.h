/* Reads one log, a block at a time, into a sink. */
#ifndef SAFEMAP_LOGS_LOG_READER_H
#define SAFEMAP_LOGS_LOG_READER_H

#include "safemap/logs/episodes.h"
#include "safemap/logs/lanes.h"

typedef struct {
    LogSink sink;
    Table table;
    RowDecoder decoder;
    Episodes episodes;
    Lanes lanes;
    long last_line; /* of the last row of a file of one column */
    long cut_lines; /* lost so far to the file starting afresh */
    Error *error;
} LogReader;

/* The reader must stay where it is, and be closed even if this fails. */
bool log_reader_open(LogReader *reader, LogSink sink, Error *error);
ReadStatus log_reader_step(LogReader *reader, Error *error);
void log_reader_close(LogReader *reader);

#endif
