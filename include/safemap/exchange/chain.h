/* The interval chain, unrolled over time, whose bounded Pmax of reaching `unsafe` is the risk,
   in the formats of PRISM and Storm. Risks must be solved.

   With H living states and horizon T, cell (t, x) is state t·H + x. Then come one unsafe state,
   one goal state, one for runs that outlive the horizon and, if the start risk is judged, one
   that leads to the start distribution in an extra step. */
#ifndef SAFEMAP_EXCHANGE_CHAIN_H
#define SAFEMAP_EXCHANGE_CHAIN_H

#include "safemap/exchange/export_progress.h"
#include "safemap/solver/risks.h"

#include <stdio.h>

void export_prism(FILE *transitions, FILE *labels, const Problem *problem, const Risks *risks,
                  ExportProgress *progress);
void export_drn(FILE *out, const Problem *problem, const Risks *risks, ExportProgress *progress);
/* The property whose value is the judged risk. */
char *export_property(const Problem *problem);

#endif
