/* The few edits to the policy that would lower the risk most: a resumable job. Every edit is
   scored by how often the worst case visits its cells times what it saves there; the best are
   then solved in full, so the risks given are exact. */
#ifndef SAFEMAP_ANALYSIS_ADVICE_H
#define SAFEMAP_ANALYSIS_ADVICE_H

#include "safemap/analysis/flow.h"
#include "safemap/base/key_index.h"
#include "safemap/solver/solver.h"

enum { MOST_ADVICE = 6 };

/* Always take `action` in that state at those steps. */
typedef struct {
    int slot, action;
    Span steps;
    double gain; /* the fall in risk, as far as it is known */
    double risk; /* after the edit */
} Edit;

/* A zeroed job is idle. */
typedef struct {
    ARRAY(Edit) edits; /* the result, best first */
    double risk;       /* now: from the start, or else of the worst cell */
    const System *system;
    Cell origin;
    Flow flow;
    Parts available;
    Backup trial;
    KeyIndex pairs;
    ARRAY(Edit) whole_state, one_cell; /* for each pair of state and action */
    size_t ranked, checked;            /* pairs, and then edits */
    bool solving;
    Rules policy;
    Timetable timetable;
    Solver solver;
} Advice;

void advice_start(Advice *advice, const System *system, const Problem *problem, const Risks *risks);
bool advice_run(Advice *advice, Deadline deadline);
void advice_free(Advice *advice);

#endif
