/* The numbers, dates and times that put an episode's rows in order. */
#ifndef SAFEMAP_TABLE_MOMENT_H
#define SAFEMAP_TABLE_MOMENT_H

#include "safemap/table/calendar.h"

typedef enum { MOMENT_NUMBER, MOMENT_DATE, MOMENT_TIME_OF_DAY } MomentKind;

typedef struct {
    MomentKind kind;
    long double value; /* seconds for dates and times; day first where that reading exists */
    /* For 01/02/2024 and the like: which readings are real dates, and how many days later the
       month-first one is. Both are true, with no shift, for every other spelling. */
    bool day_first, month_first;
    int month_first_shift;
    int zone_seconds; /* what the local clock is ahead of `value` */
} Moment;

bool moment_parse(const char *field, char separator, Moment *moment);
/* The same, but digits alone are a date: 2030, 203011, 2030045, 20301115, that with a time of day,
   or the seconds, or their thousandths and so on, since 1970. */
bool moment_parse_as_time(const char *field, char separator, Moment *moment);

#endif
