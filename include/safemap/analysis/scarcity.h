/* The cells whose lack of data costs most: a resumable job. A cell's cost is what sampling error
   adds to its own step, plus the weight of its actions without data. When the start risk is
   judged, that is multiplied by the probability of being there. */
#ifndef SAFEMAP_ANALYSIS_SCARCITY_H
#define SAFEMAP_ANALYSIS_SCARCITY_H

#include "safemap/analysis/flow.h"

enum { MOST_SCARCE = 40 };

typedef struct {
    Cell cell; /* with pooled steps, the costliest of the state's */
    double samples, cost;
} Scarce;

/* A zeroed job is idle. */
typedef struct {
    ARRAY(Scarce) cells; /* the result, costliest first */
    const Problem *problem;
    const Risks *risks;
    Problem plain;
    Flow flow;
    Backup backup;
    int64_t visited;
} Scarcity;

/* For source logs, with solved risks. */
void scarcity_start(Scarcity *scarcity, const Problem *problem, const Risks *risks);
bool scarcity_run(Scarcity *scarcity, Deadline deadline);
void scarcity_free(Scarcity *scarcity);

/* The samples behind a cell's policy, and the mass that their error adds (1 without any). */
typedef struct {
    double samples, margin;
} CellData;

CellData scarcity_of_cell(const Problem *problem, Cell cell, Parts *scratch);

#endif
