/* Whether the logs on disk are still the ones that a system was built from. */
#ifndef SAFEMAP_WORKSPACE_LOG_ROLL_H
#define SAFEMAP_WORKSPACE_LOG_ROLL_H

#include "safemap/system/system.h"

/* A sentence on a log that is gone, or on a new one that a pattern matches; NULL if there is none.
 */
char *log_roll_call(const System *system);

#endif
