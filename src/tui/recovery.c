#include "safemap/tui/recovery.h"

#include "safemap/tui/shared/overlay.h"
#include "safemap/tui/shell.h"
#include "safemap/words/describe_left_work.h"
#include "safemap/workspace/autosave.h"

typedef enum { RECOVERY_IDLE, RECOVERY_ASKING, RECOVERY_LOADING } RecoveryStage;

typedef struct Recovery {
    Autosave autosave;
    RecoveryStage stage;
    LeftWork left;
    HeldRecord claimed; /* while its inputs are loading, */
    Inputs fallback;    /* and those to go back to if they fail */
    bool used;          /* a key has been pressed, so there may be work */
    bool writing, failure_told;
} Recovery;

static Recovery *recovery_of(const App *app) {
    return app->shell->recovery;
}

static void end_offer(App *app) {
    app->overlay->open = false;
    recovery_of(app)->stage = RECOVERY_IDLE;
}

/* The hidden episodes have been seen, whether or not that work is taken up. */
static void respect_spent_holdout(App *app) {
    Recovery *recovery = recovery_of(app);
    Holdout spent = recovery->left.spent;
    holdout_wear(&app_workspace(app)->holdout, spent.state, spent.question);
    recovery->autosave.saved_holdout = MAX(recovery->autosave.saved_holdout, spent.state);
}

static void postpone(App *app, int which) {
    (void)which;
    end_offer(app);
    respect_spent_holdout(app);
    app_say(app, LOOK_PLAIN, "That work is kept. Type :recover to come back to it.");
}

static void recover(App *app, int which) {
    Recovery *recovery = recovery_of(app);
    Inputs inputs;
    Error error;
    (void)which;
    end_offer(app);
    respect_spent_holdout(app);
    if (!app_check(app, state_claim(recovery->left.path, &recovery->claimed, &error), &error))
        return;
    inputs_free(&recovery->fallback);
    inputs_copy(&recovery->fallback, session_inputs(&app->session));
    left_work_inputs(&recovery->left, &recovery->fallback, &recovery->autosave.flags, &inputs);
    session_load(&app->session, &inputs);
    inputs_free(&inputs);
    shell_reset(app);
    recovery->stage = RECOVERY_LOADING;
}

static const char *mention_of_others(const LeftWork *left) {
    return left->others ? " There is other work on these files: type :recover." : "";
}

static void discard(App *app, int which) {
    Recovery *recovery = recovery_of(app);
    Error error;
    (void)which;
    end_offer(app);
    if (!app_check(app, state_claim(recovery->left.path, &recovery->claimed, &error), &error))
        return;
    state_remove(&recovery->claimed);
    app_say(app, LOOK_PLAIN, "Discarded.%s", mention_of_others(&recovery->left));
    left_work_find(&recovery->left, recovery->autosave.key);
    respect_spent_holdout(app);
}

static void fill_offer(App *app, Strings *lines) {
    const LeftWork *left = &recovery_of(app)->left;
    describe_left_work(left, lines);
    strings_addf(lines, " ");
    strings_addf(lines, "  %sEsc keeps it for later. X discards it.",
                 left->readable ? "Enter recovers it. " : "");
}

static void fill_last_question(App *app, Strings *lines) {
    strings_addf(lines, "Discard this for good? Y (a capital) yes, n no");
    strings_addf(lines, " ");
    describe_left_work(&recovery_of(app)->left, lines);
}

static void ask(App *app, int which);

/* Keys typed ahead for the heatmap must not discard anything, and Y means nothing there. */
static void ask_to_discard(App *app, int which) {
    static const Binding BINDINGS[] = {
        {{'n', 'N', KEY_ESCAPE, 'q'}, "n", "keep it", "", ask},
        {{'Y'}, "Y", "discard it", "", discard},
        NO_MORE_BINDINGS,
    };
    (void)which;
    overlay_open(app, "Unsaved work", fill_last_question, NULL);
    app->overlay->bindings = BINDINGS;
}

static void recover_if_readable(App *app, int which) {
    (recovery_of(app)->left.readable ? recover : postpone)(app, which);
}

static void ask(App *app, int which) {
    static const Binding BINDINGS[] = {
        {{KEY_ESCAPE, 'q', 'n'}, "Esc", "not now", "", postpone},
        {{KEY_RETURN}, "Enter", "go on", "", recover_if_readable},
        {{'X'}, "X", "discard", "", ask_to_discard},
        {ARROW_KEYS, "↑↓", NULL, "", overlay_move},
        NO_MORE_BINDINGS,
    };
    (void)which;
    overlay_open(app, "Unsaved work", fill_offer, NULL);
    app->overlay->bindings = BINDINGS;
    recovery_of(app)->stage = RECOVERY_ASKING;
}

/* A lesson sets its own scenes, and has no work to keep. */
static bool offer_if_any(App *app) {
    Recovery *recovery = recovery_of(app);
    if (app->shell->lesson.open)
        return false;
    left_work_find(&recovery->left, recovery->autosave.key);
    if (recovery->left.path)
        ask(app, 0);
    return recovery->left.path;
}

void recovery_offer(App *app) {
    Recovery *recovery = recovery_of(app);
    if (session_is_loading(&app->session))
        app_say(app, LOOK_WARNING, "Still loading; wait for that, or press Esc to cancel it.");
    else if (app->shell->lesson.open)
        app_say(app, LOOK_WARNING, "A lesson has no work to recover.");
    else if (!offer_if_any(app))
        app_say(app, LOOK_PLAIN, "No work was left behind on these files.%s",
                recovery->left.held > recovery->autosave.recorded.any
                    ? " Another safemap that is still running has some; end that one first."
                    : "");
}

void recovery_open(App *app) {
    app->shell->recovery = NEW(Recovery, 1);
    autosave_open(&recovery_of(app)->autosave, &app->session);
    offer_if_any(app);
}

bool recovery_holds_loading(const App *app) {
    return recovery_of(app)->stage == RECOVERY_ASKING && !app_has_question(app);
}

static void give_up(App *app, const char *cause) {
    Recovery *recovery = recovery_of(app);
    app_say(app, LOOK_DANGER, "That work cannot be recovered now, and is kept for :recover. %s",
            cause);
    app->shell->quitting = app->shell->quitting && !app->shell->failed;
    app->shell->failed = false;
    session_load(&app->session, &recovery->fallback);
}

/* The old record goes only if all of it has come back. */
static void take_up_work(App *app) {
    Recovery *recovery = recovery_of(app);
    const LeftWork *left = &recovery->left;
    Error error;
    if (left_work_apply(left, app_workspace(app), &error)) {
        app_say(app, LOOK_PLAIN, "Recovered.%s%s", app_has_question(app) ? " Type :w to save." : "",
                mention_of_others(left));
    } else {
        app_say(app, LOOK_WARNING,
                "Not all edits were recovered: %s. The whole of that work is kept for :recover.",
                error.message);
        state_release(&recovery->claimed);
    }
    autosave_note_recovery(&recovery->autosave, &app->session, &recovery->claimed);
}

/* A load that fails before there is a system is for the set-up screen to mend. */
static void follow_loading(App *app) {
    Recovery *recovery = recovery_of(app);
    const Session *session = &app->session;
    bool overtaken = session->state == SESSION_SWITCHING;
    if (session_is_loading(session) && !overtaken)
        return;
    if (app->shell->failed)
        give_up(app, app->shell->failure.message);
    else if (!overtaken && session->load_failed &&
             (session->workspace.system || session->cancelled))
        give_up(app, session->trouble);
    else if (!overtaken)
        take_up_work(app);
    state_release(&recovery->claimed);
    recovery->stage = RECOVERY_IDLE;
}

static void tell_failure(App *app) {
    Recovery *recovery = recovery_of(app);
    Error failure;
    recovery->writing = record_thread_is_busy(recovery->autosave.thread, &failure);
    if (recovery->writing || !*failure.message || recovery->failure_told)
        return;
    recovery->failure_told = true;
    app_say(app, LOOK_WARNING,
            "%s%sUnsaved work cannot be kept for recovery, so save with :w (%s).",
            app->message ? app->message : "", app->message ? " " : "", failure.message);
}

/* A command that was being typed when the offer came may have put something in its place. */
static void follow_offer(App *app) {
    const Overlay *overlay = app->overlay;
    bool shown =
        overlay->open && (overlay->fill == fill_offer || overlay->fill == fill_last_question);
    if (shown && app->session.state != SESSION_SWITCHING && !app->shell->lesson.open)
        return;
    app->overlay->open = overlay->open && !shown;
    recovery_of(app)->stage = RECOVERY_IDLE;
    respect_spent_holdout(app);
}

void recovery_update(App *app, bool had_input) {
    Recovery *recovery = recovery_of(app);
    recovery->used = recovery->used || had_input;
    if (recovery->stage == RECOVERY_LOADING)
        follow_loading(app);
    if (recovery->stage == RECOVERY_ASKING)
        follow_offer(app);
    if (recovery->stage != RECOVERY_LOADING && !app->shell->quitting &&
        !shell_edits_are_set_aside(app)) {
        bool other_files = autosave_follow_files(&recovery->autosave, &app->session);
        autosave_update(&recovery->autosave, &app->session,
                        recovery->used && !app->shell->lesson.open);
        if (other_files)
            offer_if_any(app);
    }
    tell_failure(app);
}

bool recovery_is_waiting(const App *app) {
    return recovery_of(app)->writing && !recovery_of(app)->failure_told;
}

void recovery_note_save(App *app, const char *path) {
    autosave_note_save(&recovery_of(app)->autosave, &app->session, path);
}

bool recovery_close(App *app, bool interrupted) {
    Recovery *recovery = recovery_of(app);
    if (!recovery)
        return false;
    bool kept = autosave_close(&recovery->autosave, interrupted);
    state_release(&recovery->claimed);
    left_work_free(&recovery->left);
    inputs_free(&recovery->fallback);
    free(recovery);
    app->shell->recovery = NULL;
    return kept;
}
