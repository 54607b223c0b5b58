/* Where parts of the logs differ from each other: a lower limit on the drift. */
#ifndef SAFEMAP_ANALYSIS_DRIFT_H
#define SAFEMAP_ANALYSIS_DRIFT_H

#include "safemap/analysis/findings.h"
#include "safemap/logs/log_sink.h"

typedef struct {
    Findings findings;
    Strings part_names;
    char *failure; /* why drift could not be looked for; NULL if it could */
} Drift;

/* Why a second reading could show no drift; NULL if it might. */
const char *drift_obstacle(const LogData *logs);
/* How to read the logs again: sets the options' parts. */
void drift_plan(const System *system, LogOptions *options);
/* `split` is that second reading; `settings` are resolved. */
Drift drift_between_parts(const System *system, const Settings *settings, const LogData *split,
                          const LogOptions *options);
/* Between the earlier rows of followed logs and those that came since. It needs no second reading,
   so it covers rows that rotation has taken away. */
Drift drift_while_following(const System *system, const Settings *settings);
Drift drift_unavailable(const char *reason);

/* 0 if none shows, and NAN if it could not be looked for. */
double drift_least(const Drift *drift);
/* Keeps whichever shows more, and empties the other. */
void drift_keep_greater(Drift *kept, Drift *other);
void drift_free(Drift *drift);

#endif
