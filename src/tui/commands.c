#include "safemap/tui/commands.h"

#include "safemap/base/path.h"
#include "safemap/output/export.h"
#include "safemap/tui/certificate.h"
#include "safemap/tui/recovery.h"
#include "safemap/tui/shared/overlay.h"
#include "safemap/tui/shell.h"
#include "safemap/tui/views/view_list.h"
#include "safemap/workspace/examples.h"
#include "safemap/workspace/save.h"

#include <assert.h>

char *command_next_word(const char **rest) {
    size_t length = strcspn(*rest, " =");
    char *word = string_slice(*rest, length);
    *rest += length + strspn(*rest + length, " ");
    if (**rest == '=')
        *rest += 1 + strspn(*rest + 1, " ");
    return word;
}

static char *path_of(const char *typed) {
    size_t length = strlen(typed),
           quoted = length > 1 && strchr("'\"", typed[0]) && typed[length - 1] == typed[0];
    const char *home = getenv("HOME");
    return home && string_starts(typed, "~/") ? string_format("%s%s", home, typed + 1)
                                              : string_slice(typed + quoted, length - 2 * quoted);
}

static const char *key_for_symbol(const char *name) {
    if (string_equal(name, "p"))
        return "threshold";
    if (string_equal(name, "δ"))
        return "delta";
    return string_equal(name, "β") ? "beta" : name;
}

static void run_set(App *app, const char *rest) {
    char *key = command_next_word(&rest);
    const char *name = key + strspn(key, "-");
    int setting = setting_find(key_for_symbol(name));
    Suggestion suggestion = {.typed = name};
    for (int i = 0; i < SETTINGS; i++)
        suggestion_offer(&suggestion, SETTING_TABLE[i].key);
    if (setting < 0)
        app_say(app, LOOK_DANGER, "there is no setting '%s'; %s", key,
                suggestion_phrase(&suggestion, "Tab lists them"));
    else if (!*rest && SETTING_TABLE[setting].value)
        app_say(app, LOOK_WARNING, "%s needs a value: %s", SETTING_TABLE[setting].key,
                SETTING_TABLE[setting].help);
    else
        app_set(app, (Setting)setting, *rest ? rest : "true");
    free(key);
}

static char *usual_save_path(const App *app) {
    const Inputs *inputs = &app->session.workspace.inputs;
    if (app->shell->saved_path || (inputs->model_path && save_is_ours(inputs->model_path)))
        return string_copy(app->shell->saved_path ? app->shell->saved_path : inputs->model_path);
    const char *base = path_base(inputs->model_path ? inputs->model_path : inputs->logs.items[0]);
    int stem = string_equal(base, "-") ? 0 : (int)strcspn(base, ".*?[");
    const char *suffix = inputs->model_path ? "-edited" : "";
    if (!stem)
        suffix = "model";
    char *path = string_format("%.*s%s.yaml", stem, base, suffix);
    /* An earlier save is replaced only when it is named. */
    for (int number = 2; save_is_ours(path); number++)
        string_replace(&path, string_format("%.*s%s-%d.yaml", stem, base, suffix, number));
    return path;
}

static bool save(App *app, const char *rest) {
    if (string_starts(rest, "!")) {
        app_say(app, LOOK_WARNING,
                "Saving cannot be forced: it never replaces a file that a person wrote.");
        return false;
    }
    if (shell_edits_are_set_aside(app)) {
        app_say(app, LOOK_WARNING,
                "Saving now would lose policy edits. Finish the set-up, or leave it with Esc.");
        return false;
    }
    char *path = *rest ? path_of(rest) : usual_save_path(app);
    if (!string_ends(path, ".yaml") && !string_ends(path, ".yml") &&
        !strchr(path_base(path), '.') && *path_base(path))
        string_replace(&path, string_format("%s.yaml", path));
    Error error;
    bool ok = app_check(app, session_save(&app->session, path, &error), &error);
    if (ok) {
        app_say(app, LOOK_PLAIN, "Saved %s", path);
        string_replace(&app->shell->saved_path, string_copy(path));
        recovery_note_save(app, path);
    }
    free(path);
    return ok;
}

static void run_write(App *app, const char *rest) {
    save(app, rest);
}

static void run_write_quit(App *app, const char *rest) {
    app->shell->quitting = save(app, rest);
}

static void run_quit(App *app, const char *rest) {
    if (string_equal(rest, "!"))
        app->shell->quitting = true;
    else
        shell_ask_to_quit(app);
}

static void run_export(App *app, const char *rest) {
    char *word = command_next_word(&rest), *path = path_of(rest);
    Error error;
    int kind = 0;
    if (app_check(app,
                  word_choose("the kind of export", EXPORT_NAMES, word, &kind, NOWHERE, &error),
                  &error))
        exporting_begin(&app->shell->exporting, app, (ExportKind)kind, path);
    free(word);
    free(path);
}

/* Opening another model drops the work on this one, so unsaved work needs a `!`. */
static bool may_leave(App *app, const char **rest, const char *command) {
    static const char *const WARNINGS[] = {
        [UNSAVED_HOLDOUT] = "No file records that the hold-out is spent. Save with :w, or go on",
        [UNSAVED_EDITS] = "The policy has unsaved edits. Save them with :w, or drop them",
        [UNSAVED_SET_UP] = "The set-up is not saved. Save it with :w, or drop it"};
    bool forced = **rest == '!';
    *rest += forced + strspn(*rest + forced, " ");
    Unsaved unsaved = forced ? UNSAVED_NOTHING : shell_unsaved(app);
    if (unsaved != UNSAVED_NOTHING)
        app_say(app, LOOK_WARNING, "%s with :%s! %s", WARNINGS[unsaved], command, *rest);
    return unsaved == UNSAVED_NOTHING;
}

static void open_example(App *app, const char *rest) {
    if (!may_leave(app, &rest, "example"))
        return;
    Error error;
    char *path = example_path(rest, NOWHERE, &error);
    if (app_check(app, path, &error))
        app_open_model(app, path);
    free(path);
}

static void fill_examples(App *app, Strings *lines) {
    Examples examples = {0};
    (void)app;
    examples_list(&examples);
    ARRAY_EACH (example, examples)
        strings_addf(lines, " %-6s %s ", example->name, example->summary);
    examples_free(&examples);
}

static void choose_example(App *app, int line) {
    Examples examples = {0};
    examples_list(&examples);
    open_example(app, examples.items[line].name);
    examples_free(&examples);
}

static void run_example(App *app, const char *rest) {
    if (*rest)
        open_example(app, rest);
    else
        overlay_open(app, "Examples", fill_examples, choose_example);
}

static void run_open(App *app, const char *rest) {
    if (!may_leave(app, &rest, "open"))
        return;
    char *path = path_of(rest);
    if (*path)
        app_open_model(app, path);
    else
        app_say(app, LOOK_WARNING, "open needs a file; write :open MODEL.yaml");
    free(path);
}

static void run_learn(App *app, const char *rest) {
    if (!may_leave(app, &rest, "learn"))
        return;
    char *path = path_of(*rest ? rest : FIRST_LESSON);
    Error error;
    app_check(app, lesson_progress_open(&app->shell->lesson, path, &error), &error);
    free(path);
}

static void run_recover(App *app, const char *rest) {
    if (may_leave(app, &rest, "recover"))
        recovery_offer(app);
}

static void run_reload(App *app, const char *rest) {
    (void)rest;
    session_reload(&app->session, true);
}

static void undo_or_redo(App *app, int direction) {
    Error message;
    bool ok = session_undo_or_redo(&app->session, direction, &message);
    app_say(app, ok ? LOOK_PLAIN : LOOK_WARNING, "%s", message.message);
}

static void run_undo(App *app, const char *rest) {
    (void)rest;
    undo_or_redo(app, -1);
}

static void run_redo(App *app, const char *rest) {
    (void)rest;
    undo_or_redo(app, 1);
}

static void run_goto(App *app, const char *rest) {
    char *time = command_next_word(&rest);
    Cell cell = app->cell;
    Error error;
    if (app_check(app,
                  problem_find_cell(app_problem(app), time, *rest ? rest : NULL, &cell, &error),
                  &error))
        app_select(app, cell);
    free(time);
}

static void run_view(App *app, const char *rest) {
    const View *view = app_find_view(app, rest);
    if (view)
        app_show(app, view);
    else
        app_say(app, LOOK_DANGER, "there is no view '%s'; Tab lists them", rest);
}

static void run_help(App *app, const char *rest) {
    (void)rest;
    app->shell->help_wanted = true;
}

/* A bare name keeps that place for a view's command. The views' other commands come last. */
static const ColonCommand COMMANDS[] = {
    {"set", "KEY VALUE", "change any setting of the command line", run_set, .takes = TAKES_SETTING},
    {"w", "[FILE]", "save the settings and policy as a model file", run_write, .takes = TAKES_FILE,
     .needs_question = true, .long_name = "write"},
    {"wq", "[FILE]", "save, then quit", run_write_quit, .takes = TAKES_FILE,
     .needs_question = true},
    {"q", "", "quit; :q! drops unsaved work", run_quit, .long_name = "quit"},
    {.name = "prob"},
    {"goto", "T [STATE]", "select a cell", run_goto, .needs_question = true},
    {.name = "filter"},
    {"export", "KIND FILE", "write html, svg, policy, worst-case, prism or drn", run_export,
     .takes = TAKES_EXPORT, .needs_question = true},
    {"certify", "", "judge the policy on the episodes held out", certificate_open,
     .needs_question = true},
    {"example", "[NAME]", "open a built-in example", run_example, .takes = TAKES_EXAMPLE},
    {"open", "FILE", "open another model", run_open, .takes = TAKES_FILE},
    {"reload", "", "read the model, and logs that changed, again", .run = run_reload},
    {"recover", "", "take up work on these files that was never saved", .run = run_recover},
    {"learn", "[FILE]", "start a lesson", run_learn, .takes = TAKES_FILE},
    {"view", "NAME", "show a view", run_view, .takes = TAKES_VIEW},
    {"undo", "", "undo", run_undo, .needs_question = true},
    {"redo", "", "redo", run_redo, .needs_question = true},
    {"help", "", "show the help", .run = run_help},
    {0},
};

/* Counts through the commands of all views. */
static const ColonCommand *view_command_at(size_t at) {
    for (const View *const *view = VIEWS; *view; view++)
        for (const ColonCommand *command = (*view)->commands; command && command->name; command++) {
            if (at == 0)
                return command;
            at--;
        }
    return NULL;
}

static bool has_place(const ColonCommand *command) {
    for (const ColonCommand *place = COMMANDS; place->name; place++)
        if (string_equal(place->name, command->name))
            return true;
    return false;
}

const ColonCommand *command_at(size_t at) {
    size_t places = COUNT_OF(COMMANDS) - 1, next = places;
    if (at < places && COMMANDS[at].run)
        return &COMMANDS[at];
    for (size_t i = 0; view_command_at(i); i++) {
        const ColonCommand *command = view_command_at(i);
        if (at < places && string_equal(command->name, COMMANDS[at].name))
            return command;
        if (has_place(command))
            continue;
        if (next == at)
            return command;
        next++;
    }
    assert(at >= places);
    return NULL;
}

static bool is_word(const char *name, const char *line, size_t length) {
    return name && strlen(name) == length && strncmp(line, name, length) == 0;
}

const ColonCommand *command_find(const char *line, const char **rest) {
    line += strspn(line, " :");
    size_t length = strcspn(line, " !");
    *rest = line + length + strspn(line + length, " ");
    for (size_t i = 0; command_at(i); i++) {
        const ColonCommand *command = command_at(i);
        if (is_word(command->name, line, length) || is_word(command->long_name, line, length))
            return command;
    }
    return NULL;
}

void command_run(App *app, const char *line) {
    const char *rest = NULL;
    const ColonCommand *command = command_find(line, &rest);
    size_t length = strlen(rest);
    while (length && rest[length - 1] == ' ')
        length--;
    char *trimmed = string_slice(rest, length);
    if (!command && line[strspn(line, " ")])
        app_say(app, LOOK_DANGER,
                "there is no command '%s'; Tab lists them, and settings need :set", line);
    else if (command && command->needs_question && !app_has_question(app))
        app_say(app, LOOK_WARNING, "There is no heatmap yet.");

    else if (command)
        command->run(app, trimmed);
    free(trimmed);
}

void command_help(Strings *lines) {
    for (size_t i = 0; command_at(i); i++) {
        const ColonCommand *command = command_at(i);
        strings_addf(lines, "  :%s %-*s %s", command->name, 22 - (int)strlen(command->name),
                     command->form, command->help);
    }
}
