/* What became of one row of a log, in words. */
#ifndef SAFEMAP_WORDS_DESCRIBE_ROW_H
#define SAFEMAP_WORDS_DESCRIBE_ROW_H

#include "safemap/logs/browser.h"
#include "safemap/system/system.h"

typedef enum { ROW_USED, ROW_SET_ASIDE, ROW_FAULTY } RowStanding;

typedef struct {
    RowStanding standing;
    char became[200]; /* its state or its step, or in a word why it was left out */
    const char *why;  /* in full, if it was; else NULL */
} RowOutcome;

/* The system may be NULL while the logs are being read. */
RowOutcome describe_row(const System *system, int file, const Browser *browser,
                        const StoredRecord *row);

#endif
