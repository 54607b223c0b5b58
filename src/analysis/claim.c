/* What a result may claim, in words. */
#include "safemap/analysis/verdict.h"
#include "safemap/base/number.h"

#include <stdio.h>

static Digits confidence(const Problem *problem) {
    Digits digits;
    double beta = problem->settings.beta;
    snprintf(digits.text, sizeof digits.text, beta < 1e-9 ? "1-%.3g" : "%.12g%%",
             beta < 1e-9 ? beta : 100 * (1 - beta));
    return digits;
}

char *verdict_claim(const Verdict *verdict, const Problem *problem) {
    const Settings *settings = &problem->settings;
    Text claim = {0};
    if (!problem_from_logs(problem))
        text_addf(&claim, "Exact for every system within delta = %g of the model.",
                  settings->delta);
    else if (settings->bound == BOUND_NONE)
        text_add(&claim, "No guarantee: an estimate that ignores sampling error and often falls "
                         "below the truth.");
    else if (settings->bound == BOUND_PAPER)
        text_addf(&claim,
                  "With %s confidence each row's radius holds, one row at a time, for a number of "
                  "samples fixed in advance.",
                  confidence(problem).text);
    else
        text_addf(&claim,
                  "With %s confidence the risk is bounded in all cells at once, however often the "
                  "logs are looked at, for %s.",
                  confidence(problem).text,
                  problem->logs_lack_actions ? "the policy that ran"
                  : problem->sampling.covers_every_policy
                      ? "every policy, also one tuned on these logs"
                      : "one policy chosen without looking at these logs");
    if (verdict->exploratory)
        text_add(&claim, " This result is exploratory: the policy was chosen on these logs, which "
                         "only the bound any-policy covers.");
    return text_release(&claim);
}

char *verdict_claim_brief(const Verdict *verdict, const Problem *problem) {
    const char *mark = verdict->exploratory ? "exploratory: " : "";
    if (!problem_from_logs(problem))
        return string_copy("exact within δ");
    if (problem->settings.bound == BOUND_NONE)
        return string_format("%san estimate, no guarantee", mark);
    if (verdict->exploratory)
        return string_copy("exploratory, no guarantee");
    return string_format("%s confidence, %s", confidence(problem).text,
                         problem->settings.bound == BOUND_PAPER ? "per row"
                         : problem->sampling.covers_every_policy && !problem->logs_lack_actions
                             ? "any policy"
                             : "all cells");
}
