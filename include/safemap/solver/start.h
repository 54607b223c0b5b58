/* The risk of a run from the start. */
#ifndef SAFEMAP_SOLVER_START_H
#define SAFEMAP_SOLVER_START_H

#include "safemap/solver/risks.h"

/* NAN without a start distribution. A logged start is one more row of samples, with sampling error
   and no drift. */
double risks_from_start(const Risks *risks, const Problem *problem);

#endif
