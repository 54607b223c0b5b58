#include "safemap/workspace/certify.h"

#include "safemap/analysis/question_hash.h"
#include "safemap/solver/backup.h"

#define EXPLORATORY "This result is exploratory: "
#define REMEDY " Only new episodes can certify it."

static const char *const NOTES[] = {
    [HOLDOUT_FRESH] = "Only the hidden episodes were used, so this covers a policy tuned on the "
                      "visible ones: once, and if nothing seen of the hidden ones guided it.",
    [HOLDOUT_CERTIFIED] = EXPLORATORY "the hidden episodes have already given a result, and the "
                                      "policy, the settings or the logs have changed since." REMEDY,
    [HOLDOUT_EDITED_BEFORE] = EXPLORATORY "a policy was tuned on these logs before the hold-out "
                                          "was set, with the hidden episodes in view." REMEDY,
    [HOLDOUT_CHANGED] = EXPLORATORY "the hold-out was changed after it was set, so the hidden "
                                    "episodes may have been seen." REMEDY,
};

static bool check_certifiable(const Workspace *workspace, Error *error) {
    const System *system = workspace->system;
    const Problem *problem = workspace_problem(workspace);
    if (!problem_from_logs(problem))
        return FAIL(error, NOWHERE,
                    "certify judges logs, and the source is the model; use source "
                    "logs");
    if (system->holdout.share == 0)
        return FAIL(error, NOWHERE,
                    "certify needs a hold-out; before you tune the policy, put `holdout: 0.5` in "
                    "the model, pass --holdout 0.5, or type :set holdout 0.5");
    if (!system->hidden)
        return FAIL(error, NOWHERE,
                    "certify needs logs with episodes; choose the column with --column "
                    "episode=HEADER, say where they end with --ends-when, or use check with the "
                    "bound any-policy");
    if (ledger_total(&system->hidden->ledger, INT_MAX).samples == 0)
        return FAIL(error, NOWHERE, "the hold-out hides no sample; collect more episodes");
    if (problem->settings.best_case)
        return FAIL(error, NOWHERE, "certify takes the worst case; go back to it first");
    return verdict_check_threshold(problem, error);
}

static void assign(Rules *table, int slot, Span steps, int row) {
    Assignment *last = table->assignments.count ? &ARRAY_LAST(table->assignments) : NULL;
    if (last && last->slot == slot && last->row == row && last->steps.last == steps.first - 1)
        last->steps.last = steps.last;
    else
        rules_assign(table, (Assignment){slot, steps, NO_ACTION, row});
}

static int safest_action(Workspace *workspace, Cell cell, Backup *scratch) {
    if (!risks_solved(workspace_risks(workspace)))
        solver_run(&workspace->solver, NO_DEADLINE);
    backup_choose(scratch, workspace_problem(workspace), workspace_risks(workspace), cell);
    const Part *taken = scratch->parts.items;
    ARRAY_EACH (part, scratch->parts)
        if (part->weight > taken->weight)
            taken = part;
    return taken->action;
}

/* The actions that `safest` takes on the visible episodes. Each row takes the action of its number.
 */
static void settle_safest(Workspace *workspace, Rules *table) {
    const Problem *problem = workspace_problem(workspace);
    int horizon = problem->settings.horizon;
    Entries mix = {0};
    Backup scratch = {0};
    for (int action = 0; action < names_count(&problem->model->actions); action++) {
        mix.count = 0;
        ARRAY_PUSH(mix, (Entry){action, 1, 1});
        row_store_add(&table->store, &mix);
    }
    for (int slot = 0; slot < model_living_count(problem->model); slot++) {
        int row = POLICY_UNIFORM;
        for (Cell cell = {0, slot}; cell.step < horizon; cell.step++)
            if (problem_policy_at(problem, cell) == POLICY_SAFEST) {
                row = safest_action(workspace, cell, &scratch);
                assign(table, slot, (Span){cell.step, cell.step}, row);
            }
        /* Even past the horizon, `safest` would rule out a replay. */
        if (problem_policy_at(problem, (Cell){horizon, slot}) == POLICY_SAFEST)
            assign(table, slot, (Span){horizon, STEP_FOREVER}, row);
    }
    ARRAY_FREE(mix);
    backup_free(&scratch);
}

static void copy_policy(Workspace *workspace, History *history) {
    Change settled = {.setting = -1, .last_step = STEP_FOREVER};
    settle_safest(workspace, &settled.edit);
    history_copy(history, &workspace->history);
    history_push(history, settled);
    /* It is no edit of the user's. */
    ARRAY_LAST(history->changes).serial = history_edit_serial(&workspace->history);
}

/* The hidden episodes must not choose the horizon. */
static void copy_inputs(const Workspace *workspace, Inputs *inputs) {
    inputs_copy(inputs, &workspace->inputs);
    string_replace(&inputs->values[SETTING_HORIZON],
                   settings_get(&workspace_problem(workspace)->settings, SETTING_HORIZON));
    string_replace(&inputs->values[SETTING_BOUND], string_copy(BOUND_NAMES[BOUND_REPLAY]));
}

bool certify_begin(Workspace *workspace, Workspace *judge, Error *error) {
    if (!check_certifiable(workspace, error))
        return false;
    System *hidden = system_hold(workspace->system->hidden);
    Holdout holdout = workspace->holdout;
    History history;
    Inputs inputs;
    size_t lost = 0;
    copy_policy(workspace, &history);
    copy_inputs(workspace, &inputs);
    workspace_free(judge);
    judge->history = history;
    workspace_adopt(judge, hidden, &inputs, &lost, error);
    inputs_free(&inputs);
    if (!judge->question) {
        *error = judge->unready;
        return false;
    }
    uint64_t question = question_hash(hidden, workspace_problem(judge));
    if (holdout.state == HOLDOUT_FRESH)
        holdout_wear(&holdout, HOLDOUT_CERTIFIED, question);
    judge->certificate.covered = holdout.state == HOLDOUT_CERTIFIED && holdout.question == question;
    judge->certificate.note = NOTES[judge->certificate.covered ? HOLDOUT_FRESH : holdout.state];
    workspace->holdout_unsaved |= workspace->holdout.state != holdout.state;
    workspace->holdout = holdout;
    return true;
}
