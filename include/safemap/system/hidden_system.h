/* Builds the system of the visible episodes together with that of the hidden ones. */
#ifndef SAFEMAP_SYSTEM_HIDDEN_SYSTEM_H
#define SAFEMAP_SYSTEM_HIDDEN_SYSTEM_H

#include "safemap/system/system.h"

/* As system_build, and fills System.hidden if the logs have hidden episodes. */
System *system_build_with_hidden(const ModelFile *file, LogData *logs, Dynamics dynamics, bool both,
                                 Error *error);
/* Whether `now` hides a row that `before` showed, as it may when the logs are read differently. */
bool system_hides_seen_rows(const System *before, const System *now);

#endif
