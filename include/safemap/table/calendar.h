/* Dates by the Gregorian calendar, and lengths of time. */
#ifndef SAFEMAP_TABLE_CALENDAR_H
#define SAFEMAP_TABLE_CALENDAR_H

#include "safemap/base/number.h"

enum {
    SECONDS_A_DAY = 86400,
    SECONDS_A_WEEK = 7 * SECONDS_A_DAY,
    SECONDS_A_MONTH = 2629746 /* on average */
};

typedef struct {
    int year, month, day;
} Date;

/* 1 January of the year 1, a Monday, is day 1. False if there is no such date. */
bool calendar_day_number(Date date, int *day_number);
Date calendar_date(int day_number);
/* These take seconds since day 0. A day that the later month lacks becomes its last; with
   `month_end`, every day does. */
long double calendar_add_months(long double seconds, int64_t months, bool month_end);
bool calendar_is_month_end(long double seconds);

/* A zeroed length is none. */
typedef struct {
    double amount;
    const char *unit; /* in the singular; NULL for a bare number */
    double size;      /* in seconds if there is a unit, with months at their mean length */
    int months;       /* 0 unless it is a whole number of them */
} Length;

/* "30", "6 hours", "3 months", "1y". False unless it is positive. */
bool length_parse(const char *text, Length *length);
/* As length_parse takes it, `times` over. */
Digits length_text(const Length *length, double times);
/* "1.5 hours", in the unit that suits. */
Digits duration_text(double seconds);

#endif
