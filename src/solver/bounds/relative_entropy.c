/* `tight` and `any-policy`: the largest u with N·kl(q‖u) ≤ ln(2·√N·K/β). They differ only in K, the
   number of limits that share β. */
#include "safemap/solver/kernel.h"
#include "safemap/solver/kl.h"

#include <math.h>

/* A state has a row for each action, and one of all its samples. */
static double log_rows(const Model *model) {
    return log((double)model_living_count(model) * (names_count(&model->actions) + 1));
}

/* ln K for every set of successors, in every row. */
static double log_all_sets(const Model *model, const Settings *settings) {
    double log_steps = settings->dynamics == TIME_VARYING ? log(settings->horizon) : 0;
    return model_living_count(model) * M_LN2 + log_rows(model) + log_steps;
}

/* ln K for the level sets of one policy's risks. These change with the step, even if rows do not.
 */
static double log_level_sets(const Model *model, const Settings *settings) {
    return log(model_living_count(model) + 1) + log_rows(model) + log(settings->horizon);
}

/* The amount is ln(2K/β). */
static Budget share_out(double beta, double log_limits, bool covers_every_policy) {
    return (Budget){M_LN2 + log_limits - log(beta), covers_every_policy};
}

static Budget any_policy_budget(const Model *model, const Settings *settings) {
    return share_out(settings->beta, log_all_sets(model, settings), true);
}

static Budget tight_budget(const Model *model, const Settings *settings) {
    const double rounding = 1e-13; /* must not break a tie */
    double log_limits = log_level_sets(model, settings);
    if (log_all_sets(model, settings) <= log_limits + rounding)
        return any_policy_budget(model, settings);
    return share_out(settings->beta, log_limits, false);
}

/* A factor on the counts can leave less than one sample. */
static double divergence(const Sampling *sampling, double samples) {
    return (sampling->budget.amount + log(fmax(samples, 1)) / 2) / samples;
}

static double limit(const Sampling *sampling, double share, double samples) {
    return kl_upper(share, sampling->bound->divergence(sampling, samples));
}

#define ALL_CELLS_FOR                                                                              \
    "the risk is bounded in all cells at once, however often the logs are looked at, for "

static Claim claim(const Problem *problem) {
    if (problem->logs_lack_actions)
        return (Claim){ALL_CELLS_FOR "the policy that ran.", "all cells"};
    if (problem->sampling.budget.covers_every_policy)
        return (Claim){ALL_CELLS_FOR "every policy, also one tuned on these logs.", "any policy"};
    return (Claim){ALL_CELLS_FOR "one policy chosen without looking at these logs.", "all cells"};
}

const BoundClass TIGHT_BOUND = {
    .budget = tight_budget,
    .limit = limit,
    .claim = claim,
    .guarantees = true,
    .kernels = {&COLUMN_KERNEL, &RANKED_KERNEL},
    .divergence = divergence,
};

const BoundClass ANY_POLICY_BOUND = {
    .budget = any_policy_budget,
    .limit = limit,
    .claim = claim,
    .guarantees = true,
    .kernels = {&COLUMN_KERNEL, &RANKED_KERNEL},
    .divergence = divergence,
};
