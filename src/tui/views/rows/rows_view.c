/* The rows of a log, and what became of each. */
#include "rows_state.h"
#include "safemap/base/number.h"
#include "safemap/base/path.h"
#include "safemap/base/unicode.h"
#include "safemap/tui/shared/tabs.h"
#include "safemap/tui/views/rows.h"
#include "safemap/words/describe_row.h"

enum { WIDEST_COLUMN = 24, MOST_COLUMNS_SHOWN = 120, MOST_ROWS_SHOWN = 300 };

static const char *role_of(const Browser *browser, int column) {
    const LogFormat *format = &browser->format;
    for (Role role = 0; role < LOG_ROLES; role++)
        if (columns_draw_on(&format->table, format->columns[role], column))
            return ROLE_NAMES[role];
    ARRAY_EACH (step, format->step_columns)
        if (columns_origin(&format->table, *step) == column)
            return "step";
    ARRAY_EACH (tested, format->tested)
        if (columns_origin(&format->table, *tested) == column)
            return "tested";
    return "";
}

static RowOutcome outcome_of(const App *app, const StoredRecord *row) {
    return describe_row(app->session.workspace.system, rows_of(app)->file, rows_of(app)->browser,
                        row);
}

/* Under a plain recipe, each row already shows its state. */
static void draw_outcomes(App *app, Rect *area) {
    RowsState *rows = rows_of(app);
    RowOutcome outcomes[MOST_ROWS_SHOWN];
    int count = 0, width = (int)strlen("became");
    if (recipe_is_plain(rows->browser->recipe) ||
        !log_format_has(&rows->browser->format, ROLE_STATE))
        return;
    for (const StoredRecord *row; count < MIN(area->height - 2, MOST_ROWS_SHOWN) &&
                                  (row = browser_row(rows->browser, rows->top + count));
         count++) {
        outcomes[count] = outcome_of(app, row);
        width = MAX(width, unicode_width(outcomes[count].became));
    }
    Rect column = rect_cut_right(area, MIN(width + 3, area->width / 2));
    canvas_fill(rect_part(column, 0, 0, 1, count + 2), theme_look(LOOK_FAINT), "│");
    canvas_put(column, 2, 1, LOOK_ACCENT, "became");
    for (int y = 0; y < count; y++) {
        static const Look STANDING_LOOKS[] = {
            [ROW_USED] = LOOK_STRONG, [ROW_SET_ASIDE] = LOOK_FAINT, [ROW_FAULTY] = LOOK_DANGER};
        canvas_put(column, 2, y + 2, STANDING_LOOKS[outcomes[y].standing], "%s",
                   outcomes[y].became);
    }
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
                        (int)strlen(role_of(rows->browser, column)));
        for (int y = 0; y < area.height && total < 4 * area.width; y++) {
            const StoredRecord *row = browser_row(rows->browser, rows->top + y);
            int width = row ? unicode_width(stored_record_field(row, column)) : 0;
            widths[i] = MAX(widths[i], width);
        }
        total += widths[i] + 2;
    }
    for (int i = 0; total > area.width && i < columns; i++) {
        int most = *role_of(rows->browser, rows->column + i) ? WIDEST_COLUMN : SQUEEZED;
        if (i == 0 && rows->column)
            most = area.width;
        widths[i] = MIN(widths[i], most);
    }
}

static void draw_table(App *app, Rect area, const LogFile *file) {
    RowsState *rows = rows_of(app);
    Browser *browser = rows->browser;
    draw_outcomes(app, &area);
    Rect heading = rect_cut_top(&area, 2);
    int widths[MOST_COLUMNS_SHOWN],
        first = rows->column = CLAMP(rows->column, 0, (int)file->layout.headers.count - 1);
    int columns = MIN((int)file->layout.headers.count - first, MOST_COLUMNS_SHOWN),
        margin = MAX(6, 2 + snprintf(NULL, 0, "%ld", browser->open.line));
    measure_columns(app, rect_part(area, margin, 0, area.width, area.height), file, widths,
                    columns);
    for (int i = 0, x = margin + 1; i < columns; x += widths[i++] + 2) {
        const char *role = role_of(browser, first + i);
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
        RowStanding standing = outcome_of(app, row).standing;
        bool selected = rows->top + y == rows->row, faulty = standing == ROW_FAULTY;
        if (selected)
            canvas_fill(rect_part(area, 0, y, area.width, 1), theme_look(LOOK_SELECTED), " ");
        Look look = faulty ? LOOK_DANGER : LOOK_FAINT;
        canvas_put(area, 0, y, selected ? LOOK_SELECTED : look, "%*ld%c", margin - 1, row->line,
                   faulty ? '!' : ' ');
        for (int i = 0, x = margin + 1; i < columns && x < area.width; x += widths[i++] + 2) {
            look =
                *role_of(browser, first + i) && standing != ROW_SET_ASIDE ? LOOK_PLAIN : LOOK_FAINT;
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
    RowOutcome outcome = row ? outcome_of(app, row) : (RowOutcome){0};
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
    if (browser->failed || outcome.standing == ROW_FAULTY)
        canvas_put(line, x, 0, LOOK_DANGER, "%s",
                   outcome.why ? outcome.why : browser->error.message);
    else if (rows->searching || outcome.why)
        canvas_put(line, x, 0, LOOK_FAINT, "%s", rows->searching ? "searching…" : outcome.why);
}

static void draw(App *app, Rect area) {
    const LogFile *file = rows_file(app);
    Rect pages = rect_cut_top(&area, 1);
    int x = tabs_draw_pages(app, pages);
    if (!rows_browser(app)) {
        canvas_put(area, 2, 1, LOOK_PLAIN,
                   session_is_loading(&app->session) || app_workspace(app)->inputs.follow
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
