/* Where parts of the logs differ from each other, or from the model, by more than sampling
   explains. All findings hold together with confidence 1 − β. */
#ifndef SAFEMAP_ANALYSIS_EVIDENCE_H
#define SAFEMAP_ANALYSIS_EVIDENCE_H

#include "safemap/solver/problem.h"

enum { MOST_FINDINGS = 50, SEVERAL_STATES = -1 };

typedef struct {
    int part;  /* that differs from the rest */
    Cell cell; /* its step is UNKNOWN where steps are pooled */
    int action;
    int target;          /* a state, or SEVERAL_STATES */
    double share, other; /* of the target: in the part or the logs, and in the rest or the model */
    double excess;       /* the difference that sampling cannot explain */
} Finding;

typedef ARRAY(Finding) Findings; /* largest first */

typedef struct {
    Findings drift, contradictions;
    Strings part_names;
    bool model_compared;
    bool sorted;   /* the one log is grouped by state, so its halves say nothing of drift */
    char *failure; /* why the logs could not be read again; NULL if they could */
} Evidence;

/* How to read the logs again for evidence_weigh: sets the options' parts. */
void evidence_plan(const System *system, LogOptions *options);
/* `split` is that second reading; `settings` are resolved. */
Evidence *evidence_weigh(const System *system, const Settings *settings, const LogData *split,
                         const LogOptions *options);
/* A lower limit on the drift; 0 if none shows. */
double evidence_least_drift(const Evidence *evidence);
char *evidence_describe(const Evidence *evidence, const Finding *finding, const Model *model,
                        bool against_model);
bool evidence_refutes(const Evidence *evidence, double delta);
void evidence_free(Evidence *evidence);

#endif
