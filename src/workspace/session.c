#include "safemap/workspace/session.h"

#include "safemap/workspace/log_roll.h"
#include "safemap/workspace/save.h"

#include <assert.h>

static bool is_undoing_or_redoing(const Session *session) {
    return session->state == SESSION_UNDOING || session->state == SESSION_REDOING;
}

/* If such a load fails, the user's change is refused, and the files are not to blame. */
static bool is_loading_a_change(const Session *session) {
    return session->state != SESSION_IDLE && session->state != SESSION_LOADING;
}

static void forget_request(Session *session) {
    change_free(&session->change);
    session->change = (Change){0};
    session->state = SESSION_IDLE;
}

void session_load(Session *session, const Inputs *inputs) {
    Inputs copy;
    inputs_copy(&copy, inputs);
    copy.skip_bad_rows = true;
    inputs_free(&session->candidate);
    session->candidate = copy;
    clock_gettime(CLOCK_REALTIME, &session->asked_at);
    session->request = load_thread_request(session->load_thread, &copy);
    if (session->state == SESSION_IDLE) /* otherwise this load takes over the last one's purpose */
        session->state = SESSION_LOADING;
    session->cancelled = false;
    session->progress = (LoadNews){.share = -1};
}

bool session_open(Session *session, const Inputs *inputs, Error *error) {
    *session = (Session){.state = SESSION_IDLE};
    source_keep_pipes();
    watch_init(&session->watch);
    session->load_thread = load_thread_start();
    if (!session->load_thread)
        return FAIL(
            error, NOWHERE,
            "cannot start a thread to load with; raise the limit on processes or open files");
    inputs_copy(&session->workspace.inputs, inputs);
    session_load(session, inputs);
    return true;
}

void session_switch(Session *session, const Inputs *inputs) {
    forget_request(session);
    session->state = SESSION_SWITCHING;
    session_load(session, inputs);
}

void session_reload(Session *session, bool afresh) {
    Inputs inputs;
    inputs_copy(&inputs, session_inputs(session));
    string_replace(&inputs.model_text, NULL);
    inputs.reloads += afresh;
    session_load(session, &inputs);
    inputs_free(&inputs);
}

bool session_save(Session *session, const char *path, Error *error) {
    bool ok = workspace_save(&session->workspace, path, error);
    if (ok && watch_changes(&session->watch) & 1U << WATCH_LOGS)
        session->logs_changed = true;
    return ok;
}

void session_pace(Session *session) {
    const Workspace *workspace = &session->workspace;
    load_thread_hold_updates(
        session->load_thread,
        (workspace_has_work(workspace) && (!workspace->verdict_current || workspace->sharpening)) ||
            session->drift.under_way);
}

void session_cancel(Session *session) {
    session->cancelled = true;
    load_thread_cancel(session->load_thread);
}

const Inputs *session_inputs(const Session *session) {
    return session_is_loading(session) ? &session->candidate : &session->workspace.inputs;
}

static bool load_with(Session *session, Setting setting, const char *text, SessionState purpose,
                      Error *error) {
    assert(purpose == SESSION_CHANGING || purpose == SESSION_UNDOING || purpose == SESSION_REDOING);
    if (is_loading_a_change(session))
        return FAIL(error, NOWHERE,
                    "still loading the last change; wait for it, or press Esc to cancel it");
    Inputs inputs;
    inputs_copy(&inputs, session_inputs(session));
    bool ok = true;
    /* The history holds whole values, while a typed one may add to what is there. */
    if (purpose != SESSION_CHANGING || !text)
        string_replace(&inputs.values[setting], string_copy(text));
    else
        ok = inputs_set(&inputs, setting, text, NOWHERE, error);
    if (ok && purpose == SESSION_CHANGING)
        session->change = (Change){.setting = (int)setting,
                                   .before = string_copy(session_inputs(session)->values[setting]),
                                   .after = string_copy(inputs.values[setting])};
    if (ok) {
        session->state = purpose;
        session_load(session, &inputs);
    }
    inputs_free(&inputs);
    return ok;
}

/* A live change must outlast the load under way. */
static void note_live_change(Session *session, Setting setting) {
    if (session->state != SESSION_SWITCHING)
        string_replace(&session->candidate.values[setting],
                       string_copy(session->workspace.inputs.values[setting]));
    if (setting == SETTING_DYNAMICS || setting == SETTING_BETA)
        drift_check_outdate(&session->drift);
}

bool session_may_edit(const Session *session, Error *error) {
    return !is_undoing_or_redoing(session) ||
           FAIL(error, NOWHERE,
                "still loading the last undo; wait for it, or press Esc to cancel it");
}

bool session_set(Session *session, Setting setting, const char *text, bool amend, Error *error) {
    if (workspace_needs_loading(&session->workspace, setting, text))
        return load_with(session, setting, text, SESSION_CHANGING, error);
    if (!session_may_edit(session, error) ||
        !workspace_set(&session->workspace, setting, text, amend, error))
        return false;
    note_live_change(session, setting);
    return true;
}

bool session_undo_or_redo(Session *session, int direction, Error *message) {
    Workspace *workspace = &session->workspace;
    History *history = &workspace->history;
    const char *verb = direction < 0 ? "undo" : "redo";
    if (is_undoing_or_redoing(session))
        return FAIL(message, NOWHERE, "nothing to %s until loading ends", verb);
    if (history->applied == (direction < 0 ? 0 : history->changes.count))
        return FAIL(message, NOWHERE, "nothing to %s", verb);
    size_t before = history->applied, after = direction < 0 ? before - 1 : before + 1;
    const Change *change = &history->changes.items[MIN(before, after)];
    const char *value = direction < 0 ? change->before : change->after;
    Setting setting = (Setting)MAX(change->setting, 0);
    error_set(message, NOWHERE, "%s: %s", verb,
              change->setting < 0 ? "policy edit" : SETTING_TABLE[setting].key);
    if (change->setting >= 0 && workspace_needs_loading(workspace, setting, value))
        return load_with(session, setting, value, direction < 0 ? SESSION_UNDOING : SESSION_REDOING,
                         message);
    history->applied = after;
    bool ok = change->setting < 0 ? workspace_reapply_edits(workspace, change->last_step, message)
                                  : workspace_override(workspace, setting, value, message);
    history->applied = ok ? after : before;
    if (change->setting >= 0)
        note_live_change(session, setting);
    return ok;
}

/* Empties the workspace, but only for a system that gives a question. */
static bool start_afresh(Session *session, System *system, Error *error) {
    Problem problem;
    Timetable timetable;
    bool ok =
        problem_init(&problem, &timetable, system, &system->model.policy, system->settings, error);
    unsigned revision = session->workspace.revision;
    timetable_free(&timetable);
    if (ok) {
        workspace_free(&session->workspace);
        dropped_edits_free(&session->dropped);
    } else {
        system_free(system);
    }
    session->workspace.revision = revision;
    return ok;
}

/* Followed logs are meant to change. */
static void watch_files(Session *session, const System *system, uint64_t log_stamp) {
    Strings logs = {0};
    bool follow = session->workspace.inputs.follow;
    ARRAY_EACH (file, system->logs.files)
        if (!follow)
            ARRAY_PUSH(logs, string_copy(file->spec.pattern));
    watch_model(&session->watch, &system->model_files, session->asked_at);
    watch_logs(&session->watch, &logs, follow ? watch_stamp(&logs) : log_stamp);
    session->logs_changed = false;
    strings_free(&logs);
}

/* Keeps the edits that a change has just dropped, or brings them back if it was just undone. */
static void settle_edits(Session *session, History *before, System *old, size_t lost,
                         Error *message) {
    Workspace *workspace = &session->workspace;
    History *history = &workspace->history;
    bool forward = history->applied > before->applied, back = history->applied < before->applied;
    error_set(message, NOWHERE, "%s", "");
    if (lost)
        error_set(message, NOWHERE,
                  "some policy edits were dropped, as their states or actions are gone%s",
                  forward ? "; u undoes that" : "");
    if (forward && lost)
        dropped_edits_keep(&session->dropped, history->changes.items[history->applied - 1].serial,
                           before, old);
    if (back &&
        dropped_edits_restore(&session->dropped, history->changes.items[history->applied].serial,
                              history, &workspace->system->model))
        workspace_reapply_edits(workspace, STEP_FOREVER, message);
}

static void move_history(Session *session) {
    History *history = &session->workspace.history;
    if (session->state == SESSION_UNDOING) {
        history->applied--;
    } else if (session->state == SESSION_REDOING) {
        history->applied++;
    } else if (session->state == SESSION_CHANGING) {
        history_push(history, session->change);
        session->change = (Change){0};
    }
}

/* The history moves first, since setting the policy puts the earlier edits out of force. */
static bool adopt(Session *session, const LoadNews *news, Error *message) {
    System *system = news->system;
    Workspace *workspace = &session->workspace;
    History before;
    size_t lost = 0;

    if (session->state == SESSION_SWITCHING && !start_afresh(session, system, message))
        return false;
    history_copy(&before, &workspace->history);
    move_history(session);
    System *old = workspace->system ? system_hold(workspace->system) : NULL;
    bool ok = workspace_adopt(workspace, system, session_inputs(session), &lost, message);
    if (ok) {
        settle_edits(session, &before, old, lost, message);
        if (old && !session_is_loading(session))
            drift_check_carry_over(&session->drift, &old->model, &system->model);
        else
            drift_check_drop(&session->drift);
        history_free(&before);
    } else {
        history_free(&workspace->history);
        workspace->history = before;
    }
    system_free(old);
    if (!ok)
        return false;
    if (session_is_loading(session)) {
        session->load_failed = false;
        watch_files(session, system, news->log_stamp);
        live_feed_start(&session->feed, system);
    } else {
        live_feed_update(&session->feed, system);
    }
    if (!session->load_failed)
        string_replace(&session->trouble, NULL);

    return true;
}

static SessionEvent event_of_success(SessionState state) {
    if (state == SESSION_IDLE)
        return SESSION_UPDATED;
    return state == SESSION_SWITCHING ? SESSION_SWITCHED : SESSION_LOADED;
}

static SessionEvent take_answer(Session *session, LoadNews *news, Error *message) {
    SessionEvent event = event_of_success(session->state);
    bool by_user = is_loading_a_change(session);
    *message = news->error;
    bool ok = news->system && adopt(session, news, message);
    if (!ok && !by_user) {
        string_replace(&session->trouble, string_copy(message->message));
        session->load_failed = session->load_failed || session_is_loading(session);
    }
    if (!ok && !by_user && !session->workspace.system) {
        inputs_free(&session->workspace.inputs);
        inputs_copy(&session->workspace.inputs, &session->candidate);
    }
    forget_request(session);
    /* The load thread has moved on to inputs that were refused here, and must come back. */
    if (!ok && by_user && news->system)
        session_load(session, &session->workspace.inputs);
    return ok ? event : SESSION_REFUSED;
}

SessionEvent session_poll(Session *session, Error *message) {
    LoadNews news;
    load_thread_take_news(session->load_thread, &news);
    session->progress = news;
    message->message[0] = '\0';
    if (news.preview) {
        preview_free(session->preview);
        session->preview = news.preview;
    }
    if (session->judged_drift.under_way)
        drift_check_take(&session->judged_drift, &news, session->judged);
    else
        drift_check_take(&session->drift, &news, session->workspace.system);
    SessionEvent event = SESSION_QUIET;
    /* A followed log's updates carry the number of the last request that worked. */
    if ((news.system || news.failed) &&
        (!session_is_loading(session) || news.request == session->request))
        event = take_answer(session, &news, message);
    else
        system_free(news.system);
    unsigned changes = watch_changes(&session->watch);
    session->logs_changed = session->logs_changed || changes & 1U << WATCH_LOGS;
    if (changes & 1U << WATCH_MODEL)
        session_reload(session, false);
    if (session->workspace.system)
        string_replace(&session->roll_call, log_roll_call(session->workspace.system));
    session->polled_at = clock_now();
    return event;
}

Deadline session_next_poll(const Session *session) {
    const double seconds_between = 1;
    return session->workspace.inputs.follow || watch_needs_asking(&session->watch)
               ? session->polled_at + seconds_between
               : NO_DEADLINE;
}

const Evidence *session_evidence(Session *session) {
    if (!session_is_loading(session) && !session->judged_drift.under_way)
        drift_check_refresh(&session->drift, session->load_thread, &session->workspace);
    return session->drift.evidence;
}

/* The load thread takes one such request at a time. */
const Evidence *session_judged_evidence(Session *session, const Workspace *judge, bool afresh) {
    if (afresh)
        drift_check_drop(&session->judged_drift);
    session->judged = judge->system;
    if (!session_is_loading(session) && !session->drift.under_way)
        drift_check_refresh(&session->judged_drift, session->load_thread, judge);
    return session->judged_drift.evidence;
}

const char *session_outdated(const Session *session) {
    if (session->trouble)
        return session->trouble;
    if (session->roll_call)
        return session->roll_call;
    return session->logs_changed
               ? "A log has changed since it was read. Type :reload to read it again."
               : NULL;
}

void session_close(Session *session) {
    load_thread_stop(session->load_thread);
    forget_request(session);
    workspace_free(&session->workspace);
    inputs_free(&session->candidate);
    watch_free(&session->watch);
    dropped_edits_free(&session->dropped);
    preview_free(session->preview);
    drift_check_drop(&session->drift);
    drift_check_drop(&session->judged_drift);
    free(session->trouble);
    free(session->roll_call);
}
