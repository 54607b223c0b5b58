/* Steps as lengths of time, in the logs' own units. */
#ifndef SAFEMAP_WORDS_TIME_UNIT_H
#define SAFEMAP_WORDS_TIME_UNIT_H

#include "safemap/system/system.h"

typedef struct {
    Length length;      /* its unit is "step" unless every step of the logs spans the same time */
    const char *column; /* whose bare numbers the length is in, if it has no unit */
} TimeUnit;

typedef struct {
    char text[160];
} TimeText;

TimeUnit time_unit_of(const System *system, const Settings *settings);
/* Whether there is a horizon, and the time that is left of it can be told in more than steps. */
bool time_unit_counts_down(const TimeUnit *unit, const Settings *settings);
/* "90 days", "3 steps" or "90 units of Tstart". */
TimeText time_unit_span(const TimeUnit *unit, int steps);
/* "days", "steps" or "Tstart". */
TimeText time_unit_name(const TimeUnit *unit);

#endif
