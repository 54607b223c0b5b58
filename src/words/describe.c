#include "safemap/words/describe.h"

#include "safemap/base/number.h"
#include "safemap/base/unicode.h"
#include "safemap/solver/paper_forms.h"
#include "safemap/words/describe_episodes.h"
#include "safemap/words/describe_replay.h"

enum { NAME_COLUMNS = 14 };

char *describe_state(const Model *model, int slot) {
    const char *name = model_slot_name(model, slot), *note = model_slot_note(model, slot);
    return note ? string_format("%s (%s)", name, note) : string_copy(name);
}

static void describe_split(Workspace *workspace, Cell cell, Strings *lines) {
    if (!jobs_want(&workspace->jobs, JOB_SPLIT))
        return;
    RiskParts parts = split_at(&workspace->jobs.split, workspace_risks(workspace), cell);
    strings_addf(lines, "  observed    %.4f", parts.observed);
    char sign = workspace_problem(workspace)->settings.best_case ? '-' : '+';
    strings_addf(lines, "  %c drift     %.4f  from δ = %g", sign, fabs(parts.drift),
                 workspace_problem(workspace)->settings.delta);
    strings_addf(lines, "  %c sampling  %.4f", sign, fabs(parts.sampling));
}

static void describe_radius(const Problem *problem, const Backup *backup, Strings *lines) {
    if (problem_from_logs(problem))
        strings_addf(lines, "  samples     N = %s",
                     number_grouped(parts_samples(&backup->parts)).text);
    if (backup->unknown > 0)
        strings_addf(lines, "  no data     for %.4g of the policy's weight, which counts as %s",
                     backup->unknown, backup->best_case ? "safe" : "failing");
    double radius = ball_radius(backup, problem);
    if (problem_is_ball(problem))
        strings_addf(lines, "  radius      %.4f = δ + ρ, with ρ = %.4f; the dual's λ = %.4f",
                     radius, backup->margin, dual_lambda(backup, radius));
    if (problem_is_ball(problem))
        strings_addf(
            lines, "              The radius is how much probability the worst case may move, "
                   "and ρ its part for finite data. λ is what more radius would add to the risk.");
    else if (problem_from_logs(problem))
        strings_addf(lines,
                     "  margin      up to %.4f for successors never seen; this bound has no ρ or λ",
                     backup->margin);
}

static void describe_actions(const Workspace *workspace, Cell cell, const Backup *backup,
                             Strings *lines) {
    const Problem *problem = workspace_problem(workspace);
    if (backup->parts.items[0].action == NO_ACTION)
        return;
    Backup trial = {0};
    strings_addf(lines, "%-*s   probability   samples   risk if taken", NAME_COLUMNS, "Action");
    ARRAY_EACH (part, backup->parts) {
        const char *name = names_at(&problem->model->actions, part->action);
        double risk = backup_try(&trial, problem, workspace_risks(workspace), cell,
                                 (Part){part->action, 1, part->row});
        strings_addf(
            lines, "  %s%*s %11.4f %9s %15s", name, unicode_padding(name, NAME_COLUMNS), "",
            part->weight,
            problem_from_logs(problem) ? number_compact(part->row ? part->row->total : 0).text : "",
            number_risk(risk).text);
    }
    backup_free(&trial);
}

static void describe_successors(const Problem *problem, const Backup *backup, Strings *lines) {
    enum { MOST_LISTED = 500 };
    strings_addf(lines, "%-*s     its risk    seen          interval  %5s case", NAME_COLUMNS,
                 "Next state", CASE_NAMES[backup->best_case]);
    for (size_t i = 0; i < MIN(backup->successors.count, MOST_LISTED); i++) {
        const Successor *successor = &backup->successors.items[i];
        const char *name = successor_name(problem->model, successor);
        int class = state_class(problem->model, successor->state);
        Entry interval = backup_interval(backup, problem, successor->state);
        double moved = successor->worst - successor->seen;
        const char *terminal = class == ALL_UNSAFE ? "unsafe" : "goal",
                   *arrow = moved > 0 ? " ▲" : " ▼";
        strings_addf(lines, "  %s%*s %10s  %.4f  [%.4f, %.4f]      %.4f%s", name,
                     unicode_padding(name, NAME_COLUMNS), "",
                     class == ALL_LIVING ? number_risk(successor->value).text : terminal,
                     successor->seen, interval.low, interval.high, successor->worst,
                     fabs(moved) > 5e-5 ? arrow : "");
    }
    if (backup->successors.count > MOST_LISTED)
        strings_addf(lines, "  and %zu more", backup->successors.count - MOST_LISTED);
}

static void describe_future(Workspace *workspace, Strings *lines) {
    const Model *model = &workspace->system->model;
    const Path *path = &workspace->jobs.path;
    if (jobs_want(&workspace->jobs, JOB_ENDS)) {
        char *ends =
            describe_ends(&workspace->jobs.ends.ends, &workspace_problem(workspace)->settings);
        strings_addf(lines, "Where runs from here end, as observed");
        strings_addf(lines, "  %s", ends);
        free(ends);
    }
    if (!jobs_want(&workspace->jobs, JOB_PATH))
        return;
    const Settings *settings = &workspace_problem(workspace)->settings;
    bool best = settings->best_case,
         endless_fails = settings->unbounded && settings->unsafe_at_horizon;
    if (!path->waypoints.count) {
        strings_addf(lines, "No path leads from here to %s%s",
                     endless_fails ? "an unsafe state" : "failure",
                     best ? " in the best case" : ", even in the worst case");
        return;
    }
    strings_addf(lines, "Likeliest path to failure in the %s case: probability %.4g",
                 CASE_NAMES[best], exp(path->end.score));
    ARRAY_EACH (way, path->waypoints) {
        const char *name = names_at(&model->states, way->state);
        if (way->previous < 0)
            strings_addf(lines, "  t=%-4d %s", way->step, name);
        else
            strings_addf(lines, "  t=%-4d %s%*s with probability %.4g", way->step, name,
                         unicode_padding(name, NAME_COLUMNS), "", way->chance);
    }
}

static void describe_over_time(const Risks *risks, int slot, Strings *lines) {
    enum { MOST_LISTED = 10 };
    Text text = {0};
    int count = MIN(risks->horizon, MOST_LISTED);
    for (int i = 0; i < count; i++)
        text_addf(&text, " %s",
                  number_risk(
                      risks_at(risks, (Cell){count > 1 ? i * (risks->horizon - 1) / (count - 1) : 0,
                                             slot}))
                      .text);
    strings_addf(lines, "The state's risk over time, from t=0 to t=%d", risks->horizon - 1);
    strings_addf(lines, " %s", text_string(&text));
    ARRAY_FREE(text);
}

static void describe_growth(Workspace *workspace, int slot, Strings *lines) {
    const Growth *growth = &workspace->jobs.growth;
    if (!jobs_want(&workspace->jobs, JOB_GROWTH))
        return;
    strings_addf(lines, "The state's risk by horizon");
    for (int point = 0; point < growth->points; point++)
        strings_addf(lines, "  %-10d %s", 1 << point,
                     number_risk(growth_at(growth, slot, point)).text);
    strings_addf(lines, "  %-10s %s", UNBOUNDED_NAME,
                 number_risk(risks_at(workspace_risks(workspace), (Cell){0, slot})).text);
}

void describe_cell(Workspace *workspace, Cell cell, Strings *lines) {
    const Problem *problem = workspace_problem(workspace);
    const Risks *risks = workspace_risks(workspace);
    Backup backup = {0};
    jobs_aim_at(&workspace->jobs, cell);
    backup_run(&backup, problem, risks, cell);
    char *state = describe_state(problem->model, cell.slot);
    strings_addf(lines, "State %s at t=%d: risk %s%s", state, cell.step,
                 number_risk(risks_at(risks, cell)).text,
                 backup.best_case ? " in the best case" : "");
    free(state);
    describe_split(workspace, cell, lines);
    char *episodes = describe_episodes(workspace, cell);
    if (episodes)
        strings_addf(lines, "  episodes    %s", episodes);
    free(episodes);
    describe_radius(problem, &backup, lines);
    describe_replay(workspace, cell, lines);
    describe_actions(workspace, cell, &backup, lines);
    describe_future(workspace, lines);
    if (problem->settings.unbounded)
        describe_growth(workspace, cell.slot, lines);
    else
        describe_over_time(risks, cell.slot, lines);
    describe_successors(problem, &backup, lines);
    backup_free(&backup);
}

char *describe_ends(const Ends *ends, const Settings *settings) {
    Text text = {0};
    text_addf(&text, "unsafe %s, goal %s, still living %s %s", number_risk(ends->unsafe).text,
              number_risk(ends->goal).text,
              settings->unbounded ? "after many steps" : "at the horizon",
              number_risk(ends->living).text);
    if (ends->unknown > 0)
        text_addf(&text, ", no data %s", number_risk(ends->unknown).text);
    return text_release(&text);
}

char *describe_drift(const Evidence *evidence, const Settings *settings) {
    double least = evidence_least_drift(evidence);
    if (!evidence)
        return string_copy("Drift has not been looked for yet.");
    if (evidence->drift.failure)
        return string_format("Drift could not be looked for: %s", evidence->drift.failure);

    if (least == 0)
        return string_copy(
            "No drift shows beyond sampling error, which does not prove that there is none.");
    if (evidence->drift.findings.items[0].of_memory)
        return string_format(
            least > settings->delta
                ? "Warning: memory shows a drift of at least %.3g > δ = %g; use a richer state."
                : "Memory in the logs shows a drift of at least %.3g, within δ = %g.",
            least, settings->delta);
    return string_format(least > settings->delta
                             ? "Warning: the logs show a drift of at least %.3g, more than δ = %g."
                             : "The logs show a drift of at least %.3g, within δ = %g.",
                         least, settings->delta);
}

char *describe_scarce(const Problem *problem, const Scarce *scarce) {
    const char *name = model_slot_name(problem->model, scarce->cell.slot);
    return problem->settings.dynamics == STATIONARY
               ? string_copy(name)
               : string_format("%s at t=%d", name, scarce->cell.step);
}

char *describe_edit(const Model *model, const Edit *edit) {
    const char *action = names_at(&model->actions, edit->action),
               *state = model_slot_name(model, edit->slot);
    return edit->steps.last == STEP_FOREVER
               ? string_format("in %s take %s", state, action)
               : string_format("in %s at t=%d take %s", state, edit->steps.first, action);
}

void describe_coverage(const Coverage *coverage, Strings *lines) {
    const SimulationPlan *plan = &coverage->plan;
    const char *samples = plan->per_action ? "samples an action" : "samples a cell";
    strings_addf(lines, "%d simulated log%s of %s %s, %s; true risk %s", coverage->finished,
                 plural(coverage->finished),
                 number_grouped((double)(plan->samples + plan->episodes)).text,
                 plan->episodes ? "episodes" : samples,
                 coverage->dynamics == STATIONARY ? "pooled" : "by step",
                 number_risk(coverage->true_risk).text);
    strings_addf(lines, "  bound       below the truth in some cell   mean margin");
    for (Bound bound = 0; coverage->finished && bound < BOUNDS; bound++) {
        const BoundRecord *record = &coverage->records[bound];
        strings_addf(lines, "  %-10s %20d %7.1f%% %+13.4f", BOUND_NAMES[bound], record->failures,
                     100.0 * MIN(record->failures, coverage->finished) / coverage->finished,
                     record->margin / coverage->finished);
    }
    if (coverage->finished)
        strings_addf(
            lines, "  %s",
            coverage_replays(coverage)
                ? "For replay, which bounds each cell by itself, only the judged risk counts."
                : "Here replay is tight, as it needs --episodes, up to 100,000.");
}
