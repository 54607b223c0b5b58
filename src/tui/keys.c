#include "safemap/tui/keys.h"

#include "safemap/tui/commands.h"
#include "safemap/tui/notes.h"
#include "safemap/tui/shared/grid.h"
#include "safemap/tui/shared/tabs.h"
#include "safemap/tui/shell.h"
#include "safemap/tui/stepping.h"

#include <assert.h>

static bool needs_logs(App *app) {
    if (!problem_from_logs(app_problem(app)))
        app_say(app, LOOK_PLAIN, "That concerns logs, and the source is the model%s.",
                app_workspace(app)->system->has_logs ? ": press o to switch" : "");
    return problem_from_logs(app_problem(app));
}

static void next_bound(App *app, int which) {
    if (needs_logs(app))
        app_set(
            app, SETTING_BOUND,
            BOUND_NAMES[(app_problem(app)->settings.bound + (which ? BOUNDS - 1 : 1)) % BOUNDS]);
}

static void switch_source(App *app, int which) {
    (void)which;
    app_set(app, SETTING_SOURCE,
            SOURCE_NAMES[problem_from_logs(app_problem(app)) ? FROM_MODEL : FROM_LOGS]);
}

static void switch_pooling(App *app, int which) {
    (void)which;
    if (needs_logs(app))
        app_set(app, SETTING_DYNAMICS,
                DYNAMICS_NAMES[app_problem(app)->settings.dynamics == STATIONARY ? TIME_VARYING
                                                                                 : STATIONARY]);
}

static void switch_judged(App *app, int which) {
    (void)which;
    if (!app_model(app)->start.count)
        app_say(app, LOOK_WARNING, "The model has no start. Give one with :set start STATE.");
    else
        app_set(app, SETTING_FROM_START, app_problem(app)->settings.from_start ? "false" : "true");
}

static void switch_case(App *app, int which) {
    (void)which;
    app_set(app, SETTING_CASE, CASE_NAMES[!app_problem(app)->settings.best_case]);
}

typedef enum { TABLE_WITH_RADIUS, TABLE_AS_LOGGED, TABLE_OF_MODEL } PaperTable;

static PaperTable table_after(const Problem *problem) {
    if (!problem_from_logs(problem))
        return TABLE_WITH_RADIUS;
    if (problem->settings.bound == BOUND_PAPER)
        return TABLE_AS_LOGGED;
    if (problem->settings.bound == BOUND_NONE && problem->model->has_transitions)
        return TABLE_OF_MODEL;
    return TABLE_WITH_RADIUS;
}

static void next_table(App *app, int which) {
    static const char *const CAPTIONS[] = {
        "Table 1: the logs, with the paper's radius for sampling error.",
        "Table 2: the logs taken for the truth. Some cells fall below Table 3.",
        "Table 3: the model itself, the truth."};
    (void)which;
    PaperTable table = table_after(app_problem(app));
    bool logs = table != TABLE_OF_MODEL;
    if (logs != problem_from_logs(app_problem(app)) &&
        !app_set(app, SETTING_SOURCE, SOURCE_NAMES[logs ? FROM_LOGS : FROM_MODEL]))
        return;
    if (logs && !app_set(app, SETTING_BOUND,
                         BOUND_NAMES[table == TABLE_AS_LOGGED ? BOUND_NONE : BOUND_PAPER]))
        return;
    app_say(app, LOOK_PLAIN, "%s", CAPTIONS[table]);
}

static void show_tab(App *app, int which) {
    const View *view = tabs_view(app, which);
    if (!view)
        return;
    if (!app_has_question(app) && !view->before_solving && app->shell->set_up)
        view = app->shell->set_up;
    app_show(app, view);
}

static void show_policy(App *app, int which) {
    const View *editor = app_find_view(app, "policy");
    (void)which;
    app_show(app, app->view == editor ? app_home(app) : editor);
}

static void undo_or_redo(App *app, int which) {
    command_run(app, which ? "redo" : "undo");
}

static void show_examples(App *app, int which) {
    command_run(app, which ? "example paper" : "example");
}

static void show_setup(App *app, int which) {
    (void)which;
    command_run(app, "setup");
}

static void show_help(App *app, int which) {
    (void)which;
    command_run(app, "help");
}

static void open_prompt(App *app, int which) {
    (void)which;
    prompt_open(&app->prompt, ':', "");
}

static void search(App *app, int which) {
    if (!app->view->search || !app_view_is_ready(app))
        app_say(app, LOOK_PLAIN, "There is nothing to search in this view.");
    else if (which == 0 || !app->search)
        prompt_open(&app->prompt, '/', "");
    else
        app->view->search(app, which == 1 ? 1 : -1);
}

static void escape(App *app, int which) {
    (void)which;
    if (exporting_cancel(&app->shell->exporting))
        return;
    if (session_is_loading(&app->session))
        session_cancel(&app->session);
    else if (app->grid->marking)
        app->grid->marking = false;
    else if (app_has_question(app))
        app_show(app, app_home(app));
}

static void redraw(App *app, int which) {
    (void)app, (void)which;
    clearok(curscr, true);
}

static void quit(App *app, int which) {
    (void)which;
    shell_ask_to_quit(app);
}

const Binding SETTING_BINDINGS[] = {
    {{'d', 'D'}, "d/D", "drift", "lower or raise δ, the drift between runs", step_delta},
    {{'b', 'B'},
     "b/B",
     "error",
     "lower or raise β, the chance that the samples mislead",
     step_beta},
    {{'p', 'P'},
     "p/P",
     "limit",
     "lower or raise the threshold p, the limit on the risk",
     step_threshold},
    {{'e'}, "e", "edit policy", "edit the policy, or go back to the heatmap", show_policy},
    {{'m', 'M'}, "m", "bound", "next bound: {bounds} (M goes back)", next_bound},
    {{'t', 'T'}, "t/T", "horizon", "shorten or lengthen the horizon", step_horizon},
    {{'o'}, "o", "source", "switch the source between the logs and the model", switch_source},
    {{'y'}, "y", "pool", "pool the logs' steps, or keep them apart", switch_pooling},
    {{'f'}, "f", NULL, "judge the start risk, or the worst cell", switch_judged},
    {{'W'}, "W", NULL, "show the best case, or the worst", switch_case},
    {{'I'}, "I", NULL, "open the set-up, to change how the log is read", show_setup},
    {{'#'}, "#", NULL, "step through the paper's three tables", next_table},
    {{'u', 'r', CONTROL('R')}, "u/r", "undo", "undo or redo an edit or a setting", undo_or_redo},
    NO_MORE_BINDINGS,
};

const Binding GENERAL_BINDINGS[] = {
    {{'1', '2', '3', '4', '5', '6', '7', '8', '9'}, "1-{tabs}", NULL, "choose the view", show_tab},
    {{'/', 'n', 'N'}, "/ n N", NULL, "search; next match; previous match", search},
    {{'!'}, "!", NULL, "the claim in full, doubts and notes", notes_open},
    {{'x', 'X'}, "x X", NULL, "choose a built-in example; open the paper's", show_examples},
    {{KEY_ESCAPE}, "Esc", NULL, "cancel an export or loading, drop the mark, or go back", escape},
    {{CONTROL('L')}, "Ctrl-L", NULL, "draw the screen again", redraw},
    {{':'}, ":", "command", "type a command; Tab completes, ↑ recalls", open_prompt},
    {{'?', KEY_F(1)}, "?", "help", "this help", show_help},
    {{'q', KEY_F(10)}, "q", "quit", "quit", quit},
    NO_MORE_BINDINGS,
};

const Binding *binding_for(const Binding *table, int key) {
    while (table->act && table->keys[0] != key)
        table++;
    assert(table->act);
    return table;
}
