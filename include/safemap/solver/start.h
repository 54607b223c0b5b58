/* The risk of a run from the start. */
#ifndef SAFEMAP_SOLVER_START_H
#define SAFEMAP_SOLVER_START_H

#include "safemap/solver/risks.h"

/* NAN without a start distribution. A logged start is one more row of samples, with sampling error
   and no drift. An open start has the risk of its worst state, in either case. */
double risks_from_start(const Risks *risks, const Problem *problem);

/* The slot of the riskiest of the start's states. */
int risks_worst_start(const Risks *risks, const Model *model);

#endif
