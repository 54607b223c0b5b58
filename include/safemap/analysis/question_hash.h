/* Tells whether two questions about logs are the same, across saving and reopening. */
#ifndef SAFEMAP_ANALYSIS_QUESTION_HASH_H
#define SAFEMAP_ANALYSIS_QUESTION_HASH_H

#include "safemap/solver/problem.h"

/* Of the samples, the states, the start, the policy, and the settings that the judged risk depends
   on. How the policy's rules are written makes no difference. */
uint64_t question_hash(const System *system, const Problem *problem);

#endif
