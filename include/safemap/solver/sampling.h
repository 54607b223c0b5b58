/* What finite data adds to a row's shares: a bound, applied to one problem. */
#ifndef SAFEMAP_SOLVER_SAMPLING_H
#define SAFEMAP_SOLVER_SAMPLING_H

#include "safemap/solver/bound.h"

struct Sampling {
    const BoundClass *bound; /* NO_BOUND with source model */
    Budget budget;
    double factor;        /* on every count */
    const char *obstacle; /* NULL, or why this is not the bound that was asked for */
};

/* For resolved settings. */
Sampling sampling_for(const Model *model, const Settings *settings, double factor);

/* Whether a limit can exceed its share. */
static inline bool sampling_adds_margin(const Sampling *sampling) {
    return sampling->bound != &NO_BOUND;
}

/* The bound's limit and divergence, for a row with that many samples before the factor. */
static inline double sampling_limit(const Sampling *sampling, double share, double samples) {
    return sampling->bound->limit(sampling, share, samples * sampling->factor);
}

static inline double sampling_divergence(const Sampling *sampling, double samples) {
    return sampling->bound->divergence(sampling, samples * sampling->factor);
}

#endif
