/* All that reading the logs has produced. */
#ifndef SAFEMAP_LOGS_LOG_DATA_H
#define SAFEMAP_LOGS_LOG_DATA_H

#include "safemap/base/names.h"
#include "safemap/logs/log_format.h"
#include "safemap/logs/tally.h"
#include "safemap/model/model_file.h"

enum { MOST_PROBLEMS = 100000, MOST_PARTS = 16 };

typedef struct {
    int file;
    long line;
    NoSample reason;
    int state; /* that the lost step left, or UNKNOWN; if it is terminal, nothing was lost */
    char *cause;
} LogProblem;

/* The episodes that start in one state. */
typedef struct {
    int64_t count;
    int file;
    long line; /* of the first */
} Openings;

typedef struct {
    LogSpec spec; /* with the file's full path */
    Layout layout;
    LogFormat format;
    char *encoding;
    long lines;
    int restarts;     /* times that it was truncated or replaced while it was followed */
    bool month_first; /* its dates were read so */
    bool legacy_text; /* some name was Windows-1252 */
} LogFile;

typedef struct {
    Names states, actions;
    Tally tally;
    Tally parts[MOST_PARTS]; /* the samples again, if they were split for comparison */
    Tally earlier;           /* in a snapshot of followed logs, the tally as it was some time ago */
    ARRAY(LogProblem) problems; /* the first MOST_PROBLEMS */
    ARRAY(LogFile) files;
    ARRAY(Openings) openings; /* by state, as far as any has some */
    bool kept_steps;
} LogData;

void log_data_add_problem(LogData *data, LogProblem problem, const char *format, ...)
    PRINTF_LIKE(3, 4);
void log_data_copy(LogData *copy, const LogData *data);
void log_file_free(LogFile *file);
void log_data_free(LogData *data);

/* How to read. */
typedef struct {
    const Vocabulary *states, *actions;
    bool keep_steps, skip_bad_rows, follow;
    int parts;       /* 0, or how many groups of files to tally apart */
    long split_line; /* with one file, the line on which its second part starts */
    int reloads;     /* as in Inputs */
} LogOptions;

/* Where one file's rows go. */
typedef struct {
    LogData *data;
    const LogOptions *options;
    int file;
    int file_count;
} LogSink;

void log_sink_add(const LogSink *sink, Event event, Amount amount, long line);
/* Adds the samples of many lines at once, unless those lie in two parts. */
bool log_sink_merge(const LogSink *sink, const Tally *samples, long first_line, long lines);
/* Records that an episode starts in the state, which may be UNKNOWN. */
void log_sink_open_episode(const LogSink *sink, int state, long line);
/* Records a bad row. False, with the error set, unless bad rows are skipped. */
bool log_sink_add_bad(const LogSink *sink, Event event, long line, const char *cause, Error *error);

#endif
