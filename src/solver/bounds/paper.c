/* The paper's radius: u = q + min(1, ρ), where ρ = (|X|/2)·√(ln(2|X|/β) / 2N). */
#include "safemap/solver/kernel.h"

#include <math.h>

/* The amount is ρ·√N. */
static Budget paper_budget(const Model *model, const Settings *settings) {
    double states = names_count(&model->states);
    return (Budget){.amount = states / 2 * sqrt((log(2 * states) - log(settings->beta)) / 2)};
}

static double paper_limit(const Sampling *sampling, double share, double samples) {
    return share + fmin(1, sampling->budget.amount / sqrt(samples));
}

static Claim paper_claim(const Problem *problem) {
    (void)problem;
    return (Claim){
        "each row's radius holds, one row at a time, for a number of samples fixed in advance.",
        "per row"};
}

const BoundClass PAPER_BOUND = {
    .budget = paper_budget,
    .limit = paper_limit,
    .claim = paper_claim,
    .guarantees = true,
    .is_ball = true,
    .grows_with_states = true,
    .kernels = {&BALL_KERNEL},
};
