#include "safemap/tui/shared/grid.h"

#include "safemap/base/number.h"
#include "safemap/tui/shared/comparison.h"
#include "safemap/tui/shared/edit_marks.h"

/* The heatmap's order, scales, marks and keys. */

/* Up to these sizes, work is done at once. Past them it is spread over frames. */
enum { MOST_RESORTED = 20000, MOST_SCORED = 2000000, MOST_SEARCHED = 20000 };
enum { MOST_SCANNED = 100000, SCANNED_A_FRAME = 8000 };

static void swap_ints(Ints *one, Ints *other) {
    Ints kept = *one;
    *one = *other;
    *other = kept;
}

static void go_on_sorting(App *app, Deadline deadline) {
    Grid *grid = app->grid;
    if (!row_sort_run(&grid->sorting, app_model(app), app_risks(app), deadline)) {
        app->unfinished = true;
        return;
    }
    swap_ints(&grid->order, &grid->sorting.order);
    swap_ints(&grid->rows, &grid->sorting.rows);
    grid->order_version++;
    if (grid->goes_to_top)
        app_select(app, (Cell){app->cell.step, grid->order.items[0]});
    grid->goes_to_top = false;
}

static void sort_rows(App *app) {
    Grid *grid = app->grid;
    const Risks *risks = app_risks(app);
    grid->sorted_revision = app_workspace(app)->verdict_current ? app_workspace(app)->revision : 0;
    row_sort_start(&grid->sorting, grid->sort, risks);
    if (risks->living <= MOST_RESORTED && (double)risks->living * risks->horizon <= MOST_SCORED)
        go_on_sorting(app, NO_DEADLINE);
}

/* Other states need some order before anything is drawn. */
static void take_states(App *app) {
    Grid *grid = app->grid;
    grid->search.left = 0;
    grid->goes_to_top = false;
    if ((int)grid->order.count != app_risks(app)->living) {
        row_sort_start(&grid->sorting, SORT_MODEL, app_risks(app));
        go_on_sorting(app, NO_DEADLINE);
    }
    sort_rows(app);
}

static void go_on_searching(App *app) {
    GridSearch *search = &app->grid->search;
    const Model *model = app_model(app);
    int living = model_living_count(model);
    for (int read = 0; search->left && read < MOST_SEARCHED; read++, search->left--) {
        search->row = (search->row + living + search->direction) % living;
        int slot = app->grid->order.items[search->row];
        if (string_contains_folded(model_slot_name(model, slot), app->search)) {
            app_select(app, (Cell){app->cell.step, slot});
            search->left = 0;
            return;
        }
    }
    if (search->left)
        app->unfinished = true;
    else
        app_say(app, LOOK_WARNING, "No living state's name contains '%s'.", app->search);
}

/* The least is taken from a sample of a large table; a value below it only gets the first colour.
 */
static void find_range(App *app) {
    Grid *grid = app->grid;
    RangeScan *scan = &grid->scan;
    RiskRange *range = &scan->range;
    unsigned revision = app_workspace(app)->revision;
    const Risks *risks = app_risks(app);
    int64_t cells = (int64_t)risks->horizon * risks->living, stride = (cells / MOST_SCANNED) | 1;
    if (!scan->next || scan->revision != revision || scan->pin != app->comparison->serial) {
        double worst = risks_worst(risks);
        *scan = (RangeScan){{worst, worst, worst, 0}, 0, revision, app->comparison->serial};
    }
    for (int read = 0; scan->next < cells; scan->next += stride, read++) {
        if (cells > MOST_SCORED && read == SCANNED_A_FRAME) {
            app->unfinished = true;
            return;
        }
        Cell cell = {(int)(scan->next / risks->living), (int)(scan->next % risks->living)};
        double risk = risks_at(risks, cell);
        range->least = MIN(range->least, risk);
        range->least_positive =
            risk > 0 ? fmin(range->least_positive, risk) : range->least_positive;
        if (app->comparison->mode && cell.step < app->comparison->pinned.horizon)
            range->most_change =
                fmax(range->most_change, fabs(risk - risks_at(&app->comparison->pinned, cell)));
    }
    scan->next = 0;
    grid->range = *range;
    grid->range_revision = scan->revision;
}

void grid_update(App *app) {
    Grid *grid = app->grid;
    const Workspace *workspace = app_workspace(app);
    if (!app_has_question(app))
        return;
    /* Rows stay put while a block is marked or the policy is being edited. */
    bool outdated = grid->sort == SORT_RISK && workspace->verdict_current &&
                    grid->sorted_revision != workspace->revision &&
                    (!grid->sorted_revision || (app_risks(app)->living <= MOST_RESORTED &&
                                                !grid->marking && !app->view->holds_rows));
    if ((int)grid->order.count != app_risks(app)->living)
        take_states(app);
    else if (outdated)
        sort_rows(app);
    if (grid->sorting.stage != ROWS_IDLE)
        go_on_sorting(app, app->frame_deadline);
    else if (grid->search.left)
        go_on_searching(app);
    comparison_update(app);
    bool range_holds = grid->range_revision == workspace->revision && !grid->scan.next &&
                       grid->scan.pin == app->comparison->serial;
    if (workspace->verdict_current && !range_holds &&
        (grid->scale != SCALE_UNIT || app->comparison->mode))
        find_range(app);
}

void grid_reset(App *app) {
    Grid *grid = app->grid;
    grid->marking =
        grid->marking && app_has_question(app) && (int)grid->rows.count == app_risks(app)->living;
    if (app_has_question(app))
        take_states(app);
    else
        grid->order.count = 0;
    grid_update(app);
}

Palette grid_palette(Field field) {
    if (field == FIELD_DIFFERENCE)
        return PALETTE_DIFFERENCE;
    return field == FIELD_SAMPLES ? PALETTE_DATA : PALETTE_RISK;
}

typedef struct {
    double low, high;
    bool logarithmic;
} Range;

static Range range_of(const App *app, Field field) {
    const Grid *grid = app->grid;
    const RiskRange *risks = &grid->range;
    if (field == FIELD_SAMPLES)
        return (Range){1, 1e6, true};
    if (field == FIELD_DIFFERENCE)
        return (Range){-fmax(risks->most_change, 1e-4), fmax(risks->most_change, 1e-4), false};
    if (field == FIELD_MARGIN || grid->scale == SCALE_UNIT)
        return (Range){0, 1, false};
    if (grid->scale == SCALE_FITTED)
        return (Range){fmin(risks->least, risks->most - 1e-9), risks->most, false};
    return (Range){CLAMP(pow(10, floor(log10(risks->least_positive))), 1e-12, 0.01), 1, true};
}

double grid_level(const App *app, Field field, double value) {
    Range range = range_of(app, field);
    if (range.logarithmic)
        return value > range.low ? log(value / range.low) / log(range.high / range.low) : 0;
    return (value - range.low) / (range.high - range.low);
}

static int draw_range_end(Rect line, int x, Field field, double value) {
    if (field == FIELD_SAMPLES)
        return canvas_put(line, x, 0, LOOK_PLAIN, "%s", number_compact(value).text);
    return canvas_put(line, x, 0, LOOK_PLAIN, field == FIELD_DIFFERENCE ? "%+.2g" : "%.3g",
                      field == FIELD_DIFFERENCE ? value : fmax(value, 0));
}

static const char *marker_key(Field field, bool tight) {
    if (field == FIELD_DIFFERENCE)
        return "  ▲▼ crossed p";
    if (field != FIELD_RISK)
        return "  ? no data";
    return tight ? "  ! >p ? no data" : "  ! over p  ? no data";
}

static void draw_legend(App *app, Rect line, Field field, int per_tile) {
    static const char *const NAMES[] = {"risk", "risk", "change", "N", "ρ"};
    Range range = range_of(app, field);
    int swatches = field == FIELD_DIFFERENCE ? 11 : 12;
    int x = canvas_put(line, 1, 0, LOOK_FAINT, "%s%s ",
                       range.logarithmic && field == FIELD_RISK ? "log " : "", NAMES[field]);
    x = draw_range_end(line, x, field, range.low) + 1;
    for (int i = 0; i < swatches; i++) {
        double level = (i + 0.5) / swatches;
        x = canvas_styled(line, x, 0, theme_heat(grid_palette(field), level),
                          theme_has_colour() ? " " : theme_shade(grid_palette(field), level));
    }
    x = draw_range_end(line, x + 1, field, range.high);

    bool edited = edit_marks_state(app, -1);
    bool tight = x + (per_tile > 1 ? 35 : 21) + 9 * edited > line.width;
    x = canvas_put(line, x, 0, LOOK_FAINT, "%s", marker_key(field, tight));
    if (edited && x + (per_tile > 1 ? 17 : 9) <= line.width)
        x = canvas_put(line, x, 0, LOOK_FAINT, " " EDIT_MARK " edited");
    if (per_tile > 1 && tight)
        canvas_right(line, x + 1, 0, LOOK_FAINT, "%s/%d", field == FIELD_SAMPLES ? "min" : "max",
                     per_tile);
    else if (per_tile > 1)
        canvas_right(line, x + 1, 0, LOOK_FAINT, "worst of %d ", per_tile);
}

void grid_draw_legend(App *app, Rect line, Field field) {
    const TileWindow *window = &app->grid->shape.window;
    draw_legend(app, line, field, window->rows_per_tile * window->steps_per_tile);
}

void grid_draw_cell_legend(App *app, Rect line, Field field) {
    draw_legend(app, line, field, 1);
}

bool grid_is_marked(const App *app, int step, int row) {
    const Grid *grid = app->grid;
    if (!grid->marking)
        return false;
    int anchor_row = grid->rows.items[grid->anchor.slot],
        cursor_row = grid->rows.items[app->cell.slot];
    return (step < 0 || (step >= MIN(grid->anchor.step, app->cell.step) &&
                         step <= MAX(grid->anchor.step, app->cell.step))) &&
           (row < 0 || (row >= MIN(anchor_row, cursor_row) && row <= MAX(anchor_row, cursor_row)));
}

void grid_marked_region(const App *app, Region *region) {
    const Grid *grid = app->grid;
    Cell anchor = grid->marking ? grid->anchor : app->cell;
    int anchor_row = grid->rows.items[anchor.slot], cursor_row = grid->rows.items[app->cell.slot];
    region->steps = (Span){MIN(anchor.step, app->cell.step),
                           MIN(MAX(anchor.step, app->cell.step), app_risks(app)->horizon - 1)};
    for (int row = MIN(anchor_row, cursor_row); row <= MAX(anchor_row, cursor_row); row++)
        ARRAY_PUSH(region->slots, grid->order.items[row]);
}

static void move_by(App *app, int steps, int rows) {
    const Grid *grid = app->grid;
    int row = CLAMP(grid->rows.items[app->cell.slot] + rows, 0, app_risks(app)->living - 1);
    app_select(app, (Cell){app->cell.step + steps, grid->order.items[row]});
}

/* A state of exactly that name comes before those that only contain it. */
void grid_search(App *app, int direction) {
    const Model *model = app_model(app);
    int exact = model_find_slot(model, app->search);
    bool fresh = !string_contains_folded(app->cell_state, app->search) || app->search_is_new;
    app->search_is_new = false;
    if (fresh && exact != NO_NAME) {
        app->grid->search.left = 0;
        app_select(app, (Cell){app->cell.step, exact});
        return;
    }
    app->grid->search =
        (GridSearch){app->grid->rows.items[app->cell.slot], direction, model_living_count(model)};
    go_on_searching(app);
}

static void move_cursor(App *app, int which) {
    const TileWindow *window = &app->grid->shape.window;
    move_by(app, move_of(which).across * MAX(window->steps_per_tile, 1),
            move_of(which).down * MAX(window->rows_per_tile, 1));
}

static void move_page(App *app, int which) {
    move_by(
        app, 0,
        page_distance(which, app->grid->shape.window.rows * app->grid->shape.window.rows_per_tile));
}

static void move_to_edge(App *app, int which) {
    move_by(app, sign_of(which) * app_risks(app)->horizon, 0);
}

static void go_to_worst(App *app, int which) {
    (void)which;
    if (app_workspace(app)->verdict_current)
        app_select(app, app_workspace(app)->verdict.worst);
}

static void zoom(App *app, int which) {
    Grid *grid = app->grid;
    if (which)
        grid->zoom = MAX(grid->zoom - 1, 0);
    else if (grid->shape.whole && grid->zoom > 0)
        grid->zoom = 0;
    else
        grid->zoom++;
    grid->zoom_chosen = true;
}

static void next_sort(App *app, int which) {
    static const char *const NAMES[SORTS] = {"as in the model", "by risk, worst first", "by name"};
    (void)which;
    app->grid->sort = (app->grid->sort + 1) % SORTS;
    app->grid->marking = false;
    app->grid->goes_to_top = app->grid->sort == SORT_RISK;
    app->grid->search.left = 0;
    sort_rows(app);
    app_say(app, LOOK_PLAIN, "States are sorted %s.", NAMES[app->grid->sort]);
}

void grid_next_scale(App *app, int which) {
    (void)which;
    app->grid->scale = (app->grid->scale + 1) % SCALES;
}

static void toggle_mark(App *app, int which) {
    (void)which;
    app->grid->marking = !app->grid->marking;
    app->grid->anchor = app->cell;
}

const Binding GRID_BINDINGS[] = {
    {ARROW_KEYS, "←↓↑→ hjkl", NULL, "move; so do a click and the wheel", move_cursor},
    {PAGE_KEYS, "PgUp PgDn", NULL,
     "move a page; Home and End (or g, G) go to the first and last state", move_page},
    {{'0', '$'}, "0 $", NULL, "go to the first or the last step", move_to_edge},
    {{'w'}, "w", NULL, "go to the worst cell", go_to_worst},
    {{'z', 'Z'}, "z/Z", "zoom", "zoom out, and round again to numbers; zoom in", zoom},
    {{'s'}, "s", "sort", "sort the states: as in the model, by risk, by name", next_sort},
    {{'C'}, "C", NULL, "colour scale: 0 to 1, fitted to the data, logarithmic", grid_next_scale},
    {{'v'}, "v", "mark", "mark a block for the policy editor; dragging does too", toggle_mark},

    NO_MORE_BINDINGS,
};

void grid_free(Grid *grid) {
    ARRAY_FREE(grid->order);
    ARRAY_FREE(grid->rows);
    row_sort_free(&grid->sorting);
    tiles_free(&grid->tiles[0]);
    tiles_free(&grid->tiles[1]);
}
