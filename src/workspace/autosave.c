#include "safemap/workspace/autosave.h"

/* A change that is still loading may yet be refused, but a set-up has nothing else to show. */
static const Inputs *inputs_of(const Session *session) {
    return session->workspace.question ? &session->workspace.inputs : session_inputs(session);
}

static bool same_files(const Inputs *a, const Inputs *b) {
    bool same = texts_equal(a->model_path, b->model_path) && a->logs.count == b->logs.count;
    for (size_t i = 0; same && i < a->logs.count; i++)
        same = string_equal(a->logs.items[i], b->logs.items[i]);
    return same;
}

static bool same_values(const Inputs *a, const Inputs *b) {
    for (Setting setting = 0; setting < SETTINGS; setting++)
        if (!texts_equal(a->values[setting], b->values[setting]))
            return false;
    return true;
}

static void take_files(Autosave *autosave, const Inputs *inputs, bool same_work) {
    if (!same_work) {
        string_replace(&autosave->first_key, NULL);
        string_replace(&autosave->saved_key, NULL);
        autosave->saved_holdout = HOLDOUT_FRESH;
    } else if (!autosave->first_key) {
        autosave->first_key = string_copy(autosave->key);
    }
    string_replace(&autosave->key, state_key(inputs));
    string_replace(&autosave->name, NULL);
    inputs_free(&autosave->files);
    inputs_copy(&autosave->files, inputs);
}

void autosave_open(Autosave *autosave, Session *session) {
    *autosave = (Autosave){.thread = record_thread_new()};
    inputs_copy(&autosave->flags, session_inputs(session));
    inputs_copy(&session->workspace.kept, session_inputs(session));
    take_files(autosave, session_inputs(session), false);
}

bool autosave_follow_files(Autosave *autosave, const Session *session) {
    if (session->state == SESSION_SWITCHING)
        return false;
    bool answered = session->workspace.question,
         moved = !same_files(&autosave->files, inputs_of(session));
    if (moved)
        take_files(autosave, inputs_of(session), !autosave->answered);
    if (moved && autosave->answered)
        inputs_free(&autosave->flags);
    autosave->answered = answered;
    return moved && answered;
}

/* A look at the hidden episodes counts even when the setting that allowed it has been undone. */
static bool has_worn_holdout(const Autosave *autosave, const Workspace *workspace) {
    HoldoutState state = workspace->holdout.state;
    return workspace->system && workspace->holdout.share > 0 &&
           state > workspace->system->holdout.state && state > autosave->saved_holdout;
}

static bool has_work(const Autosave *autosave, const Workspace *workspace, const Inputs *inputs) {
    return workspace_is_unsaved(workspace) || !same_values(inputs, &workspace->kept) ||
           (inputs->model_text && !texts_equal(inputs->model_text, workspace->kept.model_text)) ||
           has_worn_holdout(autosave, workspace);
}

static bool is_marked(const WorkMark *mark, const Workspace *workspace, const Inputs *inputs) {
    return mark->any && same_values(&mark->inputs, inputs) &&
           texts_equal(mark->inputs.model_text, inputs->model_text) &&
           mark->edit_serial == history_edit_serial(&workspace->history) &&
           mark->holdout.state == workspace->holdout.state &&
           mark->holdout.question == workspace->holdout.question &&
           mark->holdout_unsaved == workspace->holdout_unsaved;
}

static char *new_name(const Autosave *autosave) {
    const char *const all[] = {autosave->key, autosave->first_key, autosave->saved_key};
    Strings keys = {0};
    for (size_t i = 0; i < COUNT_OF(all); i++)
        if (all[i] && strings_find(&keys, all[i]) < 0)
            ARRAY_PUSH(keys, string_copy(all[i]));
    char *name = state_name(&keys);
    strings_free(&keys);
    return name;
}

static void drop_record(Autosave *autosave) {
    if (autosave->recorded.any || autosave->outdated.path)
        record_thread_request(autosave->thread, NULL, NULL, &autosave->outdated);
    inputs_free(&autosave->recorded.inputs);
    autosave->recorded = (WorkMark){0};
}

void autosave_update(Autosave *autosave, Session *session, bool wanted) {
    Workspace *workspace = &session->workspace;
    const Inputs *inputs = inputs_of(session);
    if (session->state == SESSION_SWITCHING)
        return;
    if (!wanted || !has_work(autosave, workspace, inputs)) {
        drop_record(autosave);
        return;
    }
    if (autosave->name && is_marked(&autosave->recorded, workspace, inputs))
        return;
    if (!autosave->name)
        autosave->name = new_name(autosave);
    inputs_free(&autosave->recorded.inputs);
    autosave->recorded = (WorkMark){.any = true,
                                    .edit_serial = history_edit_serial(&workspace->history),
                                    .holdout = workspace->holdout,
                                    .holdout_unsaved = workspace->holdout_unsaved};
    inputs_copy(&autosave->recorded.inputs, inputs);
    record_thread_request(autosave->thread, autosave->name,
                          work_snapshot_take(workspace, inputs, &autosave->flags),
                          &autosave->outdated);
}

static bool reads_pipe(const Inputs *inputs) {
    bool piped = false;
    ARRAY_EACH (log, inputs->logs)
        piped = piped || source_is_pipe(*log);
    return piped;
}

/* A record of piped logs cannot be recovered without the pipe, which the saved model lacks. */
void autosave_note_save(Autosave *autosave, const Session *session, const char *path) {
    Inputs saved = {.model_path = string_copy(path)};
    if (!reads_pipe(inputs_of(session)))
        string_replace(&autosave->saved_key, state_key(&saved));
    string_replace(&autosave->name, NULL);
    autosave->saved_holdout = session->workspace.holdout.state;
    inputs_free(&saved);
}

void autosave_note_recovery(Autosave *autosave, const Session *session, HeldRecord *record) {
    take_files(autosave, inputs_of(session), true);
    state_release(&autosave->outdated);
    autosave->outdated = *record;
    *record = (HeldRecord){0};
}

bool autosave_close(Autosave *autosave, bool keep) {
    if (!keep)
        drop_record(autosave);
    bool kept = record_thread_stop(autosave->thread);
    state_release(&autosave->outdated);
    inputs_free(&autosave->flags);
    inputs_free(&autosave->files);
    inputs_free(&autosave->recorded.inputs);
    free(autosave->key);
    free(autosave->first_key);
    free(autosave->saved_key);
    free(autosave->name);
    return kept;
}
