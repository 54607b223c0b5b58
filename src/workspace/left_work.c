#include "safemap/workspace/left_work.h"

#include "safemap/workspace/state_folder.h"

static void consider(LeftWork *left, const LeftRecord *found, const char *key) {
    WorkRecord record;
    Error fault = {""};
    bool readable = work_record_read(&record, found->path, &fault);
    if (readable && record.holdout.share > 0)
        holdout_wear(&left->spent, record.holdout.state, record.holdout.question);
    if (left->path && (left->readable || !readable)) {
        work_record_free(&record);
        return;
    }
    work_record_free(&left->record);
    string_replace(&left->path, string_copy(found->path));
    left->written = found->written.tv_sec;
    left->readable = readable;
    left->fault = fault;
    left->record = record;
    left->same_files = state_is_own_key(found->path, key);
}

void left_work_find(LeftWork *left, const char *key) {
    LeftRecords found = {0};
    left_work_free(left);
    left->held = state_find(key, &found);
    left->others = found.count ? (int)found.count - 1 : 0;
    ARRAY_EACH (each, found)
        consider(left, each, key);
    state_free_found(&found);
}

/* The text stands in for the model's file, and must not hide a later change to that. */
static const char *model_text_of(const WorkRecord *record) {
    const char *path = record->inputs.model_path;
    return path && strings_find(&record->changed, path) < 0 ? record->inputs.model_text : NULL;
}

void left_work_inputs(const LeftWork *left, const Inputs *now, const Inputs *flags,
                      Inputs *inputs) {
    const WorkRecord *record = &left->record;
    inputs_copy(inputs, left->same_files ? now : &record->inputs);
    inputs->follow = now->follow;
    string_replace(&inputs->model_text, string_copy(model_text_of(record)));
    for (Setting setting = 0; setting < SETTINGS; setting++) {
        char *flag = work_record_value(setting, flags->values[setting]);
        bool is_new = flag && !texts_equal(flag, record->flags.values[setting]);
        string_replace(&inputs->values[setting],
                       string_copy(is_new ? flag : record->inputs.values[setting]));
        free(flag);
    }
}

/* Returns how many of the edits found no place, in whole or in part. */
static size_t push_edits(const WorkRecord *record, const Model *model, History *history) {
    int *slots = NEW(int, names_count(&record->states)),
        *actions = NEW(int, names_count(&record->actions));
    for (int state = 0; state < names_count(&record->states); state++)
        slots[state] = model_find_slot(model, names_at(&record->states, state));
    for (int action = 0; action < names_count(&record->actions); action++)
        actions[action] = names_find(&model->actions, names_at(&record->actions, action));
    size_t lost = 0;
    ARRAY_EACH (edit, record->edits) {
        Change change = {.setting = -1, .last_step = STEP_FOREVER};
        lost += history_append_edit(&change.edit, edit, slots, actions) > 0;
        if (change.edit.assignments.count)
            history_push(history, change);
        else
            change_free(&change);
    }
    free(slots);
    free(actions);
    return lost;
}

bool left_work_apply(const LeftWork *left, Workspace *workspace, Error *error) {
    const WorkRecord *record = &left->record;
    History earlier = workspace->history;
    holdout_wear(&workspace->holdout, record->holdout.state, record->holdout.question);
    workspace->holdout_unsaved = workspace->holdout_unsaved || record->holdout_unsaved;
    if (!workspace->question)
        return !record->edits.count || FAIL(error, NOWHERE, "there is no policy to edit yet");
    workspace->history = (History){.serials = earlier.serials};
    size_t lost = push_edits(record, &workspace->system->model, &workspace->history);
    bool any = history_edit_serial(&earlier) || history_edit_serial(&workspace->history);
    if (any && !workspace_reapply_edits(workspace, STEP_FOREVER, error)) {
        history_free(&workspace->history);
        workspace->history = earlier;
        return false;
    }
    history_free(&earlier);
    return !lost || FAIL(error, NOWHERE, "%zu of %zu name%s a state or an action that is gone",
                         lost, record->edits.count, lost == 1 ? "s" : "");
}

void left_work_free(LeftWork *left) {
    free(left->path);
    work_record_free(&left->record);
    *left = (LeftWork){0};
}
