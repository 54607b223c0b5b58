/* All that reading the logs has produced. */
#ifndef SAFEMAP_LOGS_LOG_DATA_H
#define SAFEMAP_LOGS_LOG_DATA_H

#include "safemap/base/names.h"
#include "safemap/logs/hiding.h"
#include "safemap/logs/log_format.h"
#include "safemap/logs/log_parts.h"
#include "safemap/logs/signs.h"
#include "safemap/logs/spacing.h"
#include "safemap/logs/trails.h"
#include "safemap/table/table.h"

enum { MOST_PROBLEMS = 100000, MOST_SET_ASIDE = 1000000 };

/* In the state column of counts, these mark an episode's first state and a doubt about the logs. */
#define FIRST_STATE_MARK "<first state>"
#define DOUBT_MARK "<doubt>"

/* A row that was left out. */
typedef struct {
    int file;
    long line;
    NoSample reason;
    int state;   /* that the lost step left, or UNKNOWN; if it is terminal, nothing was lost */
    char *cause; /* NULL for a row that the recipe set aside */
} LogProblem;

/* The episodes that start in one state. */
typedef struct {
    int64_t count;
    int file;
    long line; /* of the first */
} Openings;

typedef struct {
    LogSpec spec; /* with the file's full path */
    int source;   /* numbers the distinct files: two recipes may read one */
    Layout layout;
    LogFormat format;
    char *encoding; /* NULL until its header has been read */
    long lines;
    long unended_line; /* as in Table */
    Fingerprint fingerprint;
    unsigned held; /* the RowTests that held on some row, a bit each */
    int restarts;  /* times that it was truncated or replaced while it was followed */
    bool has_samples;
    bool month_first; /* its dates were read so */
    bool legacy_text; /* some name was Windows-1252 */
    LineSet shown;    /* under a hold-out, the lines that tell nothing of a hidden episode */
    LineSet withheld; /* and those that give a sample to the hidden episodes alone */
} LogFile;

typedef struct LogData {
    Names states, actions;
    Tally tally;
    Trails trails;  /* of the tally's samples, if their order was asked for */
    LogParts parts; /* where they lay, if that was asked for */
    Tally earlier;  /* in a snapshot of followed logs, the tally as it was some time ago */
    ARRAY(LogProblem) problems;  /* the first MOST_PROBLEMS */
    ARRAY(LogProblem) set_aside; /* the first MOST_SET_ASIDE repeats and resets */
    ARRAY(LogFile) files;
    int sources;
    ARRAY(Openings) openings; /* by state, as far as any has some */
    Spacing spacing;          /* of the steps that are one row each */
    Signs signs;
    bool kept_steps, linked_transitions;
    Hiding hiding;
    /* The tally, trails, openings and problems of the episodes that a hold-out hides. They are in
       none of the fields above. NULL without a hold-out, or without episodes. */
    struct LogData *hidden;
} LogData;

void log_data_add_problem(LogData *data, LogProblem problem, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* For problems by file and line. */
int log_problem_order(const void *a, const void *b);
Place log_data_place(const LogData *data, int file, long line);
/* The two share their tallies until either changes. */
void log_data_copy(LogData *copy, LogData *data);
/* Only the names, the files and what was noticed in reading them; `copy` has none of those yet. */
void log_data_copy_reading(LogData *copy, const LogData *data);
/* "UTF-8, comma-separated, header on line 1". */
void log_file_describe(const LogFile *file, Text *description);
void log_file_free(LogFile *file);
void log_data_free(LogData *data);

#endif
