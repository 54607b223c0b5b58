#include "score.h"

#include "safemap/solver/kl.h"

#include <math.h>

static void score_clear(Score *score, const Problem *problem, const RunRecord *record) {
    *score = (Score){.problem = problem, .record = record};
    for (int at = 0; at < record->bundle_count; at++)
        score->batch_count = MAX(score->batch_count, (int)record->bundles[at].checkpoint + 1);
    score->best = MAX(score->batch_count - 2, 0);
}

static void end_runs(Batch *batch, Bundle bundle) {
    int runs = (int)bundle.runs;
    batch->living -= bundle.end == RUN_LIVING ? 0 : runs;
    batch->failed += bundle.end == RUN_FAILED ? runs : 0;
    batch->reached_goal += bundle.end == RUN_REACHED_GOAL ? runs : 0;
    batch->steps -= bundle.end == RUN_STRANDED ? (int)bundle.steps : 0;
}

void score_begin(Score *score, const Problem *problem, const RunRecord *record) {
    score_clear(score, problem, record);
    for (int at = 0; at < record->bundle_count; at++)
        score->batches[record->bundles[at].checkpoint].living += (int)record->bundles[at].runs;
}

void score_whole(Score *score, const Problem *problem, const RunRecord *record, int horizon) {
    score_begin(score, problem, record);
    score->horizon = horizon;
    for (int at = 0; at < record->bundle_count; at++) {
        Batch *batch = &score->batches[record->bundles[at].checkpoint];
        batch->steps += (int)record->bundles[at].steps;
        end_runs(batch, record->bundles[at]);
    }
}

/* Ends the runs of the present length that were stranded, or those that were not. */
static void end_bundles(Score *score, bool stranded) {
    for (; score->next_bundle < score->record->bundle_count; score->next_bundle++) {
        Bundle bundle = score->record->bundles[score->next_bundle];
        if ((bundle.end == RUN_STRANDED) != stranded || bundle_length(bundle) != score->horizon)
            return;
        end_runs(&score->batches[bundle.checkpoint], bundle);
    }
}

void score_lengthen(Score *score) {
    end_bundles(score, true);
    for (int at = 0; at < score->batch_count; at++)
        score->batches[at].steps += score->batches[at].living;
    score->horizon++;
    end_bundles(score, false);
}

/* Whether kl(mean‖bar) > divergence. Two cheap upper limits on kl settle most cases: χ², and one
   from a chord over the convex 1/(t(1−t)) in its integral. */
static bool beats(double mean, double divergence, double bar) {
    if (mean >= bar || bar >= 1)
        return mean < bar;
    double square = (bar - mean) * (bar - mean), low = mean * (1 - mean), high = bar * (1 - bar);
    if (square <= divergence * high || square * (high + 2 * low) < 6 * divergence * low * high)
        return false;
    return (mean > 0 ? mean * log(mean / bar) : 0) + (1 - mean) * log((1 - mean) / (1 - bar)) >
           divergence;
}

double score_sharpen(Score *score, double risk) {
    enum { BEYOND_THE_DATA = 2 }; /* later checkpoints only add stranded runs */
    const Settings *settings = &score->problem->settings;
    const int *sizes = replay_checkpoints();
    double scale = 1 + settings->delta * score->horizon, means[CHECKPOINTS] = {0},
           allowance = log(2 * CHECKPOINTS / settings->beta) / score->problem->sample_factor,
           bar = case_value(settings->best_case, risk) / scale;
    int count = MIN(score->batch_count + BEYOND_THE_DATA, CHECKPOINTS), failed = 0, ended = 0,
        steps = 0, first = score->best;
    for (int at = 0; at < count; at++) {
        const Batch *batch = &score->batches[at];
        failed += batch->failed + (settings->unsafe_at_horizon ? batch->living : 0);
        ended += batch->failed + batch->living + batch->reached_goal;
        steps += batch->steps;
        int bad = settings->best_case ? ended - failed : failed;
        means[at] = ((bad + settings->delta * steps) / scale + (sizes[at] - ended)) / sizes[at];
    }
    for (int turn = 0; turn < count; turn++) {
        int at = first + turn - (first + turn < count ? 0 : count);
        double divergence = allowance / sizes[at],
               limit = beats(means[at], divergence, bar) ? kl_upper(means[at], divergence) : 1;
        if (limit < bar) {
            bar = limit;
            risk = case_value(settings->best_case, fmin(1, scale * limit));
            score->best = at;
        }
    }
    return risk;
}
