/* What a result may claim, in words. */
#include "safemap/analysis/verdict.h"
#include "safemap/base/number.h"

#include <math.h>
#include <stdio.h>

static Digits confidence(const Problem *problem) {
    Digits digits;
    double beta = problem->settings.beta;
    if (beta < 1e-9)
        snprintf(digits.text, sizeof digits.text, "1-%.3g", beta);
    else
        snprintf(digits.text, sizeof digits.text, "%.12g%%", 100 * (1 - beta));
    return digits;
}

char *verdict_gap_note(double gap, const Settings *settings) {
    const double rounding = 1.01; /* so that three digits do not understate it */
    return string_format(
        "The risks converge too slowly: they are %s limits, and may be too %s by up to %.3g.",
        settings->best_case ? "lower" : "upper", settings->best_case ? "low" : "high",
        fmin(1, gap * rounding));
}

char *verdict_claim(const Verdict *verdict, const Problem *problem) {
    const BoundClass *bound = problem->sampling.bound;
    Text claim = {0};
    if (problem->settings.best_case)
        text_add(&claim, "The best case: these are lower limits, which cannot show safety. ");
    if (!problem_from_logs(problem))
        text_addf(&claim, "%s for every system within delta = %g of the model.",
                  verdict->gap > 0 ? "Valid" : "Exact", problem->settings.delta);
    else if (bound->guarantees)
        text_addf(&claim, "With %s confidence %s", confidence(problem).text,
                  bound->claim(problem).sentence);
    else
        text_add(&claim, bound->claim(problem).sentence);
    if (problem->sampling.obstacle)
        text_addf(&claim, " This is the bound tight, as there can be no %s.",
                  BOUND_NAMES[problem->settings.bound]);
    if (verdict->holdout_note)
        text_addf(&claim, " %s", verdict->holdout_note);
    else if (verdict->exploratory)
        text_add(&claim, " This result is exploratory: the policy was chosen on these logs, which "
                         "this claim does not cover; use the bound any-policy, or a hold-out.");
    if (verdict->gap > 0) {
        char *note = verdict_gap_note(verdict->gap, &problem->settings);
        text_addf(&claim, " %s", note);
        free(note);
    }
    return text_release(&claim);
}

char *verdict_claim_brief(const Verdict *verdict, const Problem *problem) {
    if (problem->settings.best_case)
        return string_copy("no verdict");
    if (!problem_from_logs(problem))
        return string_copy(verdict->gap > 0 ? "a limit within δ" : "exact within δ");
    const BoundClass *bound = problem->sampling.bound;
    const char *brief = bound->claim(problem).brief;
    if (!bound->guarantees)
        return string_format("%s%s", verdict->exploratory ? "exploratory: " : "", brief);
    if (verdict->exploratory)
        return string_copy("exploratory, no guarantee");
    return string_format("%s confidence, %s", confidence(problem).text, brief);
}
