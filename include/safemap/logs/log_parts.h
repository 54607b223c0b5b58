/* Where in the logs each sample lay, so that their parts can be compared without a second reading.
   A part is a file or, if there are many, a group of files that follow each other. */
#ifndef SAFEMAP_LOGS_LOG_PARTS_H
#define SAFEMAP_LOGS_LOG_PARTS_H

#include "safemap/logs/stretches.h"

enum { MOST_PARTS = 16 };

typedef struct {
    Stretches last;   /* the samples of the part's last file */
    Stretches others; /* of the files before it, as if all were on line 0 */
    /* In place of `last`, for the steps that the log's end cut short. Of those only the ones into a
       terminal state are counted, so they would pass for a recent change. */
    Stretches cut_short;
} LogPart;

/* Zeroed, it is empty, and notes nothing. */
typedef struct {
    ARRAY(LogPart) list;
    bool cutting_short; /* such are the samples that now come */
    /* The stretches cut a long file only roughly. If the middle of an only file is known before its
       samples come, those from that line on are kept here too. */
    long middle_line; /* 0 if it is not known */
    Stretches second_half;
    Ints scratch;
} LogParts;

struct LogData;

/* Makes the data's parts, once it has its files. */
void log_parts_begin(struct LogData *data, long middle_line);
/* The line on which the second half of the first file's rows begins. */
long log_parts_middle_line(const struct LogData *data);
/* Whether the number of lines of the first file would still be of use. */
bool log_parts_want_length(const struct LogData *data);
void log_parts_take_length(struct LogData *data, long lines);
int log_parts_of_source(const struct LogData *data, int source);
bool log_parts_is_last_source(const struct LogData *data, int source);
/* `position` is that of a sample in the data's tally. */
void log_parts_note(struct LogData *data, int file, size_t position, int64_t samples, long line);
void log_parts_copy(LogParts *copy, const LogParts *parts);
void log_parts_free(LogParts *parts);

#endif
