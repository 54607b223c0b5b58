/* Reading and writing numbers. Nothing here depends on the locale. */
#ifndef SAFEMAP_BASE_NUMBER_H
#define SAFEMAP_BASE_NUMBER_H

#include <stdbool.h>
#include <stdint.h>

/* A finite decimal such as -2.5e-1, and nothing else: no hex, inf or nan. */
bool number_parse(const char *text, long double *value);
/* A whole number within [low, high]; 3.0 and 1e+05 are whole. */
bool number_parse_whole(const char *text, int64_t low, int64_t high, int64_t *value);
/* A decimal, a fraction such as 1/4 or a percentage; the range is not checked. */
bool number_parse_share(const char *text, double *value);

/* Returned by value, so that several can appear in one call of printf. */
typedef struct {
    char text[40];
} Digits;

/* The shortest form that reads back as the same double. */
Digits number_exact(double value);
/* 950, 12.3k, 30.0M. */
Digits number_compact(double value);
/* 2,846. */
Digits number_grouped(double value);
/* Four places, but never 0 or 1 for a value in between. */
Digits number_risk(double risk);
/* As number_risk, with as many more places as it takes to show which side of `mark` it is on. */
Digits number_risk_beside(double risk, double mark);

#endif
