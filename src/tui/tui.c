/* The event loop. */
#include "safemap/tui/tui.h"

#include "safemap/tui/events.h"
#include "safemap/tui/input.h"
#include "safemap/tui/lesson_panel.h"
#include "safemap/tui/recovery.h"
#include "safemap/tui/screen.h"
#include "safemap/tui/shell.h"
#include "safemap/tui/widgets/terminal_rescue.h"
#include "safemap/workspace/examples.h"

#include <assert.h>
#include <poll.h>
#include <signal.h>
#include <unistd.h>

/* A key waits for one slice, and its frame for one more and the drawing. */
static const double SLICE_SECONDS = 0.002, DRAWING_SECONDS = 0.002, BUSY_FRAME_SECONDS = 0.06;

enum { FIRST_FRAME_MS = 60, WRITING_MS = 100, MOST_KEYS_A_FRAME = 4096 };

void tui_abandon(void) {
    terminal_rescue();
}

static bool is_busy(App *app) {
    return app->unfinished || workspace_has_work(app_workspace(app));
}

static int sleep_time(App *app) {
    if (is_busy(app))
        return 0;
    Deadline wake = recovery_holds_loading(app) ? NO_DEADLINE : session_next_poll(&app->session);
    if (app->next_tick > 0)
        wake = fmin(wake, app->next_tick);
    if (app->shell->exporting.thread)
        wake = fmin(wake, clock_now() + EXPORTING_MS / 1000.0);
    if (recovery_is_waiting(app))
        wake = fmin(wake, clock_now() + WRITING_MS / 1000.0);
    return wake == NO_DEADLINE ? -1 : (int)fmax(0, ceil((wake - clock_now()) * 1000));
}

static bool tick(App *app) {
    if (app->next_tick == 0 || clock_now() < app->next_tick)
        return false;
    assert(app->view->tick);
    app->next_tick = 0;
    app->view->tick(app);
    return true;
}

static void draw(App *app) {
    app->frame_deadline = clock_now() + DRAWING_SECONDS;
    lesson_panel_update(app);
    screen_draw(app);
}

/* All the keys that are waiting are taken before any work is done, so held keys coalesce. */
static bool take_input(App *app) {
    int taken = 0;
    for (Input input; !app->shell->quitting && taken < MOST_KEYS_A_FRAME &&
                      (input = terminal_read()).kind != INPUT_NONE;
         taken++)
        input_handle(app, input);
    return taken > 0;
}

static int loop(App *app) {
    double last_frame = 0;
    for (bool urgent = true; !app->shell->quitting; urgent = false) {
        int patience = urgent ? 0 : sleep_time(app);
        bool held = recovery_holds_loading(app);
        Wakening wakening =
            terminal_wait(held ? -1 : load_thread_descriptor(app->session.load_thread),
                          held ? -1 : app->session.watch.descriptor, patience);
        if (wakening.fatal_signal)
            return wakening.fatal_signal;
        if (!held && (wakening.other || deadline_passed(session_next_poll(&app->session))))
            events_poll(app);
        urgent = (wakening.input && take_input(app)) || tick(app) || urgent || wakening.resized ||
                 wakening.other;
        urgent = exporting_update(&app->shell->exporting, app, &app->shell->quitting) || urgent;
        recovery_update(app, wakening.input);
        if (app->shell->quitting)
            break;
        Workspace *workspace = app_workspace(app);
        bool had_verdict = workspace->verdict_current;
        if (workspace_has_work(workspace))
            workspace_work(workspace, clock_now() + SLICE_SECONDS);
        session_pace(&app->session);
        bool due = urgent || workspace->verdict_current != had_verdict ||
                   clock_now() > last_frame + BUSY_FRAME_SECONDS;
        if (due || app->unfinished || !is_busy(app))
            draw(app);
        if (due || !is_busy(app)) {
            refresh();
            last_frame = clock_now();
        }
    }
    return 0;
}

/* Small models are there for the first frame, and their errors come before the screen is cleared.
 */
static void await_first_load(App *app) {
    struct pollfd load_thread = {load_thread_descriptor(app->session.load_thread), POLLIN, 0};
    double give_up = clock_now() + FIRST_FRAME_MS / 1000.0;
    while (session_is_loading(&app->session) && clock_now() < give_up &&
           poll(&load_thread, 1, FIRST_FRAME_MS) > 0)
        events_poll(app);
}

/* Settings without a file are for the paper's example, as they may name its states. */
static char *first_example(App *app, const Inputs *inputs, Error *error) {
    app->welcoming = true;
    for (int setting = 0; setting < SETTINGS; setting++)
        app->welcoming = app->welcoming && !inputs->values[setting];
    return example_path(app->welcoming ? "fleet" : "paper", NOWHERE, error);
}

static bool begin(App *app, const Inputs *given, const char *lesson, Error *error) {
    Inputs inputs;
    inputs_copy(&inputs, given);
    bool ok = !lesson || lesson_progress_open(&app->shell->lesson, lesson, error);
    if (ok && lesson)
        string_replace(&inputs.model_path,
                       string_copy(app->shell->lesson.lesson.steps.items[0].model));
    else if (!inputs.model_path && !inputs.logs.count)
        inputs.model_path = first_example(app, &inputs, error);
    app->shell->lesson.model_pending = false;
    ARRAY_EACH (log, inputs.logs)
        if (string_equal(*log, "-") && isatty(STDIN_FILENO))
            ok = FAIL(error, NOWHERE,
                      "the log is to come from standard input, but that is the terminal; pipe one "
                      "in, or name a file");
    ok = ok && session_open(&app->session, &inputs, error);
    inputs_free(&inputs);
    return ok;
}

bool tui_run(const Inputs *inputs, const char *lesson, int *signal_number, Error *error) {
    App *app = shell_open();
    bool ok = begin(app, inputs, lesson, error);
    if (ok)
        recovery_open(app);
    if (ok && !recovery_holds_loading(app))
        await_first_load(app);
    ok = ok && (app->shell->failed || terminal_open(error));
    if (ok && !app->shell->failed) {
        theme_init();
        *signal_number = loop(app);
    }
    /* Before the terminal is closed, while a second signal cannot cut the last write short. */
    bool kept = recovery_close(app, *signal_number || app->shell->failed);
    terminal_close();
    if (kept && *signal_number != SIGHUP)
        fputs("safemap: your unsaved work is kept; open the same files again to recover it\n",
              stderr);
    if (app->shell->failed)
        *error = app->shell->failure;
    ok = ok && !app->shell->failed;
    shell_close(app);
    return ok;
}
