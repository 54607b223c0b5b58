/* Where a row's next state depends on the step before: drift that δ must cover. */
#ifndef SAFEMAP_ANALYSIS_MEMORY_EVIDENCE_H
#define SAFEMAP_ANALYSIS_MEMORY_EVIDENCE_H

#include "safemap/analysis/drift.h"

/* Adds the greatest finding of each row, if the logs have episodes. `settings` are resolved. */
void drift_add_memory(Drift *drift, const System *system, const Settings *settings);
/* The most drift that memory shows among the findings; 0 if it shows none. */
double drift_least_memory(const Drift *drift);

#endif
