/* Why a verdict fails or says nothing, and what would help. */
#include "safemap/base/number.h"
#include "safemap/words/describe.h"

/* A risk above this says nothing. */
static const double NEARLY_CERTAIN = 0.999;

/* Pooled logs no longer show the horizon, so the flag that pools them must bring it along. */
static char *pooling_flags(const Settings *settings) {
    return settings->horizon_inferred
               ? string_format("--dynamics stationary --horizon %d", settings->horizon)
               : string_copy("--dynamics stationary");
}

/* Whether the logs and the policy allow a replay that is not being made. */
static bool could_replay(const Workspace *workspace) {
    Problem problem = *workspace_problem(workspace);
    if (problem.settings.bound == BOUND_REPLAY || !problem.sampling.bound->guarantees ||
        !problem_from_logs(&problem) || workspace->verdict.exploratory)
        return false;
    problem.settings.bound = BOUND_REPLAY;
    problem_refresh(&problem);
    return !problem.sampling.obstacle;
}

static char *way_out_of_no_data(const Workspace *workspace, const char *pooling, bool keys) {
    const Problem *problem = workspace_problem(workspace);
    bool can_pool = problem->settings.dynamics == TIME_VARYING,
         on_worst = !problem->settings.from_start;
    Text ways = {0};
    if (keys) {
        text_addf(&ways, "Cells marked ? have no data and count as failing: %s",
                  can_pool ? "y pools steps, " : "");
        if (on_worst && problem->model->start.count)
            text_add(&ways, "f judges the start, or ");
        else if (can_pool)
            text_add(&ways, "or ");
        text_add(&ways, "log more.");
        return text_release(&ways);
    }
    text_add(&ways, "The worst cell has no data, so it counts as failing. ");
    if (can_pool)
        text_addf(&ways, "Pool the steps (%s), ", pooling);
    if (on_worst)
        text_addf(&ways, "%sudge the start only (--from-start), ", can_pool ? "j" : "J");
    text_add(&ways, can_pool || on_worst ? "or log more." : "Do log more.");
    if (workspace->verdict.saturated)
        text_addf(&ways, " The paper's radius is wide too: try --bound %s.",
                  BOUND_NAMES[could_replay(workspace) ? BOUND_REPLAY : BOUND_TIGHT]);
    return text_release(&ways);
}

static char *way_out_of_radius(const Workspace *workspace, const char *pooling, bool keys) {
    bool can_pool = workspace_problem(workspace)->settings.dynamics == TIME_VARYING,
         replayable = could_replay(workspace);
    if (keys)
        return string_format("The paper's radius leaves nothing to say: %s%s.",
                             replayable ? "try :set bound replay" : "press m for tight",
                             can_pool ? ", or y to pool" : "");
    return string_format("The paper's radius leaves nothing to say. Try --bound %s%s%s.",
                         BOUND_NAMES[replayable ? BOUND_REPLAY : BOUND_TIGHT],
                         can_pool ? ", or " : "", can_pool ? pooling : "");
}

static char *way_out_of_untried_action(const Workspace *workspace, const char *pooling, bool keys) {
    bool can_pool = workspace_problem(workspace)->settings.dynamics == TIME_VARYING;
    if (keys)
        return string_copy("The worst cell takes an action with no data, which counts as failing.");
    return string_format("The worst cell takes an action with no data, which counts as failing; "
                         "try %s%s%s--from-start or another policy.",
                         can_pool ? "pooling (" : "", can_pool ? pooling : "",
                         can_pool ? "), " : "");
}

static char *way_out_of_drift(const Settings *settings, RiskParts parts, bool keys) {
    return string_format("Drift alone takes the risk from %s to %s: %s.",
                         number_risk(parts.observed).text,
                         number_risk_beside(parts.observed + parts.drift, settings->threshold).text,
                         keys ? "d lowers δ" : "try a smaller --delta");
}

static char *way_out_of_estimate(const Workspace *workspace, RiskParts parts) {
    const Problem *problem = workspace_problem(workspace);
    const char *way = "";
    if (workspace->verdict.worst_lacks_data)
        way = "; cells marked ? count as failing";
    else if (names_count(&problem->model->actions) > 1 && !problem->logs_lack_actions)
        way = ": e edits the policy";
    return string_format("Even without drift%s the risk is %s%s.",
                         problem_from_logs(problem) ? " or margins" : "",
                         number_risk_beside(parts.observed, problem->settings.threshold).text, way);
}

static char *way_out_of_sampling(const Workspace *workspace, RiskParts parts) {
    const Problem *problem = workspace_problem(workspace);
    const char *way = "log more (3 shows where)";
    if (could_replay(workspace))
        way = "try :set bound replay";
    else if (problem->sampling.bound->grows_with_states)
        way = "press m for tight";
    else if (problem->settings.dynamics == TIME_VARYING)
        way = "y pools the steps";
    else if (parts.drift > workspace->verdict.judged - problem->settings.threshold)
        way = "log more, or d lowers δ";
    return string_format("Finite data adds %s and drift %s: %s.", number_risk(parts.sampling).text,
                         number_risk(parts.drift).text, way);
}

/* The first of the estimate, drift and sampling error that takes the risk over the threshold. */
static char *way_out_of_failing(const Workspace *workspace, RiskParts parts) {
    const Settings *settings = &workspace_problem(workspace)->settings;
    if (verdict_exceeds(settings, parts.observed))
        return way_out_of_estimate(workspace, parts);
    if (verdict_exceeds(settings, parts.observed + parts.drift))
        return way_out_of_drift(settings, parts, true);
    return way_out_of_sampling(workspace, parts);
}

bool way_out_needs_split(const Workspace *workspace, bool keys) {
    const Verdict *verdict = &workspace->verdict;
    return (keys && verdict->outcome == VERDICT_UNSAFE) ||
           (verdict->saturated && workspace_problem(workspace)->settings.delta > 0);
}

static char *way_out_of_worst_case(const Workspace *workspace, const char *pooling, bool keys) {
    const Verdict *verdict = &workspace->verdict;
    const Problem *problem = workspace_problem(workspace);
    const Settings *settings = &problem->settings;
    bool on_worst = !settings->from_start,
         split = way_out_needs_split(workspace, keys) && jobs_done(&workspace->jobs, JOB_SPLIT);
    RiskParts parts =
        split ? split_judged(&workspace->jobs.split, verdict->judged) : (RiskParts){0};
    if (verdict->worst_lacks_data && verdict->judged > NEARLY_CERTAIN &&
        (!verdict->saturated || (on_worst && settings->dynamics == TIME_VARYING)))
        return way_out_of_no_data(workspace, pooling, keys);
    if (parts.observed <= NEARLY_CERTAIN && parts.observed + parts.drift > NEARLY_CERTAIN)
        return way_out_of_drift(settings, parts, keys);
    if (verdict->saturated && parts.observed <= NEARLY_CERTAIN)
        return way_out_of_radius(workspace, pooling, keys);
    if (verdict->worst_lacks_data && on_worst)
        return way_out_of_untried_action(workspace, pooling, keys);
    if (verdict->outcome != VERDICT_UNSAFE)
        return NULL;
    if (keys && split)
        return way_out_of_failing(workspace, parts);
    if (!could_replay(workspace))
        return NULL;
    return string_format("The logs have episodes, so %s may give a sharper limit.",
                         keys ? ":set bound replay" : "--bound replay");
}

char *describe_way_out(const Workspace *workspace, bool keys) {
    const Verdict *verdict = &workspace->verdict;
    const Settings *settings = &workspace_problem(workspace)->settings;
    if (keys && verdict->gap > 0)
        return string_format("The risks converge too slowly, and may be too %s by about %.2g.",
                             settings->best_case ? "low" : "high", verdict->gap);
    if (settings->best_case)
        return keys ? string_copy("Lower limits cannot show safety: W goes back to the worst case.")
                    : NULL;
    char *pooling = pooling_flags(settings), *way = way_out_of_worst_case(workspace, pooling, keys);
    free(pooling);
    return way;
}
