/* The observed shares, taken as the truth. */
#include "safemap/solver/kernel.h"

static Budget no_budget(const Model *model, const Settings *settings) {
    (void)model, (void)settings;
    return (Budget){0};
}

static double observed_share(const Sampling *sampling, double share, double samples) {
    (void)sampling, (void)samples;
    return share;
}

static Claim no_claim(const Problem *problem) {
    (void)problem;
    return (Claim){
        "No guarantee: an estimate that ignores sampling error and often falls below the truth.",
        "an estimate, no guarantee"};
}

const BoundClass NO_BOUND = {
    .budget = no_budget,
    .limit = observed_share,
    .claim = no_claim,
    .is_ball = true,
    .kernels = {&BALL_KERNEL},
};
