/* Where the rows page is: its file, filter, search and jumps. */
#include "rows_state.h"
#include "safemap/tui/views/rows.h"

#include <assert.h>

const LogFile *rows_file(const App *app) {
    const System *system = app->session.workspace.system;
    if (system && rows_of(app)->file < (int)system->logs.files.count &&
        system->logs.files.items[rows_of(app)->file].encoding)
        return &system->logs.files.items[rows_of(app)->file];
    const Preview *preview = app->session.preview;
    return !system && preview && !preview->has_holdout ? &preview->file : NULL;
}

static bool hides_rows(const App *app, const LogFile *file) {
    const System *system = app->session.workspace.system;
    return system && system->holdout.share > 0 &&
           log_format_has_episodes(&file->format, file->spec.recipe);
}

Browser *rows_browse(const App *app, const RowFilter *filter) {
    const LogFile *file = rows_file(app);
    assert(file);
    Browser *browser = browser_open(&file->spec, &file->layout, &file->format, filter);
    browser->masked = hides_rows(app, file);
    ARRAY_COPY(browser->lines, file->shown);
    browser->growing = app->session.workspace.inputs.follow ||
                       (session_is_loading(&app->session) && source_is_pipe(file->spec.pattern));
    return browser;
}

static void close_browser(RowsState *rows) {
    browser_close(rows->browser);
    rows->browser = NULL;
    rows->searching = 0;
}

Browser *rows_browser(App *app) {
    RowsState *rows = rows_of(app);
    if (!rows->browser && rows_file(app)) {
        rows->browser = rows_browse(app, &rows->filter);
        rows->file_restarts = rows_file(app)->restarts;
    }
    return rows->browser;
}

void rows_reset(App *app) {
    RowsState *rows = rows_of(app);
    row_filter_free(&rows->filter);
    rows->file = 0;
    rows->row = 0;
}

void rows_reload(App *app, SessionEvent event) {
    bool grown = event == SESSION_UPDATED;
    RowsState *rows = rows_of(app);
    if (!rows_file(app))
        rows->file = 0;
    const LogFile *file = rows_file(app);
    if (rows->browser && !rows->browser->masked && grown && file &&
        file->restarts == rows->file_restarts) {
        rows->wants_end = rows->browser->ended && rows->row + 1 >= rows->browser->row_count;
        browser_resume(rows->browser);
    } else {
        close_browser(rows);
    }
}

void rows_close(App *app) {
    RowsState *rows = rows_of(app);
    close_browser(rows);
    browser_close(rows->episode);
    row_filter_free(&rows->filter);
}

void rows_show(App *app) {
    app_show(app, &ROWS_VIEW);
}

void rows_restart(App *app, int file) {
    RowsState *rows = rows_of(app);
    close_browser(rows);
    rows->file = file;
    rows->row = rows->top = rows->wanted_line = 0;
    rows->wants_end = false;
    rows_show(app);
}

void rows_show_line(App *app, int file, long line) {
    row_filter_free(&rows_of(app)->filter);
    rows_restart(app, file);
    rows_of(app)->wanted_line = line;
}

void rows_show_cell(App *app, Cell cell, int action) {
    const LogFile *file = rows_file(app);
    char **filter = rows_of(app)->filter.value;
    if (!file) {
        app_say(app, LOOK_WARNING, "This model has no logs.");
        return;
    }
    row_filter_free(&rows_of(app)->filter);
    filter[ROLE_STATE] = string_copy(model_slot_name(app_model(app), cell.slot));
    filter[ROLE_ACTION] =
        action == NO_ACTION ? NULL : string_copy(names_at(&app_model(app)->actions, action));
    if (cell.step != UNKNOWN && app_problem(app)->settings.dynamics == TIME_VARYING &&
        log_format_has(&file->format, ROLE_TIME))
        filter[ROLE_TIME] =
            string_format("%lld", (long long)file->spec.recipe->first_step + cell.step);
    rows_restart(app, rows_of(app)->file);
}

void rows_show_selected(App *app, int which) {
    (void)which;
    rows_show_cell(app, app->cell, NO_ACTION);
}

const Binding CELL_ROWS_BINDINGS[] = {
    {{'R'}, "R", NULL, "show the rows of the log behind the cell", rows_show_selected},
    NO_MORE_BINDINGS,
};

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
        RowFilter old = rows_of(app)->filter;
        rows_of(app)->filter = filter;
        filter = old;
        rows_restart(app, rows_of(app)->file);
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
    RowsState *rows = rows_of(app);
    for (unsigned tried = 1;
         rows->searching && (tried % 128 || !deadline_passed(app->frame_deadline)); tried++) {
        int64_t row = rows->search_row + rows->searching;
        if (!browser_reach(rows->browser, row, app->frame_deadline))
            return;
        rows->search_row = row;
        bool over = row < 0 || row >= rows->browser->row_count;
        if (over)
            app_say(app, LOOK_WARNING, "No row %s this one contains '%s'.",
                    rows->searching > 0 ? "below" : "above", app->search);
        if (over || matches(browser_row(rows->browser, row), app->search)) {
            rows->row = over ? rows->row : row;
            rows->searching = 0;
        }
    }
}

void rows_advance(App *app, int rows_shown) {
    RowsState *rows = rows_of(app);
    Browser *browser = rows->browser;
    assert(browser);
    continue_search(app);
    while (rows->wanted_line && !deadline_passed(app->frame_deadline)) {
        if (browser->ended || browser->open.line > rows->wanted_line) {
            rows->row = browser_row_at_line(browser, rows->wanted_line);
            rows->top = rows->row - rows_shown / 2;
            rows->wanted_line = 0;
        }
        browser_reach(browser, browser->row_count, app->frame_deadline);
    }
    bool reached = browser_reach(browser, rows->wants_end ? INT64_MAX : rows->row + rows_shown,
                                 app->frame_deadline);
    if (rows->wants_end || reached)
        rows->row =
            rows->wants_end ? browser->row_count - 1 : MIN(rows->row, browser->row_count - 1);
    rows->row = MAX(rows->row, 0);
    rows->wants_end = rows->wants_end && !reached;
    rows->top = MAX(CLAMP(rows->top, rows->row - rows_shown + 1, rows->row), 0);
    app->unfinished = app->unfinished || !reached || rows->searching || rows->wanted_line;
    if (session_is_loading(&app->session) && browser->growing)
        browser_resume(browser);
}
