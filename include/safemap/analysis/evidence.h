/* What the logs say against δ, and against the model. */
#ifndef SAFEMAP_ANALYSIS_EVIDENCE_H
#define SAFEMAP_ANALYSIS_EVIDENCE_H

#include "safemap/analysis/drift.h"

typedef struct {
    Drift drift;
    Findings contradictions;
    bool model_compared;
} Evidence;

/* Takes over the drift. */
Evidence *evidence_new(Drift drift);
/* Finds the contradictions, if the model has transitions. `settings` are resolved. */
void evidence_compare_with_model(Evidence *evidence, const System *system, Settings settings);
/* These two take NULL for logs that were not looked at. */
double evidence_least_drift(const Evidence *evidence);
bool evidence_refutes(const Evidence *evidence, const Settings *settings);
char *evidence_describe(const Evidence *evidence, const Finding *finding, const Model *model,
                        bool against_model);
void evidence_free(Evidence *evidence);

#endif
