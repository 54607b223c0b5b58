/* What finite data adds to a row's shares: the paper's radius, or limits by relative entropy. */
#ifndef SAFEMAP_SOLVER_SAMPLING_H
#define SAFEMAP_SOLVER_SAMPLING_H

#include "safemap/model/model.h"

typedef enum { SAMPLING_NONE, SAMPLING_RADIUS, SAMPLING_KL } SamplingKind;

typedef struct {
    SamplingKind kind;
    double factor;       /* on every count */
    double radius_scale; /* ρ = radius_scale / √N */
    double log_budget;   /* ln(2K/β) */
    bool covers_every_policy;
} Sampling;

/* For resolved settings. */
Sampling sampling_for(const Model *model, const Settings *settings, double factor);
/* min(1, ρ) for a row of that many samples; 0 unless the kind is SAMPLING_RADIUS. */
double sampling_radius(const Sampling *sampling, double samples);
/* The relative entropy that a row of that many samples may stray by. */
double sampling_divergence(const Sampling *sampling, double samples);
/* u: the upper limit on a set of successors that took `share` of the samples. */
double sampling_limit(const Sampling *sampling, double share, double samples);

#endif
