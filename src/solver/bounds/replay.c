/* `replay`: `tight` at β/2, which src/solver/replay then sharpens with the other half. */
#include "safemap/solver/kernel.h"

static Budget budget(const Model *model, const Settings *settings) {
    Settings half = *settings;
    half.beta /= 2;
    return (Budget){TIGHT_BOUND.budget(model, &half).amount, false};
}

static double divergence(const Sampling *sampling, double samples) {
    return TIGHT_BOUND.divergence(sampling, samples);
}

static double limit(const Sampling *sampling, double share, double samples) {
    return TIGHT_BOUND.limit(sampling, share, samples);
}

#define EACH_OF                                                                                    \
    "for each of the verdict, the start risk and any one cell named beforehand, the risk is "      \
    "bounded, at one look at the logs, for "
#define INDEPENDENT " The episodes must be independent."
#define IN_ORDER " The rows must be in the order in which they happened."

static Claim claim(const Problem *problem) {
    static const char *const SENTENCES[2][2] = {
        {EACH_OF "a policy chosen without looking at them." INDEPENDENT,
         EACH_OF "a policy chosen without looking at them." IN_ORDER},
        {EACH_OF "the policy that ran." INDEPENDENT, EACH_OF "the policy that ran." IN_ORDER}};
    return (Claim){
        SENTENCES[problem->logs_lack_actions][problem->counts->order.timeline->episodes == 1],
        "one look"};
}

static const char *find_obstacle(const Problem *problem) {
    static const char *const UNORDERED[] = {
        [ORDER_KNOWN] = "the logs have no episodes; name their column with --column "
                        "episode=HEADER, say where they end with --ends-when, or, if the rows are "
                        "in the order in which they happened, pass --column episode=none",
        [ORDER_UNEVEN_COUNTS] = "the rows of an episode have different counts, so their order is "
                                "lost; use the logs that were counted",
        [ORDER_UNCHAINED] =
            "the transitions do not follow on from row to row; put them in order, check the "
            "episode and time columns, or say where episodes end with --ends-when"};
    if (!problem->counts->order.timeline)
        return UNORDERED[problem->counts->order.fault];
    if (problem_picks_somewhere(problem))
        return "the policy chooses its actions by their risks, and a run of one action does not "
               "bound the others; give a table of actions, or use a hold-out and certify";
    return NULL;
}

static void fall_back(const Problem *problem, Sampling *sampling) {
    const Settings *settings = &problem->settings;
    sampling->obstacle = find_obstacle(problem);
    if (sampling->obstacle)
        sampling->budget = TIGHT_BOUND.budget(problem->model, settings);
    else if (settings->unbounded && settings->delta > 0)
        sampling->obstacle = "drift adds up without end in a run with no horizon; give a number of "
                             "steps, or set delta to 0";
    if (sampling->obstacle)
        sampling->bound = &TIGHT_BOUND;
}

const BoundClass REPLAY_BOUND = {
    .budget = budget,
    .limit = limit,
    .claim = claim,
    .guarantees = true,
    .replays = true,
    .fall_back = fall_back,
    .kernels = {&COLUMN_KERNEL, &RANKED_KERNEL},
    .divergence = divergence,
};
