#include "safemap/tui/commands.h"

#include "safemap/tui/application.h"
#include "safemap/workspace/examples.h"
#include "safemap/workspace/export.h"
#include "safemap/workspace/save.h"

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

static void run_set(App *app, const char *rest) {
    char *key = command_next_word(&rest);
    const char *name = key + strspn(key, "-");
    int setting = setting_find(string_equal(name, "p")   ? "threshold"
                               : string_equal(name, "δ") ? "delta"
                               : string_equal(name, "β") ? "beta"
                                                         : name);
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
    if (app->saved_path || (inputs->model_path && save_is_ours(inputs->model_path)))
        return string_copy(app->saved_path ? app->saved_path : inputs->model_path);
    const char *base = path_base(inputs->model_path ? inputs->model_path : inputs->logs.items[0]);
    int stem = string_equal(base, "-") ? 0 : (int)strcspn(base, ".*?[");
    const char *suffix = !stem ? "model" : inputs->model_path ? "-edited" : "";
    char *path = string_format("%.*s%s.yaml", stem, base, suffix);
    /* An earlier save is replaced only when it is named. */
    for (int number = 2; save_is_ours(path); number++)
        string_replace(&path, string_format("%.*s%s-%d.yaml", stem, base, suffix, number));
    return path;
}

static bool save(App *app, const char *rest) {
    char *path = *rest ? path_of(rest) : usual_save_path(app);
    if (!string_ends(path, ".yaml") && !string_ends(path, ".yml") &&
        !strchr(path_base(path), '.') && *path_base(path))
        string_replace(&path, string_format("%s.yaml", path));
    Error error;
    bool ok = app_check(app, session_save(&app->session, path, &error), &error);
    if (ok) {
        app_say(app, LOOK_PLAIN, "Saved %s", path);
        string_replace(&app->saved_path, string_copy(path));
    }
    free(path);
    return ok;
}

static void run_write(App *app, const char *rest) {
    save(app, rest);
}

static void run_write_quit(App *app, const char *rest) {
    app->quitting = save(app, rest);
}

static void run_quit(App *app, const char *rest) {
    if (string_equal(rest, "!"))
        app->quitting = true;
    else
        keys_ask_to_quit(app);
}

static void run_export(App *app, const char *rest) {
    char *word = command_next_word(&rest), *path = path_of(rest);
    Strings hints = {0};
    Text told = {0};
    Error error;
    int kind = 0;
    bool ok = word_choose("the kind of export", EXPORT_NAMES, word, &kind, NOWHERE, &error) &&
              ((*path && !string_equal(path, "-") && !string_starts(path, "/dev/")) ||
               FAIL(&error, NOWHERE, "export needs a file; write :export %s FILE", word)) &&
              (!(session_outdated(&app->session) || app->session.pending) ||
               FAIL(&error, NOWHERE,
                    "nothing was exported, as what is shown is not what the files say; wait for "
                    "them, mend them, or :reload"));
    if (app_check(app,
                  ok && workspace_export(app_workspace(app), app->session.drift.evidence,
                                         (ExportKind)kind, path, &hints, &error),
                  &error)) {
        ARRAY_EACH (hint, hints)
            text_add_item(&told, " ", *hint);
        app_say(app, LOOK_PLAIN, "Exported %s%s%s", path, told.count ? "; " : "",
                text_string(&told));
    }
    strings_free(&hints);
    ARRAY_FREE(told);
    free(word);
    free(path);
}

/* Opening another model drops the edits, so unsaved ones need a `!`. */
static bool may_leave(App *app, const char **rest, const char *command) {
    bool forced = **rest == '!';
    *rest += forced + strspn(*rest + forced, " ");
    if (!forced && workspace_is_unsaved(app_workspace(app)))
        app_say(app, LOOK_WARNING,
                "The policy has unsaved edits. Save them with :w, or drop them with :%s! %s",
                command, *rest);
    return forced || !workspace_is_unsaved(app_workspace(app));
}

static void run_example(App *app, const char *rest) {
    Error error;
    if (!*rest) {
        examples_open(app, 0);
    } else if (may_leave(app, &rest, "example")) {
        char *path = example_path(rest, NOWHERE, &error);
        if (app_check(app, path, &error))
            app_open_model(app, path);
        free(path);
    }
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
    app_check(app, lesson_panel_open(app, path, &error), &error);
    free(path);
}

static void run_reload(App *app, const char *rest) {
    (void)rest;
    session_reload(&app->session, true);
}

static void travel(App *app, int direction) {
    Error message;
    bool ok = session_undo_or_redo(&app->session, direction, &message);
    app_say(app, ok ? LOOK_PLAIN : LOOK_WARNING, "%s", message.message);
}

static void run_undo(App *app, const char *rest) {
    (void)rest;
    travel(app, -1);
}

static void run_redo(App *app, const char *rest) {
    (void)rest;
    travel(app, 1);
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

static void run_probability(App *app, const char *rest) {
    const char *space = strrchr(rest, ' ');
    char *action = space ? string_slice(rest, (size_t)(space - rest)) : NULL;
    policy_set_probability(app, action, space ? space + 1 : rest);
    free(action);
}

static void run_view(App *app, const char *rest) {
    for (const View *const *view = VIEWS; *view; view++)
        if (string_equal(rest, (*view)->name)) {
            app_show(app, *view);
            return;
        }
    app_say(app, LOOK_DANGER, "there is no view '%s'; Tab lists them", rest);
}

static void run_help(App *app, const char *rest) {
    (void)rest;
    help_open(app, 0);
}

const ColonCommand COMMANDS[] = {
    {"set", "KEY VALUE", "change any setting of the command line", run_set, TAKES_SETTING, false},
    {"w", "[FILE]", "save the settings and policy as a model file", run_write, TAKES_FILE, true},
    {"wq", "[FILE]", "save, then quit", run_write_quit, TAKES_FILE, true},
    {"q", "", "quit; :q! drops unsaved edits", run_quit, TAKES_NOTHING, false},
    {"prob", "[ACTION] P", "give an action that probability in the editor's scope", run_probability,
     TAKES_NOTHING, true},
    {"goto", "T [STATE]", "select a cell", run_goto, TAKES_NOTHING, true},
    {"filter", "[ROLE=VALUE...]", "show only some rows of the log", rows_set_filter, TAKES_NOTHING,
     false},
    {"export", "KIND FILE", "write policy, worst-case, svg, prism or drn", run_export, TAKES_EXPORT,
     true},
    {"example", "[NAME]", "open a built-in example", run_example, TAKES_EXAMPLE, false},
    {"open", "FILE", "open another model", run_open, TAKES_FILE, false},
    {"reload", "", "read the model, and logs that changed, again", run_reload, TAKES_NOTHING,
     false},
    {"learn", "[FILE]", "start a lesson", run_learn, TAKES_FILE, false},
    {"view", "NAME", "show a view", run_view, TAKES_VIEW, false},
    {"undo", "", "undo", run_undo, TAKES_NOTHING, true},
    {"redo", "", "redo", run_redo, TAKES_NOTHING, true},
    {"help", "", "show the help", run_help, TAKES_NOTHING, false},
    {0},
};

const ColonCommand *command_find(const char *line, const char **rest) {
    line += strspn(line, " :");
    size_t length = strcspn(line, " !");
    *rest = line + length + strspn(line + length, " ");
    if (string_starts(line, "write") || string_starts(line, "quit"))
        length = length == strlen(*line == 'w' ? "write" : "quit") ? 1 : length;
    for (const ColonCommand *command = COMMANDS; command->name; command++)
        if (strlen(command->name) == length && strncmp(line, command->name, length) == 0)
            return command;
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
    else if (command && command->name[0] == 'w' && *trimmed == '!')
        app_say(app, LOOK_WARNING,
                "Saving cannot be forced: it never replaces a file that a person wrote.");
    else if (command)
        command->run(app, trimmed);
    free(trimmed);
}

void command_help(Strings *lines) {
    for (const ColonCommand *command = COMMANDS; command->name; command++)
        strings_addf(lines, "  :%s %-*s %s", command->name, 22 - (int)strlen(command->name),
                     command->form, command->help);
}
