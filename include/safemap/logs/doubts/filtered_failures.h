/* Notices when `where` drops the failures of episodes that it keeps. */
#ifndef SAFEMAP_LOGS_DOUBTS_FILTERED_FAILURES_H
#define SAFEMAP_LOGS_DOUBTS_FILTERED_FAILURES_H

#include "safemap/logs/row_decoder.h"

/* Episodes, times and values are known by their hashes. */
typedef struct {
    uint64_t episode, time;
    uint64_t values; /* of the columns that `where` reads */
    int file;
    long line;
} FilteredRow;

/* A zeroed record is empty. */
typedef struct {
    KeyIndex kept_episodes, kept_times;
    ARRAY(FilteredRow) failures;
    KeyIndex series;           /* the distinct episodes and values among filtered rows, */
    ARRAY(FilteredRow) firsts; /* and the first row of each */
    int clock_file, clock; /* the column of times, and the file, plus 1, that it was found for */
} FilteredFailures;

/* Takes every sound row, kept or not. */
void filtered_failures_note(FilteredFailures *filtered, RowDecoder *decoder,
                            const RowTester *tester, const TestedRow *row);
void filtered_failures_judge(const FilteredFailures *filtered, LogData *data);
void filtered_failures_free(FilteredFailures *filtered);

#endif
