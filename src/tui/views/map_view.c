/* For models with `grid`, or a state of two binned parts: the risk at one step laid out in space,
 * with the policy as arrows. */
#include "safemap/base/number.h"
#include "safemap/base/unicode.h"
#include "safemap/tui/shared/cell_panel.h"
#include "safemap/tui/shared/grid.h"
#include "safemap/words/describe_reading.h"

/* A cell whose moves are all rarer than this is shown as staying put. */
static const double LEAST_SHOWN_MOVE = 0.1;
static const double SECONDS_A_STEP = 0.35;

typedef struct {
    int top, left; /* the first row and column that are shown */
} MapState;

extern const View MAP_VIEW;

static MapState *map_of(const App *app) {
    return app_view_state(app, &MAP_VIEW);
}

/* Points to where the policy's likeliest action most likely leads. */
static const char *arrow_of(const App *app, Cell cell, Backup *backup, Entries *law) {
    static const char *const ARROWS[3][3] = {{"↖", "↑", "↗"}, {"←", "·", "→"}, {"↙", "↓", "↘"}},
                             *const LETTERS[3][3] = {
                                 {"\\", "^", "/"}, {"<", ".", ">"}, {"/", "v", "\\"}};
    const Model *model = app_model(app);
    backup_choose(backup, app_problem(app), app_risks(app), cell);
    const Part *main = backup->parts.items;
    ARRAY_EACH (part, backup->parts)
        main = part->weight > main->weight ? part : main;
    if (!main->row)
        return "?";
    row_central_law(app_problem(app)->rows, main->row, law);
    int from = model->living.items[cell.slot], to = from;
    double most = LEAST_SHOWN_MOVE;
    ARRAY_EACH (entry, *law)
        if (entry->target != from && entry->low > most) {
            most = entry->low;
            to = entry->target;
        }
    int columns = model->map.columns, here = model->map.places.items[from],
        there = model->map.places.items[to];
    if (there < 0) /* a terminal state that has no square */
        return model_is_unsafe(model, to) ? "×" : "G";
    return (unicode_shows_ascii() ? LETTERS : ARROWS)[1 + COMPARE(there / columns, here / columns)]
                                                     [1 + COMPARE(there % columns, here % columns)];
}

static const char *marker_of(const App *app, Cell cell) {
    const Risks *risks = app_risks(app);
    if (cell.step < risks->solved_from)
        return "~";
    if (risks_no_data(risks, cell.step)[cell.slot])
        return "?";
    return verdict_exceeds(&app_problem(app)->settings, risks_at(risks, cell)) ? "!" : "";
}

static void draw_living(App *app, Rect box, Cell cell, Backup *backup, Entries *law) {
    const Risks *risks = app_risks(app);
    double risk = risks_at(risks, cell), level = grid_level(app, FIELD_RISK, risk);
    bool stale = cell.step < risks->solved_from;
    Style style =
        cell.slot == app->cell.slot ? theme_look(LOOK_CURSOR) : theme_heat(PALETTE_RISK, level);
    const char *marker = marker_of(app, cell);
    const char *arrow = stale ? " " : arrow_of(app, cell, backup, law);
    char number[48];
    snprintf(number, sizeof number, "%s%s",
             grid_spell(FIELD_RISK, risk, box.width >= 9 ? 6 : 3).text, marker);
    canvas_fill(box, style, " ");
    if (box.height > 1) {
        canvas_styled(box, (box.width - 1) / 2, (box.height - 1) / 2,
                      (Style){style.ink, style.paper, style.attributes | A_BOLD}, arrow);
        canvas_styled(box, MAX(0, (box.width - (int)strlen(number)) / 2), (box.height - 1) / 2 + 1,
                      style, number);
    } else {
        int x = canvas_styled(box, 0, 0, style, arrow);
        if (box.width >= 5)
            canvas_styled(box, x, 0, style, number);
        else if (*marker || theme_has_colour())
            canvas_styled(box, x, 0, style, marker);
        else
            canvas_styled(box, x, 0, style, theme_shade(PALETTE_RISK, level));
    }
}

static void draw_terminal(Rect box, bool unsafe) {
    Style style = theme_look(unsafe ? LOOK_HAZARD : LOOK_SAFE_BADGE);
    const char *goal = box.width >= 4 ? "goal" : "G", *label = unsafe ? "×" : goal;
    canvas_fill(box, style, " ");
    canvas_styled(box, (box.width - unicode_width(label)) / 2, (box.height - 1) / 2, style, label);
}

static void pick_state(App *app, const Hotspot *spot, int x, int y) {
    (void)x, (void)y;
    app_select(app, (Cell){app->cell.step, spot->argument});
}

/* The bin that a row (part 0) or a column (part 1) of the map stands for; NULL if it has no state.
 */
static char *bin_of(const Model *model, int part, int at) {
    const StateMap *map = &model->map;
    for (int along = 0; along < (part ? map->rows : map->columns); along++) {
        int state = map->states.items[part ? along * map->columns + at : at * map->columns + along];
        if (state == NO_NAME)
            continue;
        const char *name = names_at(&model->states, state), *slash = strchr(name, '/');
        if (slash)
            return part ? string_copy(slash + 1) : string_slice(name, (size_t)(slash - name));
    }
    return NULL;
}

static void draw_bin(Rect box, const Model *model, int part, int at) {
    char *bin = bin_of(model, part, at);
    if (bin)
        canvas_put(box, unicode_padding(bin, box.width - !part) / (part ? 2 : 1),
                   (box.height - 1) / 2, LOOK_PLAIN, "%s", bin);
    free(bin);
}

/* Where the states are two binned columns, names those and takes room for their bins. */
static bool draw_axis_names(App *app, Rect *area, Rect *left) {
    enum { BIN_WIDTH = 11, LEAST_HEIGHT = 6 };
    Strings headers = {0};
    describe_state_columns(app_workspace(app)->system, &headers);
    bool binned = headers.count == 2 && app_model(app)->map.of_bins && area->height >= LEAST_HEIGHT;
    if (binned) {
        Rect names = rect_cut_bottom(area, 1);
        canvas_put(names, 0, 0, LOOK_FAINT, "↑ %s, → %s", headers.items[0], headers.items[1]);
        rect_cut_bottom(area, 1);
        *left = rect_part(*area, 0, 0, BIN_WIDTH, area->height);
        *area = rect_part(*area, BIN_WIDTH, 0, area->width - BIN_WIDTH, area->height);
    }
    strings_free(&headers);
    return binned;
}

static void draw_map(App *app, Rect area) {
    Rect left = {0};
    bool binned = draw_axis_names(app, &area, &left);
    MapState *map = map_of(app);
    const Model *model = app_model(app);
    int columns = model->map.columns, rows = model->map.rows,
        selected = MAX(model->map.places.items[model->living.items[app->cell.slot]], 0);
    int width = CLAMP(area.width / columns, 2, 14),
        height = CLAMP(area.height / rows, 1, (width + 1) / 2);
    scroll_to_show(&map->left, selected % columns, area.width / width, columns);
    scroll_to_show(&map->top, selected / columns, area.height / height, rows);
    int shown_rows = MIN(rows, area.height / height),
        shown_columns = MIN(columns, area.width / width);
    Rect below = (Rect){area.x, area.y + shown_rows * height, area.width, 1};
    for (int y = 0; binned && y < shown_rows; y++)
        draw_bin(rect_part(left, 0, y * height, left.width, height), model, 0, map->top + y);
    for (int x = 0; binned && x < shown_columns; x++)
        draw_bin(rect_part(below, x * width, 0, width, 1), model, 1, map->left + x);
    Backup backup = {0};
    Entries law = {0};
    for (int y = 0; y < shown_rows; y++)
        for (int x = 0; x < shown_columns; x++) {
            int state = model->map.states.items[(map->top + y) * columns + map->left + x];
            Rect box = rect_part(area, x * width, y * height, width, height);
            if (state == NO_NAME)
                continue;
            if (!model_is_living(model, state)) {
                draw_terminal(box, model_is_unsafe(model, state));
            } else if (app->cell.step >= app_risks(app)->known_from) {
                draw_living(app, box, (Cell){app->cell.step, model->slots[state]}, &backup, &law);
                app_add_hotspot(app, (Hotspot){box, pick_state, .argument = model->slots[state]});
            }
        }
    backup_free(&backup);
    ARRAY_FREE(law);
}

static void drag_time(App *app, const Hotspot *spot, int x, int y) {
    (void)y;
    app_select(
        app, (Cell){(int)lround((double)x / (spot->area.width - 1) * (app_risks(app)->horizon - 1)),
                    app->cell.slot});
}

static void draw(App *app, Rect area) {
    if (!app_model(app)->map.columns) {
        canvas_paragraph(rect_part(area, 2, 1, area.width - 4, area.height), 0, LOOK_PLAIN,
                         "This model has no map. Add `grid: {columns: N}` to lay its states out in "
                         "rows, or press x and open the cliff.");
        return;
    }
    if (area.width >= 130)
        cell_panel_draw(app, canvas_side_panel(&area, panel_width(area)));
    Rect line = rect_cut_top(&area, 1), legend = rect_cut_bottom(&area, 1),
         track = rect_part(line, 9, 0, 20, 1);
    canvas_put(line, 1, 0, LOOK_STRONG, "t=%d", app->cell.step);
    canvas_fill(track, theme_look(LOOK_FAINT), "─");
    canvas_put(
        track,
        (int)((int64_t)app->cell.step * (track.width - 1) / MAX(app_risks(app)->horizon - 1, 1)), 0,
        LOOK_ACCENT, "●");
    app_add_hotspot(app, (Hotspot){track, drag_time, .drags = true, .outlasts_updates = true});
    canvas_put(line, 31, 0, LOOK_PLAIN, "%s: risk %s%s", app->cell_state,
               number_risk(risks_at(app_risks(app), app->cell)).text,
               app->next_tick > 0 ? "   playing" : "");
    draw_map(app, rect_part(area, 1, 0, area.width - 2, area.height));
    grid_draw_cell_legend(app, legend, FIELD_RISK);
    canvas_right(legend, 46, 0, LOOK_FAINT, "× unsafe ");
}

/* Steps over the terminal states and the empty squares. */
static void move_cursor(App *app, int which) {
    const Model *model = app_model(app);
    const StateMap *map = &model->map;
    if (!map->columns)
        return;
    int state = model->living.items[app->cell.slot], square = MAX(map->places.items[state], 0);
    int x = square % map->columns, y = square / map->columns;
    do {
        x += move_of(which).across;
        y += move_of(which).down;
        if (x < 0 || x >= map->columns || y < 0 || y >= map->rows)
            return;
        state = map->states.items[y * map->columns + x];
    } while (state == NO_NAME || !model_is_living(model, state));
    app_select(app, (Cell){app->cell.step, model->slots[state]});
}

static void move_time(App *app, int which) {
    app_select(app, (Cell){app->cell.step + sign_of(which), app->cell.slot});
}

static void play(App *app, int which) {
    (void)which;
    app->next_tick = app->next_tick > 0 || !app_model(app)->map.columns ? 0 : clock_now();
}

static void play_step(App *app) {
    app->next_tick = clock_now() + SECONDS_A_STEP;
    app_select(app, (Cell){(app->cell.step + 1) % app_risks(app)->horizon, app->cell.slot});
}

static bool has_map(const App *app) {
    const System *system = app->session.workspace.system;
    return system && system->model.map.columns;
}

static const Binding BINDINGS[] = {
    {{' '}, "Space", "play", "play the map over time, or stop", play},
    {{',', '.', '[', ']'}, ",/.", "time", "one step back or on", move_time},
    {ARROW_KEYS, "←↓↑→ hjkl", NULL, "move", move_cursor},
    {{KEY_RETURN}, "Enter", NULL, "explain the cell in full", cell_details_open},
    {{'C'}, "C", NULL, "colour scale: 0 to 1, fitted to the data, logarithmic", grid_next_scale},
    NO_MORE_BINDINGS,
};

const View MAP_VIEW = {
    .name = "map",
    .tab = "Map",
    .state_size = sizeof(MapState),
    .draw = draw,
    .bindings = {BINDINGS},
    .search = grid_search,
    .tick = play_step,
    .is_offered = has_map,
};
