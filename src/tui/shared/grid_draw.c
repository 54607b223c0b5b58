/* Lays the heatmap out and paints it. */
#include "safemap/base/number.h"
#include "safemap/base/unicode.h"
#include "safemap/tui/shared/comparison.h"
#include "safemap/tui/shared/edit_marks.h"
#include "safemap/tui/shared/grid.h"
#include "safemap/words/describe.h"

#include <assert.h>

enum {
    NARROWEST_NUMBER = 4,
    WIDEST_NUMBER = 12,
    TALLEST_TILE = 3,
    ZOOM_FACTOR = 4,
    NAMES_MEASURED = 300
};

typedef struct {
    App *app;
    GridOptions options;
    GridShape shape;
    Rect map;
    TileSource source;
    Tiles *tiles;
    TimeUnit time;
    EditMarks edited;
    int cursor_column, cursor_row; /* among the tiles */
} Painter;

static int divide_up(int count, int size) {
    return (count + size - 1) / size;
}

/* What stands above the names, and says what the numbers beside it are. */
static TimeText usual_corner(const App *app) {
    TimeUnit time = app_time_unit(app);
    TimeText corner = {"state"};
    if (time_unit_counts_down(&time, &app_problem(app)->settings))
        snprintf(corner.text, sizeof corner.text, "%.80s left", time_unit_name(&time).text);
    return corner;
}

static Digits time_label(const Painter *painter, int step, bool first) {
    const Settings *settings = &app_problem(painter->app)->settings;
    Digits label;
    if (time_unit_counts_down(&painter->time, settings))
        snprintf(label.text, sizeof label.text, "%g",
                 painter->time.length.amount * (settings->horizon - step));
    else
        snprintf(label.text, sizeof label.text, first ? "t=%d" : "%d", step);
    return label;
}

static int label_width(const App *app, Rect area) {
    int living = app_risks(app)->living, width = unicode_width(usual_corner(app).text),
        with_notes = width;
    for (int i = 0; i < MIN(living, NAMES_MEASURED); i++) {
        int slot = living - 1 - (int)((int64_t)i * living / MIN(living, NAMES_MEASURED));
        char *label = describe_state(app_model(app), slot);
        width = MAX(width, unicode_width(model_slot_name(app_model(app), slot)));
        with_notes = MAX(with_notes, unicode_width(label));
        free(label);
    }
    if (with_notes > width && with_notes <= area.width / (app_risks(app)->horizon > 1 ? 3 : 2))
        return 2 + with_notes;
    return 2 + MIN(width, MAX(5, area.width / 4));
}

static GridShape shape_for(const App *app, Rect area, int zoom) {
    int steps = app_risks(app)->horizon, living = app_risks(app)->living;
    GridShape shape = {.label_width = label_width(app, area),
                       .tile_height = 1,
                       .numbers = zoom == 0,
                       .window = {.steps_per_tile = 1, .rows_per_tile = 1}};
    int width = MAX(area.width - shape.label_width, NARROWEST_NUMBER),
        height = MAX(area.height - 1, 1);
    TileWindow *window = &shape.window;
    if (shape.numbers) {
        shape.tile_width = CLAMP(width / steps, NARROWEST_NUMBER, WIDEST_NUMBER);
        shape.tile_height = CLAMP(height / living, 1, TALLEST_TILE);
    } else {
        shape.halves = theme_has_colour() && !unicode_shows_ascii() && living > height;
        height *= shape.halves ? 2 : 1;
        int most = (int)fmin(pow(ZOOM_FACTOR, zoom - 1), MAX_STATES);
        window->steps_per_tile = MIN(divide_up(steps, width), most);
        window->rows_per_tile = MIN(divide_up(living, height), most);
        shape.tile_width = MAX(1, width / divide_up(steps, window->steps_per_tile));
    }
    int columns = divide_up(steps, window->steps_per_tile),
        rows = divide_up(living, window->rows_per_tile);
    window->columns = MIN(columns, width / shape.tile_width);
    window->rows = MIN(rows, height / shape.tile_height);
    shape.whole = window->columns == columns && window->rows == rows;
    return shape;
}

/* Numbers, unless that would hide most of the time axis. */
static int first_zoom(const App *app, Rect area) {
    int zoom = 3 * shape_for(app, area, 0).window.columns < app_risks(app)->horizon;
    while (zoom && !shape_for(app, area, zoom).whole)
        zoom++;
    return zoom;
}

static void place_window(Painter *painter) {
    App *app = painter->app;
    Grid *grid = app->grid;
    TileWindow *window = &painter->shape.window;
    const Risks *risks = app_risks(app);
    int column = app->cell.step / window->steps_per_tile,
        row = grid->rows.items[app->cell.slot] / window->rows_per_tile;
    int left = grid->left / window->steps_per_tile, top = grid->top / window->rows_per_tile;
    if (painter->options.frontier && window->columns > 1)
        left = column - (window->columns - 1) / 2; /* the next step is what the formula reads */
    scroll_to_show(&left, column, window->columns,
                   divide_up(risks->horizon, window->steps_per_tile));
    scroll_to_show(&top, row, window->rows, divide_up(risks->living, window->rows_per_tile));
    window->first_step = grid->left = left * window->steps_per_tile;
    window->first_row = grid->top = top * window->rows_per_tile;
    window->field = (int)painter->options.field;
    window->version = grid->order_version +
                      (window->field == FIELD_RISK ? (unsigned)risks->horizon << 12
                                                   : app_workspace(app)->revision << 12) +
                      (app->comparison->serial << 24);
    painter->cursor_column = column - left;
    painter->cursor_row = row - top;
}

static Digits spell_samples(double count, int room) {
    Digits digits = number_compact(count);
    if ((int)strlen(digits.text) > room) {
        if (count < 99500)
            snprintf(digits.text, sizeof digits.text, "%.0fk", count / 1e3);
        else if (count < 99.5e6)
            snprintf(digits.text, sizeof digits.text, "%.0fM", count / 1e6);
        else
            snprintf(digits.text, sizeof digits.text, "%.0fG", count / 1e9);
    }
    if (digits.text[0] == '0' && count > 0)
        snprintf(digits.text, sizeof digits.text, ".%.0f%s",
                 fmin(9, count / (count < 1e6 ? 1e5 : 1e8)), count < 1e6 ? "M" : "G");
    return digits;
}

Digits grid_spell(Field field, double value, int room) {
    Digits digits;
    int places = CLAMP(room - (room > 5 ? 2 : 1), 1, 4);
    double unit = pow(10, -places), size = fabs(value);
    if (field == FIELD_SAMPLES) {
        digits = spell_samples(value, room);
    } else if (field == FIELD_DIFFERENCE) {
        places = MIN(room - 2, 4);
        snprintf(digits.text, sizeof digits.text, size < 1e-12 ? "0" : "%c.%0*.0f",
                 value < 0 ? '-' : '+', places, fmin(size * pow(10, places), pow(10, places) - 1));
        if (size >= 1e-12 && size * pow(10, places) <= 0.5)
            digits.text[1] = '\0'; /* the sign alone, as the digits would all be 0 */
    } else if (value <= 0 || value >= 1 - RISK_TOLERANCE) {
        snprintf(digits.text, sizeof digits.text, "%.0f", value);
    } else if (value < unit / 2 && room >= 5) {
        int power = MAX((int)floor(log10(value)), -99);
        snprintf(digits.text, sizeof digits.text, "%.0fe%d", CLAMP(value / pow(10, power), 1, 9),
                 power);
    } else if (value <= unit / 10) {
        snprintf(digits.text, sizeof digits.text, "e%d", MAX((int)ceil(log10(value) - 1e-9), -9));
    } else {
        snprintf(digits.text, sizeof digits.text, "%s.%0*.0f", room > 5 ? "0" : "", places,
                 CLAMP(value, unit, 1 - unit) / unit);
    }
    return digits;
}

/* What sets the tile apart by more than its colour; NULL if nothing does. */
static const char *marker_of(const Painter *painter, const Tile *tile, bool current) {
    Field field = painter->options.field;
    if (!current)
        return "~";
    if (tile->no_data)
        return "?";
    if (tile->rose || tile->fell)
        return tile->rose ? "▲" : "▼";
    return (field == FIELD_RISK || field == FIELD_PINNED) &&
                   verdict_exceeds(&app_problem(painter->app)->settings, tile->value)
               ? "!"
               : NULL;
}

static double level_of(const Painter *painter, const Tile *tile) {
    return grid_level(painter->app, painter->options.field, tile->value);
}

static bool is_cursor(const Painter *painter, int column, int row) {
    return column == painter->cursor_column && row == painter->cursor_row;
}

/* As it is without the cursor. */
static Style style_of(const Painter *painter, const Tile *tile, int column, int row) {
    const TileWindow *window = &painter->shape.window;
    if (grid_is_marked(painter->app, window->first_step + column * window->steps_per_tile,
                       window->first_row + row * window->rows_per_tile) &&
        !painter->shape.numbers)
        return theme_look(theme_has_colour() ? LOOK_SELECTED : LOOK_BAR);
    return tile->known ? theme_heat(grid_palette(painter->options.field), level_of(painter, tile))
                       : theme_look(LOOK_FAINT);
}

static bool is_hidden(const Painter *painter, Cell cell) {
    const Cell *frontier = painter->options.frontier;
    return frontier && (cell.step < frontier->step ||
                        (cell.step == frontier->step && cell.slot > frontier->slot));
}

static void paint_number(const Painter *painter, int column, int row, bool current) {
    const GridShape *shape = &painter->shape;
    Tile tile = *tiles_at(painter->tiles, column, row);
    tile.known = tile.known && !is_hidden(painter, tile.cell);
    Rect box = rect_part(painter->map, column * shape->tile_width, row * shape->tile_height,
                         shape->tile_width, shape->tile_height);
    Style style = style_of(painter, &tile, column, row);
    const char *shade =
        theme_has_colour() || !tile.known
            ? NULL
            : theme_shade(grid_palette(painter->options.field), level_of(painter, &tile));
    int room = box.width - 1 - (box.width > NARROWEST_NUMBER), y = (box.height - 1) / 2;
    const char *marker = tile.known ? marker_of(painter, &tile, current) : NULL;
    bool edited = edit_marks_at(&painter->edited, column, row);
    char text[64];
    snprintf(text, sizeof text, "%s",
             tile.known ? grid_spell(painter->options.field, tile.value, room).text : "·");
    int x = MAX(box.width > NARROWEST_NUMBER, (box.width - unicode_width(text)) / 2),
        end = x + unicode_width(text);
    canvas_fill(box, style, " ");
    /* The cursor takes the digits alone, so the cell's colour still shows. */
    Style of_digits = is_cursor(painter, column, row) ? theme_look(LOOK_CURSOR) : style;
    if (grid_is_marked(painter->app, shape->window.first_step + column,
                       shape->window.first_row + row))
        of_digits.attributes |= A_UNDERLINE | A_BOLD;
    if (edited && marker)
        of_digits.attributes |= A_UNDERLINE;
    else if (edited)
        marker = EDIT_MARK;
    if (shade && box.width > NARROWEST_NUMBER)
        canvas_styled(box, x - 1, y, style, shade);
    else if (!marker && !unicode_shows_ascii())
        marker = shade;
    canvas_styled(box, x, y, of_digits, text);
    if (marker)
        canvas_styled(box, end, y, style, marker);
}

/* Part of one row of the screen: a tile, or with half-blocks two. */
static void paint_patch(const Painter *painter, Rect box, int column, int y, bool current,
                        bool with_cursor) {
    const GridShape *shape = &painter->shape;
    int row = shape->halves ? 2 * y : y,
        lower_row = shape->halves && row + 1 < shape->window.rows ? row + 1 : row;
    const Tile *upper = tiles_at(painter->tiles, column, row),
               *lower = tiles_at(painter->tiles, column, lower_row);
    bool on_upper = with_cursor && is_cursor(painter, column, row),
         on_lower = with_cursor && is_cursor(painter, column, lower_row);
    Style top = on_upper ? theme_look(LOOK_CURSOR) : style_of(painter, upper, column, row),
          bottom = on_lower ? theme_look(LOOK_CURSOR) : style_of(painter, lower, column, lower_row);
    if (!upper->known)
        canvas_fill(box, top, "·");
    else if (!theme_has_colour())
        canvas_fill(box, top,
                    theme_shade(grid_palette(painter->options.field), level_of(painter, upper)));
    else if (top.paper == bottom.paper)
        canvas_fill(box, top, " ");
    else
        canvas_fill(box, (Style){top.paper, bottom.paper, 0}, "▀");
    const char *top_marker = marker_of(painter, upper, current),
               *bottom_marker = marker_of(painter, lower, current);
    bool edited = edit_marks_at(&painter->edited, column, row) ||
                  edit_marks_at(&painter->edited, column, lower_row);
    if (edited && !top_marker && !bottom_marker)
        top_marker = bottom_marker = EDIT_MARK;
    bool lower_wins =
        bottom_marker && (!top_marker || level_of(painter, lower) > level_of(painter, upper));
    if (!upper->known || !(top_marker || bottom_marker))
        return;
    /* A mark takes a whole character, so the more dangerous half then stands for both. */
    Style style = lower_wins ? bottom : top;
    if (on_upper || on_lower)
        style = theme_look(LOOK_CURSOR);
    if (theme_has_colour())
        canvas_fill(box, style, " ");
    if (edited)
        style.attributes |= A_UNDERLINE;
    canvas_styled(box, box.width / 2, 0, style, lower_wins ? bottom_marker : top_marker);
}

/* The cursor takes the middle of a tile alone, so the colour of a wide one still shows. */
static void paint_block(const Painter *painter, int column, int y, bool current) {
    int width = painter->shape.tile_width;
    Rect box = rect_part(painter->map, column * width, y, width, 1);
    paint_patch(painter, box, column, y, current, false);
    if (column == painter->cursor_column)
        paint_patch(painter, rect_part(box, width / 2, 0, 1, 1), column, y, current, true);
}

static void draw_time_axis(const Painter *painter, Rect line) {
    const GridShape *shape = &painter->shape;
    const TileWindow *window = &shape->window;
    int last = window->first_step + (window->columns - 1) * window->steps_per_tile, free_from = 0;
    int widest = (int)MAX(strlen(time_label(painter, window->first_step, false).text),
                          strlen(time_label(painter, last, false).text)),
        every = divide_up(widest + (shape->numbers ? 0 : 3), shape->tile_width);
    for (int column = 0; column < window->columns; column += every) {
        int step = window->first_step + column * window->steps_per_tile;
        Digits label = time_label(painter, step, column == 0);
        int width = (int)strlen(label.text),
            x = column * shape->tile_width +
                (shape->numbers ? MAX(0, (shape->tile_width - width) / 2) : 0);
        if (x >= free_from && x + width <= line.width)
            free_from = canvas_put(line, x, 0,
                                   column == painter->cursor_column ||
                                           grid_is_marked(painter->app, step, -1)
                                       ? LOOK_ACCENT
                                       : LOOK_FAINT,
                                   "%s", label.text) +
                        1;
    }
    if (last + window->steps_per_tile < app_risks(painter->app)->horizon)
        canvas_right(line, free_from - 1, 0, LOOK_ACCENT, "→");
}

static void draw_names(const Painter *painter, Rect names) {
    const GridShape *shape = &painter->shape;
    const App *app = painter->app;
    int per_line = shape->halves ? 2 : 1, lines = divide_up(shape->window.rows, per_line),
        living = app_risks(app)->living;
    Rect text = rect_part(names, 1, 0, names.width - 2, names.height);
    for (int line = 0; line < lines; line++) {
        bool selected = line == painter->cursor_row / per_line;
        int row = shape->window.first_row + line * per_line * shape->window.rows_per_tile,
            y = line * shape->tile_height + (shape->tile_height - 1) / 2;
        int slot = selected ? app->cell.slot : app->grid->order.items[row];
        char *label = describe_state(app_model(app), slot);
        const char *name =
            unicode_width(label) <= text.width ? label : model_slot_name(app_model(app), slot);
        canvas_put(text, unicode_padding(name, text.width), y,
                   selected || grid_is_marked(app, -1, row) ? LOOK_ACCENT : LOOK_PLAIN, "%s", name);
        if (edit_marks_state(app, slot))
            canvas_put(names, names.width - 1, y, LOOK_ACCENT, EDIT_MARK);
        free(label);
    }
    int shown = shape->window.rows * shape->window.rows_per_tile;
    if (shown >= living)
        return;
    int length = MAX(1, (int)((int64_t)lines * shown / living)),
        start = MIN((int)((int64_t)(lines - length) * shape->window.first_row / (living - shown)),
                    lines - length);
    canvas_fill(rect_part(names, 0, start, 1, length), theme_look(LOOK_FAINT), "│");
}

static void press_tile(App *app, const Hotspot *spot, int x, int y) {
    Grid *grid = app->grid;
    const Tiles *tiles = spot->target;
    int column = MIN(x / grid->shape.tile_width, tiles->window.columns - 1),
        row = MIN(grid->shape.halves ? 2 * y : y / grid->shape.tile_height, tiles->window.rows - 1);
    const Tile *tile = tiles_at(tiles, column, row),
               *below =
                   tiles_at(tiles, column, MIN(row + grid->shape.halves, tiles->window.rows - 1));
    Cell cell = (below->value > tile->value ? below : tile)->cell;
    if (!tile->known)
        return;
    if (!app->drag.anchored)
        grid->anchor = cell;
    grid->marking = app->drag.anchored && !cells_equal(cell, grid->anchor);
    app->drag.anchored = true;
    app_select(app, cell);
}

void grid_draw(App *app, Rect area, GridOptions options) {
    Grid *grid = app->grid;
    if (area.height < 2)
        return;
    assert((int)grid->order.count == app_risks(app)->living);
    if (!grid->zoom_chosen)
        grid->zoom = first_zoom(app, area);
    grid->zoom_chosen = true;
    Painter painter = {
        app,
        options,
        shape_for(app, area, options.frontier ? 0 : grid->zoom),
        .source = {app_problem(app), app_risks(app), &app->comparison->pinned, grid->order.items},
        .tiles = &grid->tiles[options.second],
        .time = app_time_unit(app)};
    const GridShape *shape = &painter.shape;
    place_window(&painter);
    grid->shape = *shape;
    int first_row = MIN(shape->window.first_row, (int)grid->order.count);
    solver_prefer(
        &app_workspace(app)->solver, grid->order.items + first_row,
        MIN(shape->window.rows * shape->window.rows_per_tile, (int)grid->order.count - first_row));
    if (!tiles_refresh(painter.tiles, shape->window, painter.source, app->frame_deadline))
        app->unfinished = true;

    Rect heading = rect_cut_top(&area, 1);
    TimeText usual = usual_corner(app);
    const char *corner = options.corner ? options.corner : usual.text;
    int lines = shape->halves ? divide_up(shape->window.rows, 2) : shape->window.rows;
    painter.map = rect_part(area, shape->label_width, 0, shape->window.columns * shape->tile_width,
                            lines * shape->tile_height);
    canvas_put(heading, MAX(0, unicode_padding(corner, shape->label_width - 1)), 0,
               options.corner ? LOOK_ACCENT : LOOK_FAINT, "%s", corner);
    draw_time_axis(&painter, rect_part(heading, shape->label_width, 0, heading.width, 1));
    draw_names(&painter, rect_part(area, 0, 0, shape->label_width, area.height));
    if (options.field != FIELD_PINNED)
        painter.edited = edit_marks_find(app, &shape->window, app->grid->rows.items);
    for (int column = 0; column < shape->window.columns; column++) {
        bool current = tiles_are_current(painter.tiles, painter.source, column);
        for (int line = 0; line < lines; line++)
            (shape->numbers ? paint_number : paint_block)(&painter, column, line, current);
    }
    free(painter.edited.tiles);
    if (!options.frontier)
        app_add_hotspot(app,
                        (Hotspot){painter.map, press_tile, .drags = true, .target = painter.tiles});
}

void grid_draw_with_legend(App *app, Rect area) {
    Field field = app->comparison->mode == COMPARE_DIFFERENCE ? FIELD_DIFFERENCE : FIELD_RISK;
    Rect legend = rect_cut_bottom(&area, 1);
    grid_draw(app, area, (GridOptions){.field = field});
    grid_draw_legend(app, legend, field);
}
