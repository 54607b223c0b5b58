/* The policy and the worst case as CSV tables that a model file can name. Risks must be solved. */
#ifndef SAFEMAP_EXCHANGE_TABLES_H
#define SAFEMAP_EXCHANGE_TABLES_H

#include "safemap/exchange/export_progress.h"
#include "safemap/solver/risks.h"

#include <stdio.h>

/* time,state,action,probability. Fails if no cell has a choice. */
bool export_policy(FILE *out, const Problem *problem, const Risks *risks, ExportProgress *progress,
                   Error *error);
/* time,state,next_state,probability: a chain whose risks at δ = 0 are these. */
void export_worst_case(FILE *out, const Problem *problem, const Risks *risks,
                       ExportProgress *progress);

#endif
