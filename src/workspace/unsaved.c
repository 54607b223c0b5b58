/* What would be lost if the workspace were dropped. */
#include "safemap/base/path.h"
#include "safemap/workspace/workspace.h"

static bool lacks_horizon_of_its_own(const System *system) {
    Settings settings = system->settings;
    Error ignored;
    system_resolve(system, &settings, &ignored);
    return !settings.horizon;
}

/* The set-up is what turns the files into a question. The other settings only vary the question. */
static bool is_part_of_set_up(const Workspace *workspace, Setting setting) {
    if (setting == SETTING_HORIZON)
        return !workspace->kept.values[setting] && lacks_horizon_of_its_own(workspace->system);
    return setting >= LIVE_SETTINGS && setting != SETTING_POLICY && setting != SETTING_HOLDOUT;
}

static bool has_unsaved_set_up(const Workspace *workspace) {
    const Inputs *now = &workspace->inputs, *kept = &workspace->kept;
    if (!workspace->question || (now->model_path && path_is_builtin(now->model_path)))
        return false;
    for (Setting setting = 0; setting < SETTINGS; setting++)
        if (!texts_equal(now->values[setting], kept->values[setting]) &&
            is_part_of_set_up(workspace, setting))
            return true;
    return now->model_text && !texts_equal(now->model_text, kept->model_text);
}

static bool has_unsaved_edits(const Workspace *workspace) {
    return workspace_is_edited(workspace) &&
           history_edit_serial(&workspace->history) != workspace->saved_serial;
}

Unsaved workspace_unsaved(const Workspace *workspace) {
    if (workspace->holdout_unsaved)
        return UNSAVED_HOLDOUT;
    if (has_unsaved_edits(workspace))
        return UNSAVED_EDITS;
    return has_unsaved_set_up(workspace) ? UNSAVED_SET_UP : UNSAVED_NOTHING;
}

bool workspace_is_unsaved(const Workspace *workspace) {
    return workspace_unsaved(workspace) != UNSAVED_NOTHING;
}
