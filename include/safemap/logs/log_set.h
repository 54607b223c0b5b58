/* Reads all of a model's logs: a resumable job. */
#ifndef SAFEMAP_LOGS_LOG_SET_H
#define SAFEMAP_LOGS_LOG_SET_H

#include "safemap/logs/log_sink.h"
#include "safemap/table/source.h"

typedef struct LogSet LogSet;

/* `files` are expanded specs. Keeps copies of them and of the options' vocabularies. */
LogSet *log_set_open(const LogSpecs *files, const LogOptions *options);
/* Reads a block. READ_WAIT: a pipe is silent, or the followed files have been read to their ends.
 */
ReadStatus log_set_step(LogSet *set, Error *error);

typedef struct {
    const char *file;
    double share;  /* of all the files; -1 if unknown */
    int64_t lines; /* never falls, and grows with every change to what was read */
} LogProgress;

LogProgress log_set_progress(const LogSet *set);
/* What has been read so far. `states` are the model's as they are now, by which the first rows are
   judged. `data` must be freed even if this fails. */
bool log_set_snapshot(LogSet *set, const Vocabulary *states, LogData *data, Error *error);
/* Whether opening these files with these options would read the same. */
bool log_set_matches(const LogSet *set, const LogSpecs *files, const LogOptions *options);
void log_set_close(LogSet *set);

#endif
