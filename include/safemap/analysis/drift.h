/* Where parts of the logs differ from each other: a lower limit on the drift. */
#ifndef SAFEMAP_ANALYSIS_DRIFT_H
#define SAFEMAP_ANALYSIS_DRIFT_H

#include "safemap/analysis/findings.h"
#include "safemap/logs/log_sink.h"

typedef struct {
    Findings findings;
    Strings part_names;
    bool between_files;
    char *failure; /* why drift could not be looked for; NULL if it could */
} Drift;

/* Why the logs' parts can show no drift; NULL if they might. */
const char *drift_obstacle(const LogData *logs);
/* Whether the logs may be totals by step, which are seen to be totals only with their steps. */
bool drift_needs_steps(const LogData *logs);
/* Whether a second reading, told the middle line, would cut the only file more exactly. */
bool drift_halves_are_rough(const LogData *logs);
/* Compares each file with the others, or one file's halves, and the last rows of each with the
   rest. The logs must have been read with `keep_parts`; `settings` are resolved. */
Drift drift_between_parts(const System *system, const Settings *settings);
/* The same for another reading of the system's logs. */
Drift drift_in_second_reading(const System *system, const Settings *settings, const LogData *logs,
                              bool following);
/* Between the earlier rows of followed logs and those that came since. It covers rows that rotation
   has taken away. */
Drift drift_while_following(const System *system, const Settings *settings);
Drift drift_unavailable(const char *reason);

/* 0 if none shows, and NAN if it could not be looked for. */
double drift_least(const Drift *drift);
/* Keeps whichever shows more, and empties the other. */
void drift_keep_greater(Drift *kept, Drift *other);
void drift_free(Drift *drift);

#endif
