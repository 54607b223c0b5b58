#include "safemap/tui/lesson_panel.h"

#include "safemap/base/number.h"
#include "safemap/tui/certificate.h"
#include "safemap/tui/commands.h"
#include "safemap/tui/shared/comparison.h"
#include "safemap/tui/shell.h"

static const LessonStep *present_step(const App *app) {
    return &app->shell->lesson.lesson.steps.items[app->shell->lesson.step];
}

static char *risk_fact(App *app, const char *fact) {
    Workspace *workspace = app_workspace(app);
    const Verdict *verdict = &workspace->verdict;
    double value = NAN;
    if (!workspace->verdict_current)
        return NULL;
    if (string_equal(fact, "verdict"))
        return string_copy(OUTCOME_NAMES[verdict->outcome]);
    if (string_equal(fact, "risk")) {
        value = risks_at(app_risks(app), app->cell);
    } else if (string_equal(fact, "worst")) {
        value = verdict->worst_risk;
    } else if (string_equal(fact, "start")) {
        value = verdict->start_risk;
    } else if (jobs_want(&workspace->jobs, JOB_SPLIT)) {
        RiskParts parts = split_at(&workspace->jobs.split, app_risks(app), app->cell);
        if (string_equal(fact, "observed"))
            value = parts.observed;
        else if (string_equal(fact, "drift"))
            value = parts.drift;
        else
            value = parts.sampling;
    }
    return isnan(value) ? NULL : string_copy(number_risk(value).text);
}

static char *read_fact(void *context, const char *fact) {
    static const char *const COMPARING[] = {"off", "beside", "difference"};
    App *app = context;
    if (!app_has_question(app) || session_is_loading(&app->session))
        return NULL;
    if (setting_find(fact) >= 0 && setting_find(fact) < LIVE_SETTINGS)
        return settings_get(&app_problem(app)->settings, (Setting)setting_find(fact));
    if (string_equal(fact, "view"))
        return string_copy(app->view->name);
    if (string_equal(fact, "state"))
        return string_copy(app->cell_state);
    if (string_equal(fact, "time"))
        return string_format("%d", app->cell.step);
    if (string_equal(fact, "edited"))
        return string_copy(workspace_is_edited(app_workspace(app)) ? "true" : "false");
    if (string_equal(fact, "certified"))
        return string_copy(certificate_outcome(app));
    if (string_equal(fact, "compare"))
        return string_copy(COMPARING[app->comparison->mode]);
    for (const View *const *view = app->views; *view; view++) {
        char *value = (*view)->lesson_fact ? (*view)->lesson_fact(app, fact) : NULL;
        if (value)
            return value;
    }
    return risk_fact(app, fact);
}

/* A lesson may arrange the screen, but not write files or end the program. */
static void run_setup(App *app, const Node *command) {
    static const char *const ALLOWED[] = {"set", "view", "goto", "prob", "filter", NULL};
    char *name = string_slice(command->text, strcspn(command->text, " "));
    if (string_index(ALLOWED, name) >= 0)
        command_run(app, command->text);
    else
        app_say(app, LOOK_DANGER, "%s:%ld: a lesson can use only set, view, goto, prob and filter",
                command->place.file, command->place.line);
    free(name);
}

void lesson_panel_update(App *app) {
    LessonProgress *state = &app->shell->lesson;
    if (!state->open)
        return;
    const LessonStep *step = present_step(app), *with_model = step;
    while (!with_model->model)
        with_model--;
    if (state->model_pending)
        app_open_model(app, with_model->model);
    state->model_pending = false;
    size_t commands = step->setup ? node_count(step->setup) : 0;
    while (state->commands_run < commands && !session_is_loading(&app->session) &&
           app_has_question(app))
        run_setup(app, node_item(step->setup, state->commands_run++));
    if (!state->met && state->commands_run == commands && !session_is_loading(&app->session))
        state->met = lesson_step_is_met(step, read_fact, app);
    state->done[state->step] |= state->met;
}

static void add_wrapped(App *app, const char *prefix, const char *text, int width, Strings *lines) {
    char *filled = lesson_fill(text, read_fact, app),
         *whole = string_format("%s%s", prefix, filled);
    if (*text)
        text_wrap(whole, width, lines);
    free(filled);
    free(whole);
}

void lesson_panel_draw(App *app, Rect *area) {
    const LessonProgress *state = &app->shell->lesson;
    if (!state->open)
        return;
    const LessonStep *step = present_step(app);
    Strings lines = {0};
    bool concluded = state->met && *step->then;
    add_wrapped(app, "", concluded ? step->then : step->text, area->width - 2, &lines);
    size_t prose = lines.count;
    add_wrapped(app, state->met ? "✓ " : "▸ ", step->task, area->width - 2, &lines);
    Rect panel = rect_cut_bottom(area, MIN(1 + MAX((int)lines.count, 4), area->height - 3)),
         title = rect_cut_top(&panel, 1);
    canvas_fill(title, theme_look(LOOK_BAR), " ");
    int x = canvas_put(title, 1, 0, LOOK_BAR, "Lesson %d/%zu  %s", state->step + 1,
                       state->lesson.steps.count, step->title);
    if (state->met)
        canvas_right(title, MIN(x, title.width - 20), 0, LOOK_SAFE_BADGE, " %spress > to %s ",
                     step->until ? "Done: " : "",
                     state->step + 1 < (int)state->lesson.steps.count ? "go on" : "finish");
    size_t first = lines.count - MIN(lines.count, (size_t)panel.height); /* the task matters most */
    Look task = state->met ? LOOK_FAINT : LOOK_ACCENT;
    for (size_t i = first; i < lines.count; i++)
        canvas_put(panel, 1, (int)(i - first), i < prose ? LOOK_PLAIN : task, "%s", lines.items[i]);
    strings_free(&lines);
}

static void turn_page(App *app, int which) {
    LessonProgress *state = &app->shell->lesson;
    int step = state->step + (which ? -1 : 1), tasks = 0, done = 0;
    if (step < (int)state->lesson.steps.count) {
        lesson_progress_enter(state, MAX(step, 0));
        lesson_panel_update(app);
        return;
    }
    for (size_t i = 0; i < state->lesson.steps.count; i++) {
        tasks += state->lesson.steps.items[i].until != NULL;
        done += state->lesson.steps.items[i].until && state->done[i];
    }
    app_say(app, LOOK_PLAIN,
            "Lesson finished: %d of %d tasks done. Press x for the examples, or ? for all keys.",
            done, tasks);
    app_workspace(app)->saved_serial = history_edit_serial(&app_workspace(app)->history);
    lesson_progress_close(state);
}

const Binding LESSON_BINDINGS[] = {
    {{'>', '<'}, ">/<", "lesson", "the lesson's next or previous step", turn_page},
    NO_MORE_BINDINGS,
};
