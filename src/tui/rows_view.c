/* The raw rows of a log. */
#include "safemap/base/number.h"
#include "safemap/base/path.h"
#include "safemap/base/unicode.h"
#include "safemap/tui/app.h"
#include "safemap/workspace/describe.h"

enum { WIDEST_COLUMN = 24, MOST_COLUMNS_SHOWN = 120 };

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

static Browser *browser_of(App *app) {
    LogsState *logs = &app->logs;
    if (!logs->browser && rows_file(app)) {
        logs->browser = rows_browse(app, &logs->filter);
        logs->file_lines = rows_file(app)->lines;
    }
    return logs->browser;
}

void rows_reload(App *app, bool grown) {
    LogsState *logs = &app->logs;
    if (!rows_file(app))
        logs->file = 0;
    const LogFile *file = rows_file(app);
    if (logs->browser && grown && file && file->lines >= logs->file_lines) {
        logs->wants_end = logs->browser->ended && logs->row + 1 >= logs->browser->row_count;
        logs->file_lines = file->lines;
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

static void restart(App *app, int file) {
    LogsState *logs = &app->logs;
    close_browser(logs);
    logs->file = file;
    logs->row = logs->top = logs->wanted_line = 0;
    logs->wants_end = false;
    app_show(app, &ROWS_VIEW);
}

void rows_show_line(App *app, int file, long line) {
    row_filter_free(&app->logs.filter);
    restart(app, file);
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
    restart(app, app->logs.file);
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
                  browser_of(app) ? parse_filter(browser_of(app), text, &filter, &error)
                                  : FAIL(&error, NOWHERE, "there are no rows to filter"),
                  &error)) {
        RowFilter old = app->logs.filter;
        app->logs.filter = filter;
        filter = old;
        restart(app, app->logs.file);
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

/* Reads as far as the cursor's errand and the screen need. */
static void advance(App *app, int rows_shown) {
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

static const char *role_of(const Browser *browser, const LogFile *file, int column) {
    for (Role role = 0; role < LOG_ROLES; role++)
        if (file->format.columns[role] == column)
            return ROLE_NAMES[role];
    return browser->format.shape == SHAPE_WIDE && column >= browser->format.step_columns.items[0]
               ? "step"
               : "";
}

static int order_by_place(const void *a, const void *b) {
    const LogProblem *left = a, *right = b;
    return left->file != right->file ? COMPARE(left->file, right->file)
                                     : COMPARE(left->line, right->line);
}

static const LogProblem *problem_on(const App *app, long line) {
    const System *system = app->session.workspace.system;
    LogProblem wanted = {.file = app->logs.file, .line = line};
    if (!system || !system->logs.problems.count)
        return NULL;
    return bsearch(&wanted, system->logs.problems.items, system->logs.problems.count, sizeof wanted,
                   order_by_place);
}

static void pick_row(App *app, const Hotspot *spot, int x, int y) {
    (void)spot, (void)x;
    app->logs.row = app->logs.top + y;
}

/* Columns without a role give way when not all fit. */
static void measure_columns(App *app, Rect area, const LogFile *file, int *widths, int columns) {
    enum { SQUEEZED = 8 };
    LogsState *logs = &app->logs;
    int total = 0;
    for (int i = 0; i < columns; i++) {
        int column = logs->column + i;
        widths[i] = MAX(unicode_width(file->layout.headers.items[column]),
                        (int)strlen(role_of(logs->browser, file, column)));
        for (int y = 0; y < area.height && total < 4 * area.width; y++) {
            const StoredRecord *row = browser_row(logs->browser, logs->top + y);
            int width = row ? unicode_width(stored_record_field(row, column)) : 0;
            widths[i] = MAX(widths[i], width);
        }
        total += widths[i] + 2;
    }
    for (int i = 0; total > area.width && i < columns; i++)
        widths[i] = MIN(widths[i], i == 0 && logs->column                            ? area.width
                                   : *role_of(logs->browser, file, logs->column + i) ? WIDEST_COLUMN
                                                                                     : SQUEEZED);
}

static void draw_table(App *app, Rect area, const LogFile *file) {
    LogsState *logs = &app->logs;
    Browser *browser = logs->browser;
    Rect heading = rect_cut_top(&area, 2);
    int widths[MOST_COLUMNS_SHOWN],
        first = logs->column = CLAMP(logs->column, 0, (int)file->layout.headers.count - 1);
    int columns = MIN((int)file->layout.headers.count - first, MOST_COLUMNS_SHOWN),
        margin = MAX(6, 2 + snprintf(NULL, 0, "%ld", browser->open.line));
    measure_columns(app, rect_part(area, margin, 0, area.width, area.height), file, widths,
                    columns);
    for (int i = 0, x = margin + 1; i < columns; x += widths[i++] + 2) {
        const char *role = role_of(browser, file, first + i);
        canvas_put(rect_part(heading, x, 0, widths[i], 2), 0, 0, LOOK_ACCENT, "%s", role);
        canvas_put(rect_part(heading, x, 0, widths[i], 2), 0, 1, *role ? LOOK_STRONG : LOOK_FAINT,
                   "%s", file->layout.headers.items[first + i]);
    }
    canvas_put(heading, margin - 5, 0, LOOK_FAINT, "role");
    canvas_put(heading, margin - 5, 1, LOOK_FAINT, "line");
    for (int y = 0; y < area.height; y++) {
        const StoredRecord *row = browser_row(browser, logs->top + y);
        if (!row)
            break;
        bool selected = logs->top + y == logs->row, faulty = problem_on(app, row->line);
        if (selected)
            canvas_fill(rect_part(area, 0, y, area.width, 1), theme_look(LOOK_SELECTED), " ");
        canvas_put(area, 0, y,
                   selected ? LOOK_SELECTED
                   : faulty ? LOOK_DANGER
                            : LOOK_FAINT,
                   "%*ld%c", margin - 1, row->line, faulty ? '!' : ' ');
        for (int i = 0, x = margin + 1; i < columns && x < area.width; x += widths[i++] + 2)
            canvas_put(rect_part(area, x, y, widths[i], 1), 0, 0,
                       selected                             ? LOOK_SELECTED
                       : *role_of(browser, file, first + i) ? LOOK_PLAIN
                                                            : LOOK_FAINT,
                       "%s", stored_record_field(row, first + i));
    }
    app_add_hotspot(app, (Hotspot){area, pick_row, .argument = 0});
}

static void draw_status(App *app, Rect line) {
    LogsState *logs = &app->logs;
    const Browser *browser = logs->browser;
    const StoredRecord *row = browser_row(logs->browser, logs->row);
    const LogProblem *problem = row ? problem_on(app, row->line) : NULL;
    int x = canvas_put(line, 1, 0, LOOK_FAINT, "row %s of %s%s  ",
                       number_grouped((double)MIN(logs->row + 1, browser->row_count)).text,
                       number_grouped((double)browser->row_count).text, browser->ended ? "" : "+");
    for (Role role = 0; role < LOG_ROLES; role++)
        if (logs->filter.value[role])
            x = canvas_put(line, x, 0, LOOK_ACCENT, "%s=%s ", ROLE_NAMES[role],
                           logs->filter.value[role]);
    if (browser->failed || problem)
        canvas_put(line, x, 0, LOOK_DANGER, "%s",
                   problem ? problem->cause : browser->error.message);
    else if (logs->searching)
        canvas_put(line, x, 0, LOOK_FAINT, "searching…");
}

static void draw(App *app, Rect area) {
    const LogFile *file = rows_file(app);
    Rect pages = rect_cut_top(&area, 1);
    int x = screen_draw_pages(app, pages);
    if (!browser_of(app)) {
        canvas_put(area, 2, 1, LOOK_PLAIN,
                   app->session.pending || app_workspace(app)->inputs.follow
                       ? "No rows have come yet."
                       : "This model has no logs. Name some under `logs`, or after the model.");
        return;
    }
    const System *system = app_workspace(app)->system;
    Text text = {0};
    if (system && system->logs.files.count > 1)
        x = canvas_put(pages, x + 2, 0, LOOK_FAINT, "%d/%zu", app->logs.file + 1,
                       system->logs.files.count) -
            1;
    canvas_put(pages, x + 2, 0, LOOK_STRONG, "%s", path_base(source_label(file->spec.pattern)));
    if (system && area.height > 9) {
        Settings settings = workspace_settings(app_workspace(app));
        Accounts accounts = system_accounts(system, &settings);
        log_file_describe(file, &text);
        canvas_put(rect_cut_top(&area, 1), 1, 0, LOOK_FAINT, "%s; %s",
                   SHAPE_NAMES[file->format.shape], text.items);
        text_clear(&text);
        accounts_describe(&accounts, &text);
        rect_cut_top(&area,
                     canvas_paragraph(rect_part(area, 1, 0, area.width - 1, 2), 0,
                                      accounts.dropped ? LOOK_WARNING : LOOK_FAINT, text.items));
    }
    Rect status = rect_cut_bottom(&area, 1);
    app->logs.page = MAX(area.height - 2, 1);
    advance(app, app->logs.page);
    draw_table(app, area, file);
    draw_status(app, status);
    ARRAY_FREE(text);
}

static void move_cursor(App *app, int which) {
    app->logs.row = MAX(app->logs.row + move_of(which).down, 0);
    app->logs.column += move_of(which).across;
    app->logs.wants_end = false;
}

static void move_page(App *app, int which) {
    app->logs.wants_end = which >= 2 && which % 2;
    app->logs.row = which >= 2 ? 0 : MAX(app->logs.row + page_distance(which, app->logs.page), 0);
}

static void type_filter(App *app, int which) {
    (void)which;
    prompt_open(&app->prompt, ':', "filter ");
}

static void drop_filter(App *app, int which) {
    const StoredRecord *row =
        app->logs.browser ? browser_row(app->logs.browser, app->logs.row) : NULL;
    (void)which;
    rows_show_line(app, app->logs.file, row ? row->line : 0);
}

static void next_file(App *app, int which) {
    const System *system = app_workspace(app)->system;
    int count = system ? (int)system->logs.files.count : 0;
    if (count > 1)
        restart(app, (app->logs.file + count - sign_of(which)) % count);
}

static void search(App *app, int direction) {
    app->logs.searching = browser_of(app) ? direction : 0;
    app->logs.search_row = app->logs.row;
    app->logs.wants_end = false;
}

static const Binding BINDINGS[] = {
    {{'F'}, "F", "filter", "show only the rows of a state, action, step or episode", type_filter},
    {{KEY_RETURN}, "Enter", "episode", "show the path of the row's episode", episode_open},
    {{'a'}, "a", "all rows", "drop the filter", drop_filter},
    {{']', '['}, "] [", NULL, "the next or the previous log", next_file},
    {ARROW_KEYS, "←↓↑→ hjkl", NULL, "move among rows and columns", move_cursor},
    {PAGE_KEYS, "PgUp PgDn", NULL,
     "move a page; Home and End (or g, G) go to the first and last row", move_page},
    NO_MORE_BINDINGS,
};

const View ROWS_VIEW = {"rows", 3, draw, {LOG_PAGE_BINDINGS, BINDINGS}, search, true};
