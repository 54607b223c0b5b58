#include "safemap/words/sentence.h"

#include "safemap/words/time_unit.h"

#include <ctype.h>

static LowerLimit lower_limit(const Workspace *workspace) {
    return refutation_result(&workspace->jobs.refutation, workspace_problem(workspace),
                             &workspace->verdict);
}

bool is_shown_unsafe(const Workspace *workspace) {
    return workspace->verdict.outcome == VERDICT_UNSAFE && !workspace->verdict.doubts &&
           jobs_done(&workspace->jobs, JOB_REFUTATION) && lower_limit(workspace).refuted;
}

const char *describe_standing(const Workspace *workspace, const Evidence *evidence) {
    if (workspace->verdict.outcome != VERDICT_UNSAFE)
        return verdict_label(&workspace->verdict, workspace_problem(workspace), evidence);
    return is_shown_unsafe(workspace) ? "UNSAFE" : "NOT PROVEN";
}

/* In few digits, rounded so that the limit still holds and stays on its side of the threshold. */
static Digits rounded_limit(double risk, bool upper, const Settings *settings) {
    enum { FEWEST_DIGITS = 2, MOST_DIGITS = 9 };
    const double slack = 1e-9; /* so that 0.30000000000000004 is not rounded up to 0.31 */
    double value = risk;
    for (int digits = FEWEST_DIGITS; risk > 0 && digits <= MOST_DIGITS; digits++) {
        double unit = pow(10, floor(log10(risk)) + 1 - digits);
        double rounded = unit * (upper ? ceil(risk / unit - slack) : floor(risk / unit + slack));
        if (verdict_exceeds(settings, rounded) == verdict_exceeds(settings, risk) &&
            (rounded < 1 || risk >= 1 - RISK_TOLERANCE)) {
            value = rounded;
            break;
        }
    }
    Digits digits;
    snprintf(digits.text, sizeof digits.text, "%.10g", value);
    return digits;
}

/* A figure is stated as a fact only while nothing speaks against that. */
static bool is_uncertain(const Workspace *workspace, const Evidence *evidence) {
    const Problem *problem = workspace_problem(workspace);
    return problem_from_logs(problem) &&
           (workspace->verdict.exploratory || workspace->verdict.doubts ||
            !problem->sampling.bound->guarantees || evidence_refutes(evidence, &problem->settings));
}

static void add_subject(Text *text, const Workspace *workspace, bool upper, bool brief) {
    const Settings *settings = &workspace_problem(workspace)->settings;
    const char *event = settings->unsafe_at_horizon ? "failing or not finishing" : "failure";
    if (!settings->from_start)
        text_addf(text, "from %s state, ", upper ? "any" : "some");
    text_add(text, brief ? "the risk" : event);
    /* The cell with the greatest lower limit need not be at the first step. */
    if (!settings->from_start && !upper)
        return;
    TimeUnit time = time_unit_of(workspace->system, settings);
    if (settings->unbounded)
        text_add(text, " at any time");
    else
        text_addf(text, " within %s", time_unit_span(&time, settings->horizon).text);
}

char *describe_verdict(const Workspace *workspace, const Evidence *evidence, bool brief) {
    const Settings *settings = &workspace_problem(workspace)->settings;
    bool refuted = is_shown_unsafe(workspace), upper = !refuted && !settings->best_case;
    double risk = refuted ? lower_limit(workspace).lower_risk : workspace->verdict.judged;
    Text text = {0};
    add_subject(&text, workspace, upper, brief);
    if (is_uncertain(workspace, evidence))
        text_add(&text, brief ? " seems to be" : " seems to have probability");
    else
        text_add(&text, brief ? " is" : " has probability");
    text_addf(&text, " at %s %s", upper ? "most" : "least",
              rounded_limit(risk, upper, settings).text);
    text.items[0] = (char)toupper(text.items[0]);
    return text_release(&text);
}
