#include "safemap/words/sentence.h"

#include <ctype.h>

const Length *step_length(const Workspace *workspace) {
    const Length *common = NULL;
    if (!problem_from_logs(workspace_problem(workspace)))
        return NULL;
    ARRAY_EACH (file, workspace->system->logs.files) {
        const Length *every = &file->spec.recipe->every;
        if (!every->unit || (common && every->size != common->size))
            return NULL;
        common = every;
    }
    return common;
}

const Length *countdown_length(const Workspace *workspace) {
    return workspace_problem(workspace)->settings.unbounded ? NULL : step_length(workspace);
}

Digits describe_steps(const Workspace *workspace, int steps) {
    const Length *length = step_length(workspace);
    return length_text(length ? length : &(Length){.amount = 1, .unit = "step"}, steps);
}

static LowerLimit lower_limit(const Workspace *workspace) {
    return refutation_result(&workspace->jobs.refutation, workspace_problem(workspace),
                             &workspace->verdict);
}

bool is_shown_unsafe(const Workspace *workspace) {
    return workspace->verdict.outcome == VERDICT_UNSAFE &&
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

/* Whether nothing stands behind the limit but the frequencies in the logs. */
static bool is_estimate(const Workspace *workspace) {
    const Problem *problem = workspace_problem(workspace);
    return problem_from_logs(problem) &&
           (workspace->verdict.exploratory || !problem->sampling.bound->guarantees);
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
    if (settings->unbounded)
        text_add(text, " at any time");
    else
        text_addf(text, " within %s", describe_steps(workspace, settings->horizon).text);
}

char *describe_verdict(const Workspace *workspace, bool brief) {
    const Settings *settings = &workspace_problem(workspace)->settings;
    bool refuted = is_shown_unsafe(workspace), upper = !refuted && !settings->best_case;
    double risk = refuted ? lower_limit(workspace).lower_risk : workspace->verdict.judged;
    Text text = {0};
    add_subject(&text, workspace, upper, brief);
    if (is_estimate(workspace))
        text_add(&text, brief ? " seems to be" : " seems to have probability");
    else
        text_add(&text, brief ? " is" : " has probability");
    text_addf(&text, " at %s %s", upper ? "most" : "least",
              rounded_limit(risk, upper, settings).text);
    text.items[0] = (char)toupper(text.items[0]);
    return text_release(&text);
}
