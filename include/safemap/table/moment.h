/* The numbers, dates and times that put an episode's rows in order. */
#ifndef SAFEMAP_TABLE_MOMENT_H
#define SAFEMAP_TABLE_MOMENT_H

#include <stdbool.h>

typedef enum { MOMENT_NUMBER, MOMENT_DATE, MOMENT_TIME_OF_DAY } MomentKind;

typedef struct {
    MomentKind kind;
    long double value; /* seconds for dates and times; day first where that reading exists */
    /* For 01/02/2024 and the like: which readings are real dates, and how many days later the
       month-first one is. Both are true, with no shift, for every other spelling. */
    bool day_first, month_first;
    int month_first_shift;
} Moment;

enum { SECONDS_A_DAY = 86400 };

bool moment_parse(const char *field, char separator, Moment *moment);

#endif
