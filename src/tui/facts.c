#include "safemap/tui/facts.h"

#include "safemap/base/number.h"
#include "safemap/base/unicode.h"
#include "safemap/words/describe_reading.h"
#include "safemap/words/sentence.h"

static void gather_limits(App *app, Strings *facts) {
    Workspace *workspace = app_workspace(app);
    const BreakEven *break_even = &workspace->jobs.break_even;
    if (workspace->verdict.outcome == VERDICT_NONE)
        strings_addf(facts, "p sets a threshold");
    if (workspace->verdict.outcome == VERDICT_NONE ||
        workspace->verdict.outcome == VERDICT_BEST_CASE || workspace->verdict.doubts)
        return;
    jobs_want(&workspace->jobs, JOB_BREAK_EVEN);
    int found = jobs_started(&workspace->jobs, JOB_BREAK_EVEN) ? break_even->found : 0;
    if (found >= 1 && isnan(break_even->max_delta)) {
        strings_addf(facts, "no δ passes");
    } else if (found >= 1) {
        double unit =
            break_even->max_delta > 0 ? pow(10, floor(log10(break_even->max_delta)) - 2) : 1;
        strings_addf(facts, "max δ %.3g", floor(break_even->max_delta / unit + 1e-9) * unit);
    }
    if (found < 2 || !problem_from_logs(app_problem(app)))
        return;
    if (isnan(break_even->sample_factor))
        strings_addf(facts, "more data won't pass");
    else if (break_even->sample_factor > 1 && !is_shown_unsafe(workspace))
        strings_addf(facts, "forecast: %s× the data passes",
                     break_even->sample_factor < 100
                         ? number_exact(ceil(break_even->sample_factor * 10) / 10).text
                         : number_compact(break_even->sample_factor).text);
}

/* Such a step comes before the limits. One that is just a row is told where there is room. */
static bool step_takes_time(const char *step) {
    return strpbrk(step, "0123456789");
}

/* False if there is no room. */
static bool draw_data(App *app, Rect line, int x) {
    const System *system = app_workspace(app)->system;
    const Settings *settings = &app_problem(app)->settings;
    char *step = describe_step(system, settings, true);
    Digits samples = number_compact(system_accounts(system, settings).samples);
    bool drawn = !step_takes_time(step) &&
                 canvas_right(line, x, 0, LOOK_FAINT, "step: %s · %s samples ", step, samples.text);
    drawn = drawn || canvas_right(line, x, 0, LOOK_FAINT, "%s samples ", samples.text);
    free(step);
    return drawn;
}

void facts_gather(App *app, Strings *facts) {
    const Workspace *workspace = app_workspace(app);
    const Settings *settings = &app_problem(app)->settings;
    const Verdict *verdict = &workspace->verdict;
    char *policy = workspace_policy_name(workspace);
    strings_addf(facts, "policy: %s", policy);
    free(policy);
    char *step = describe_step(workspace->system, settings, true);
    TimeUnit time = app_time_unit(app);
    bool step_on_axis = time_unit_counts_down(&time, settings);
    if (step_takes_time(step) && !step_on_axis)
        strings_addf(facts, "step: %s", step);
    if (settings->unsafe_at_horizon)
        strings_addf(facts, settings->unbounded ? "living for ever fails" : "living at T fails");
    if (workspace->verdict_current)
        gather_limits(app, facts);
    if (step_on_axis)
        strings_addf(facts, "step: %s", step);
    free(step);
    if (workspace->verdict_current && !isnan(verdict->start_risk))
        strings_addf(
            facts, "%s %s", settings->from_start ? "worst" : "start",
            number_risk(settings->from_start ? verdict->worst_risk : verdict->start_risk).text);
    EpisodeShare share = workspace_episode_share(workspace, (Cell){0, FROM_THEIR_START});
    if (share.episodes)
        strings_addf(facts, "episodes failed %s", number_risk(share.share).text);
}

/* A fact is shown whole or not at all, except the first of a line. Returns the next one. */
static size_t draw_fitting(Rect line, int *x, const Strings *facts, size_t first) {
    size_t at = first;
    for (; at < facts->count; at++) {
        if (at > first && *x + 3 + unicode_width(facts->items[at]) > line.width)
            break;
        *x = canvas_put(line, *x, 0, LOOK_FAINT, "%s%s", at > first ? " · " : "", facts->items[at]);
    }
    return at;
}

void facts_draw(App *app, Rect line, int x, Rect spare) {
    const Problem *problem = app_problem(app);
    Strings facts = {0};
    facts_gather(app, &facts);
    size_t next = draw_fitting(line, &x, &facts, 0);
    bool wraps = next < facts.count && spare.height;
    if (wraps) {
        line = spare;
        x = 1;
        draw_fitting(line, &x, &facts, next);
    }
    if (problem_from_logs(problem) && !draw_data(app, line, x + 2) && !wraps && spare.height)
        draw_data(app, spare, 1);
    strings_free(&facts);
}
