#include "safemap/solver/sampling.h"

#include "safemap/solver/kl.h"

#include <math.h>

Sampling sampling_for(const Model *model, const Settings *settings, double factor) {
    Sampling sampling = {.kind = SAMPLING_NONE,
                         .factor = factor,
                         .covers_every_policy = settings->source == FROM_MODEL};
    if (settings->source == FROM_MODEL || settings->bound == BOUND_NONE)
        return sampling;
    double states = names_count(&model->states), living = model_living_count(model),
           steps = settings->horizon;
    if (settings->bound == BOUND_PAPER) {
        sampling.kind = SAMPLING_RADIUS;
        sampling.radius_scale = states / 2 * sqrt((log(2 * states) - log(settings->beta)) / 2);
        return sampling;
    }
    double log_rows = log(living * (names_count(&model->actions) + 1));
    double log_any =
        living * M_LN2 + log_rows + (settings->dynamics == TIME_VARYING ? log(steps) : 0);
    double log_fixed = log(living + 1) + log_rows + log(steps);
    sampling.kind = SAMPLING_KL;
    sampling.covers_every_policy =
        settings->bound == BOUND_ANY_POLICY || log_any <= log_fixed + 1e-13;
    sampling.log_budget =
        M_LN2 + (sampling.covers_every_policy ? log_any : log_fixed) - log(settings->beta);
    return sampling;
}

double sampling_radius(const Sampling *sampling, double samples) {
    return sampling->kind == SAMPLING_RADIUS
               ? fmin(1, sampling->radius_scale / sqrt(samples * sampling->factor))
               : 0;
}

double sampling_divergence(const Sampling *sampling, double samples) {
    samples *= sampling->factor;
    return (sampling->log_budget + log(fmax(samples, 1)) / 2) / samples;
}

double sampling_limit(const Sampling *sampling, double share, double samples) {
    return sampling->kind == SAMPLING_KL ? kl_upper(share, sampling_divergence(sampling, samples))
                                         : share + sampling_radius(sampling, samples);
}
