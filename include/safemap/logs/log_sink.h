/* Where one file's samples go, and the account of its other rows. */
#ifndef SAFEMAP_LOGS_LOG_SINK_H
#define SAFEMAP_LOGS_LOG_SINK_H

#include "safemap/logs/log_data.h"
#include "safemap/model/model_file.h"

/* How to read. */
typedef struct {
    const Vocabulary *states, *actions;
    bool keep_steps, skip_bad_rows, follow;
    bool steps_if_timed;   /* they are then wanted only if some log has a time or a count column */
    bool link_transitions; /* into episodes, as their first states or their order are wanted */
    bool keep_order;       /* of the episodes' samples */
    bool keep_parts;       /* where the samples lay, to look for drift */
    long middle_line;      /* of the only file, if an earlier reading has found it */
    double holdout;        /* the share of the episodes to hide */
    int reloads;           /* as in Inputs */
} LogOptions;

typedef struct {
    LogData *data;
    const LogOptions *options;
    int file;
} LogSink;

static inline LogFile *log_sink_file(const LogSink *sink) {
    return &sink->data->files.items[sink->file];
}

static inline Place log_sink_place(const LogSink *sink, long line) {
    return log_data_place(sink->data, sink->file, line);
}

void log_sink_add(const LogSink *sink, Event event, Amount amount, long line);
/* Adds the samples of many lines at once. Under `keep_parts`, each line has a mark, whose position
   is in `samples` and whose offset is from `first_line`. */
void log_sink_merge(const LogSink *sink, const Tally *samples, const Marks *marks, long first_line);
/* The samples that are added between these two are one episode's, of which there are `count`
   alike. The hash is that of its name and ordinal. The count and the state may be UNKNOWN. */
void log_sink_begin_episode(const LogSink *sink, uint64_t hash, int state, int64_t count,
                            long line);
/* The same for an episode that is the whole of the logs. A hold-out hides its end. */
void log_sink_begin_only_episode(const LogSink *sink, uint64_t hash, int state, long line);
void log_sink_end_episode(const LogSink *sink);
/* Records that so many episodes start in the state, which may be UNKNOWN. */
void log_sink_open_episodes(const LogSink *sink, int state, int64_t count, long line);
/* Records a row that gives no sample, for the reason in `event.next`. It stood for `count`, which
   may be UNKNOWN. Unless `cause` is NULL, it is listed as a problem. */
void log_sink_lose(const LogSink *sink, Event event, int64_t count, long line, const char *cause);
/* Records a row that the recipe leaves out. */
void log_sink_set_aside(const LogSink *sink, NoSample reason, long line);
/* Records a bad row. False, with the error set, unless bad rows are skipped. */
bool log_sink_add_bad(const LogSink *sink, Event event, long line, const char *cause, Error *error);
/* The id of UNSAFE_STATE or GOAL_STATE. */
int log_sink_terminal(const LogSink *sink, StateKind kind);

#endif
