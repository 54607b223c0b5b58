/* The raw rows of a log. */
#include "rows_state.h"
#include "safemap/base/number.h"
#include "safemap/base/path.h"
#include "safemap/base/unicode.h"
#include "safemap/tui/shared/tabs.h"
#include "safemap/tui/views/rows.h"
#include "safemap/workspace/describe.h"

enum { WIDEST_COLUMN = 24, MOST_COLUMNS_SHOWN = 120 };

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
    LogProblem wanted = {.file = rows_of(app)->file, .line = line};
    if (!system || !system->logs.problems.count)
        return NULL;
    return bsearch(&wanted, system->logs.problems.items, system->logs.problems.count, sizeof wanted,
                   order_by_place);
}

static void pick_row(App *app, const Hotspot *spot, int x, int y) {
    (void)spot, (void)x;
    rows_of(app)->row = rows_of(app)->top + y;
}

/* Columns without a role give way when not all fit. */
static void measure_columns(App *app, Rect area, const LogFile *file, int *widths, int columns) {
    enum { SQUEEZED = 8 };
    RowsState *rows = rows_of(app);
    int total = 0;
    for (int i = 0; i < columns; i++) {
        int column = rows->column + i;
        widths[i] = MAX(unicode_width(file->layout.headers.items[column]),
                        (int)strlen(role_of(rows->browser, file, column)));
        for (int y = 0; y < area.height && total < 4 * area.width; y++) {
            const StoredRecord *row = browser_row(rows->browser, rows->top + y);
            int width = row ? unicode_width(stored_record_field(row, column)) : 0;
            widths[i] = MAX(widths[i], width);
        }
        total += widths[i] + 2;
    }
    for (int i = 0; total > area.width && i < columns; i++) {
        int most = *role_of(rows->browser, file, rows->column + i) ? WIDEST_COLUMN : SQUEEZED;
        if (i == 0 && rows->column)
            most = area.width;
        widths[i] = MIN(widths[i], most);
    }
}

static void draw_table(App *app, Rect area, const LogFile *file) {
    RowsState *rows = rows_of(app);
    Browser *browser = rows->browser;
    Rect heading = rect_cut_top(&area, 2);
    int widths[MOST_COLUMNS_SHOWN],
        first = rows->column = CLAMP(rows->column, 0, (int)file->layout.headers.count - 1);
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
        const StoredRecord *row = browser_row(browser, rows->top + y);
        if (!row)
            break;
        bool selected = rows->top + y == rows->row, faulty = problem_on(app, row->line);
        if (selected)
            canvas_fill(rect_part(area, 0, y, area.width, 1), theme_look(LOOK_SELECTED), " ");
        Look look = faulty ? LOOK_DANGER : LOOK_FAINT;
        canvas_put(area, 0, y, selected ? LOOK_SELECTED : look, "%*ld%c", margin - 1, row->line,
                   faulty ? '!' : ' ');
        for (int i = 0, x = margin + 1; i < columns && x < area.width; x += widths[i++] + 2) {
            look = *role_of(browser, file, first + i) ? LOOK_PLAIN : LOOK_FAINT;
            canvas_put(rect_part(area, x, y, widths[i], 1), 0, 0, selected ? LOOK_SELECTED : look,
                       "%s", stored_record_field(row, first + i));
        }
    }
    app_add_hotspot(app, (Hotspot){area, pick_row, .argument = 0});
}

static void draw_status(App *app, Rect line) {
    RowsState *rows = rows_of(app);
    const Browser *browser = rows->browser;
    const StoredRecord *row = browser_row(rows->browser, rows->row);
    const LogProblem *problem = row ? problem_on(app, row->line) : NULL;
    int x = canvas_put(line, 1, 0, LOOK_FAINT, "row %s ",
                       number_grouped((double)MIN(rows->row + 1, browser->row_count)).text);
    if (browser->ended) /* or the rows are not all counted yet */
        x = canvas_put(line, x, 0, LOOK_FAINT, "of %s ",
                       number_grouped((double)browser->row_count).text);
    x++;
    for (Role role = 0; role < LOG_ROLES; role++)
        if (rows->filter.value[role])
            x = canvas_put(line, x, 0, LOOK_ACCENT, "%s=%s ", ROLE_NAMES[role],
                           rows->filter.value[role]);
    if (browser->failed || problem)
        canvas_put(line, x, 0, LOOK_DANGER, "%s",
                   problem ? problem->cause : browser->error.message);
    else if (rows->searching)
        canvas_put(line, x, 0, LOOK_FAINT, "searching…");
}

static void draw(App *app, Rect area) {
    const LogFile *file = rows_file(app);
    Rect pages = rect_cut_top(&area, 1);
    int x = tabs_draw_pages(app, pages);
    if (!rows_browser(app)) {
        canvas_put(area, 2, 1, LOOK_PLAIN,
                   app->session.pending || app_workspace(app)->inputs.follow
                       ? "No rows have come yet."
                       : "This model has no logs. Name some under `logs`, or after the model.");
        return;
    }
    const System *system = app_workspace(app)->system;
    Text text = {0};
    if (system && system->logs.files.count > 1)
        x = canvas_put(pages, x + 2, 0, LOOK_FAINT, "%d/%zu", rows_of(app)->file + 1,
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
    rows_of(app)->page = MAX(area.height - 2, 1);
    rows_advance(app, rows_of(app)->page);
    draw_table(app, area, file);
    draw_status(app, status);
    ARRAY_FREE(text);
}

static void move_cursor(App *app, int which) {
    rows_of(app)->row = MAX(rows_of(app)->row + move_of(which).down, 0);
    rows_of(app)->column += move_of(which).across;
    rows_of(app)->wants_end = false;
}

static void move_page(App *app, int which) {
    rows_of(app)->wants_end = which >= 2 && which % 2;
    rows_of(app)->row =
        which >= 2 ? 0 : MAX(rows_of(app)->row + page_distance(which, rows_of(app)->page), 0);
}

static void type_filter(App *app, int which) {
    (void)which;
    prompt_open(&app->prompt, ':', "filter ");
}

static void drop_filter(App *app, int which) {
    const StoredRecord *row =
        rows_of(app)->browser ? browser_row(rows_of(app)->browser, rows_of(app)->row) : NULL;
    (void)which;
    rows_show_line(app, rows_of(app)->file, row ? row->line : 0);
}

static void next_file(App *app, int which) {
    const System *system = app_workspace(app)->system;
    int count = system ? (int)system->logs.files.count : 0;
    if (count > 1)
        rows_restart(app, (rows_of(app)->file + count - sign_of(which)) % count);
}

static void search(App *app, int direction) {
    rows_of(app)->searching = rows_browser(app) ? direction : 0;
    rows_of(app)->search_row = rows_of(app)->row;
    rows_of(app)->wants_end = false;
}

static const Binding BINDINGS[] = {
    NEXT_PAGE_BINDING("page"),
    {{'F'}, "F", "filter", "show only the rows of a state, action, step or episode", type_filter},
    {{KEY_RETURN}, "Enter", "episode", "show the path of the row's episode", episode_open},
    {{'a'}, "a", "all rows", "drop the filter", drop_filter},
    {{']', '['}, "] [", NULL, "the next or the previous log", next_file},
    {ARROW_KEYS, "←↓↑→ hjkl", NULL, "move among rows and columns", move_cursor},
    {PAGE_KEYS, "PgUp PgDn", NULL,
     "move a page; Home and End (or g, G) go to the first and last row", move_page},
    NO_MORE_BINDINGS,
};

static const ColonCommand COMMANDS[] = {
    {"filter", "[ROLE=VALUE...]", "show only some rows of the log", .run = rows_set_filter},
    {0},
};

const View ROWS_VIEW = {
    .name = "rows",
    .tab = "Logs",
    .state_size = sizeof(RowsState),
    .reset = rows_reset,
    .reload = rows_reload,
    .close = rows_close,
    .draw = draw,
    .bindings = {BINDINGS},
    .search = search,
    .commands = COMMANDS,
    .before_solving = true,
};
