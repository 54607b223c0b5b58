/* Where the rows page is: its file, filter, search and jumps. */
#include "safemap/tui/app.h"

const LogFile *rows_file(const App *app) {
    const System *system = app->session.workspace.system;
    if (system && app->logs.file < (int)system->logs.files.count &&
        system->logs.files.items[app->logs.file].encoding)
        return &system->logs.files.items[app->logs.file];
    return !system && app->session.preview ? &app->session.preview->file : NULL;
}

Browser *rows_browse(const App *app, const RowFilter *filter) {
    const LogFile *file = rows_file(app);
    LogFormat format = file->format;
    Error ignored;
    /* These can be searched for even where no result needs them. */
    for (Role role = ROLE_ORDER; role <= ROLE_EPISODE; role++)
        if (!log_format_has(&format, role))
            role_find(&file->layout.headers, &file->spec.columns, role, &format.columns[role],
                      NOWHERE, &ignored);
    Browser *browser = browser_open(file->spec.pattern, &file->layout, &format, filter);
    browser->growing = app->session.workspace.inputs.follow ||
                       (app->session.pending && source_is_pipe(file->spec.pattern));
    return browser;
}

static void close_browser(LogsState *logs) {
    browser_close(logs->browser);
    logs->browser = NULL;
    logs->searching = 0;
}

Browser *rows_browser(App *app) {
    LogsState *logs = &app->logs;
    if (!logs->browser && rows_file(app)) {
        logs->browser = rows_browse(app, &logs->filter);
        logs->file_restarts = rows_file(app)->restarts;
    }
    return logs->browser;
}

void rows_reload(App *app, bool grown) {
    LogsState *logs = &app->logs;
    if (!rows_file(app))
        logs->file = 0;
    const LogFile *file = rows_file(app);
    if (logs->browser && grown && file && file->restarts == logs->file_restarts) {
        logs->wants_end = logs->browser->ended && logs->row + 1 >= logs->browser->row_count;
        browser_resume(logs->browser);
    } else {
        close_browser(logs);
    }
}

void rows_free(LogsState *logs) {
    close_browser(logs);
    browser_close(logs->episode);
    row_filter_free(&logs->filter);
}

void rows_restart(App *app, int file) {
    LogsState *logs = &app->logs;
    close_browser(logs);
    logs->file = file;
    logs->row = logs->top = logs->wanted_line = 0;
    logs->wants_end = false;
    app_show(app, &ROWS_VIEW);
}

void rows_show_line(App *app, int file, long line) {
    row_filter_free(&app->logs.filter);
    rows_restart(app, file);
    app->logs.wanted_line = line;
}

void rows_show_cell(App *app, Cell cell, int action) {
    const LogFile *file = rows_file(app);
    char **filter = app->logs.filter.value;
    if (!file) {
        app_say(app, LOOK_WARNING, "This model has no logs.");
        return;
    }
    row_filter_free(&app->logs.filter);
    filter[ROLE_STATE] = string_copy(model_slot_name(app_model(app), cell.slot));
    filter[ROLE_ACTION] =
        action == NO_ACTION ? NULL : string_copy(names_at(&app_model(app)->actions, action));
    if (cell.step != UNKNOWN && app_problem(app)->settings.dynamics == TIME_VARYING &&
        log_format_has(&file->format, ROLE_TIME))
        filter[ROLE_TIME] = string_format("%lld", (long long)file->spec.first_step + cell.step);
    rows_restart(app, app->logs.file);
}

void rows_show_selected(App *app, int which) {
    (void)which;
    rows_show_cell(app, app->cell, NO_ACTION);
}

/* Words such as state=3; a word without = goes on with the value before it. */
static bool parse_filter(const Browser *browser, const char *text, RowFilter *filter,
                         Error *error) {
    Strings words = {0};
    char **value = NULL;
    strings_split(&words, text, ' ');
    bool ok = true;
    for (size_t i = 0; ok && i < words.count; i++) {
        char *word = words.items[i], *equals = strchr(word, '=');
        int role = 0;
        if (!equals) {
            ok = value ||
                 FAIL(error, NOWHERE,
                      "'%s' is not ROLE=VALUE; write, for example, :filter state=3 step=0", word);
            if (value)
                string_replace(value, string_format("%s %s", *value, word));
            continue;
        }
        *equals = '\0';
        ok = word_choose("the role",
                         (const char *const[]){"state", "next_state", "action", "step", "order",
                                               "episode", NULL},
                         string_equal(word, "time") ? "step" : word, &role, NOWHERE, error) &&
             (log_format_has(&browser->format, (Role)role) ||
              (role == ROLE_STATE && browser->format.shape == SHAPE_WIDE) ||
              FAIL(error, NOWHERE, "this log has no column for the %s", word));
        value = &filter->value[role];
        string_replace(value, name_canonical(equals + 1));
    }
    strings_free(&words);
    return ok;
}

void rows_set_filter(App *app, const char *text) {
    RowFilter filter = {0};
    Error error;
    if (app_check(app,
                  rows_browser(app) ? parse_filter(rows_browser(app), text, &filter, &error)
                                    : FAIL(&error, NOWHERE, "there are no rows to filter"),
                  &error)) {
        RowFilter old = app->logs.filter;
        app->logs.filter = filter;
        filter = old;
        rows_restart(app, app->logs.file);
    }
    row_filter_free(&filter);
}

static bool matches(const StoredRecord *row, const char *text) {
    for (size_t i = 0; row && i < row->fields.count; i++)
        if (string_contains_folded(row->fields.items[i], text))
            return true;
    return false;
}

static void continue_search(App *app) {
    LogsState *logs = &app->logs;
    for (unsigned tried = 1;
         logs->searching && (tried % 128 || !deadline_passed(app->frame_deadline)); tried++) {
        int64_t row = logs->search_row + logs->searching;
        if (!browser_reach(logs->browser, row, app->frame_deadline))
            return;
        logs->search_row = row;
        bool over = row < 0 || row >= logs->browser->row_count;
        if (over)
            app_say(app, LOOK_WARNING, "No row %s this one contains '%s'.",
                    logs->searching > 0 ? "below" : "above", app->search);
        if (over || matches(browser_row(logs->browser, row), app->search)) {
            logs->row = over ? logs->row : row;
            logs->searching = 0;
        }
    }
}

void rows_advance(App *app, int rows_shown) {
    LogsState *logs = &app->logs;
    Browser *browser = logs->browser;
    continue_search(app);
    while (logs->wanted_line && !deadline_passed(app->frame_deadline)) {
        if (browser->ended || browser->open.line > logs->wanted_line) {
            logs->row = browser_row_at_line(browser, logs->wanted_line);
            logs->top = logs->row - rows_shown / 2;
            logs->wanted_line = 0;
        }
        browser_reach(browser, browser->row_count, app->frame_deadline);
    }
    bool reached = browser_reach(browser, logs->wants_end ? INT64_MAX : logs->row + rows_shown,
                                 app->frame_deadline);
    if (logs->wants_end || reached)
        logs->row =
            logs->wants_end ? browser->row_count - 1 : MIN(logs->row, browser->row_count - 1);
    logs->row = MAX(logs->row, 0);
    logs->wants_end = logs->wants_end && !reached;
    logs->top = MAX(CLAMP(logs->top, logs->row - rows_shown + 1, logs->row), 0);
    app->unfinished = app->unfinished || !reached || logs->searching || logs->wanted_line;
    if (app->session.pending && browser->growing)
        browser_resume(browser);
}
