#include "safemap/workspace/edit.h"

#include "safemap/analysis/policy_mix.h"

static bool commit(Workspace *workspace, Change change, Error *error) {
    if (!change.edit.assignments.count) {
        change_free(&change);
        return false;
    }
    if (workspace_problem(workspace)->settings.unbounded) { /* the one column is every step */
        change.last_step = STEP_FOREVER;
        ARRAY_EACH (assignment, change.edit.assignments)
            assignment->steps = ALL_STEPS;
    }
    /* It is tried on a history of its own, so that a failure costs nothing that could be redone. */
    History real = workspace->history, *trial = &workspace->history;
    *trial = (History){.applied = real.applied + 1};
    for (size_t i = 0; i < real.applied; i++)
        ARRAY_PUSH(trial->changes, real.changes.items[i]);
    ARRAY_PUSH(trial->changes, change);
    bool ok = workspace_reapply_edits(workspace, change.last_step, error);
    ARRAY_FREE(trial->changes);
    workspace->history = real;
    if (ok)
        history_push(&workspace->history, change);
    else
        change_free(&change);
    return ok;
}

static bool check_editable(const Problem *problem, Error *error) {
    if (problem->logs_lack_actions)
        return FAIL(error, NOWHERE, "the logs have no actions, so there is no policy to edit");
    return names_count(&problem->model->actions) ||
           FAIL(error, NOWHERE, "this is a chain without actions, so there is no policy to edit");
}

typedef struct {
    Rules *rules;
    Entries mix, previous;
    Parts available;
    Backup scratch;
} Editor;

/* Neighbours in time or in the list of states mostly get the same mixture, and share its row. */
static void add_rule(Editor *editor, int slot, Span steps) {
    Rules *rules = editor->rules;
    bool same = rules->store.rows.count && policy_mix_equal(&editor->mix, &editor->previous);
    if (same && ARRAY_LAST(rules->assignments).slot == slot &&
        ARRAY_LAST(rules->assignments).steps.last == steps.first - 1) {
        ARRAY_LAST(rules->assignments).steps.last = steps.last;
        return;
    }
    if (!same) {
        row_store_add(&rules->store, &editor->mix);
        Entries spare = editor->previous;
        editor->previous = editor->mix;
        editor->mix = spare;
    }
    rules_assign(rules, (Assignment){slot, steps, NO_ACTION, (int)rules->store.rows.count - 1});
}

static bool rebalance_cell(Editor *editor, const Workspace *workspace, Cell cell, int action,
                           double probability) {
    const Problem *problem = workspace_problem(workspace);
    policy_mix_at(problem, workspace_risks(workspace), cell, &editor->scratch, &editor->mix);
    problem_available(problem, cell, &editor->available);
    bool offered = policy_mix_share(&editor->mix, action) > 0;
    ARRAY_EACH (part, editor->available)
        offered = offered || part->action == action;
    return offered && policy_mix_rebalance(&editor->mix, action, probability, &editor->available);
}

bool edit_probability(Workspace *workspace, const Region *region, int action, double probability,
                      Error *error) {
    const Problem *problem = workspace_problem(workspace);
    if (!check_editable(problem, error))
        return false;
    Change change = {.setting = -1, .last_step = region->steps.last};
    Editor editor = {.rules = &change.edit};
    int last = MIN(region->steps.last, problem->settings.horizon - 1);
    ARRAY_EACH (slot, region->slots)
        for (Cell cell = {region->steps.first, *slot}; cell.step <= last; cell.step++) {
            /* What a policy picks may differ at every step, unless the action is to take all. */
            bool varies = policy_picks(problem_policy_at(problem, cell)) && probability < 1;
            int end = varies ? cell.step : MIN(problem_period_end(problem, cell), last);
            if (rebalance_cell(&editor, workspace, cell, action, probability))
                add_rule(&editor, *slot, (Span){cell.step, end == last ? region->steps.last : end});
            cell.step = end;
        }
    ARRAY_FREE(editor.mix);
    ARRAY_FREE(editor.previous);
    ARRAY_FREE(editor.available);
    backup_free(&editor.scratch);
    error_set(error, NOWHERE, "%.80s is not available here, or is the only action",
              names_at(&problem->model->actions, action));
    return commit(workspace, change, error);
}

bool edit_keyword(Workspace *workspace, const Region *region, int keyword, Error *error) {
    if (!check_editable(workspace_problem(workspace), error))
        return false;
    Change change = {.setting = -1, .last_step = region->steps.last};
    ARRAY_EACH (slot, region->slots)
        rules_assign(&change.edit, (Assignment){*slot, region->steps, NO_ACTION, keyword});
    error_set(error, NOWHERE, "no cell is selected");
    return commit(workspace, change, error);
}

bool edit_revert(Workspace *workspace, int maker, Error *error) {
    const PolicyEdits *edits = &workspace->question->edits;
    Change change = {.setting = -1};
    for (size_t i = 0; i < edits->makers.count; i++) {
        Assignment stretch = edits->rules.assignments.items[i];
        if (edits->makers.items[i] != maker)
            continue;
        stretch.row = POLICY_UNEDITED;
        rules_assign(&change.edit, stretch);
        change.last_step = MAX(change.last_step, stretch.steps.last);
    }
    error_set(error, NOWHERE, "there is no such edit");
    return commit(workspace, change, error);
}
