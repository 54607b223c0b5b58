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

    char *failure; /* why drift could not be looked for; NULL if it could */
} Evidence;

/* Why a second reading could show no drift; NULL if it might. */
const char *evidence_obstacle(const System *system, const Settings *settings);
/* How to read the logs again for evidence_weigh: sets the options' parts. */
void evidence_plan(const System *system, LogOptions *options);
/* `split` is that second reading; `settings` are resolved. */
Evidence *evidence_weigh(const System *system, const Settings *settings, const LogData *split,
                         const LogOptions *options);
Evidence *evidence_unavailable(const char *reason);
/* A drift once seen has happened, even if later rows blur it or rotation takes its rows away. */
void evidence_keep_greater_drift(Evidence *evidence, Evidence *earlier);
/* A lower limit on the drift; 0 if none shows, and NAN if it was not looked for. */
double evidence_least_drift(const Evidence *evidence);
char *evidence_describe(const Evidence *evidence, const Finding *finding, const Model *model,
                        bool against_model);
/* Whether the drift exceeds δ. The evidence may be NULL. */
bool evidence_refutes(const Evidence *evidence, const Settings *settings);
void evidence_free(Evidence *evidence);

#endif
