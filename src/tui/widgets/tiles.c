#include "safemap/tui/widgets/tiles.h"

#include "safemap/analysis/scarcity.h"
#include "safemap/analysis/verdict.h"

static int column_start(const Tiles *tiles, TileSource source, int column) {
    return MIN(tiles->window.first_step + column * tiles->window.steps_per_tile,
               source.risks->horizon);
}

static bool follows_risks(const Tiles *tiles) {
    return tiles->window.field == FIELD_RISK || tiles->window.field == FIELD_DIFFERENCE;
}

static uint64_t stamp_of(const Tiles *tiles, TileSource source, int column) {
    uint64_t stamp = 1;
    for (int step = column_start(tiles, source, column);
         follows_risks(tiles) && step < column_start(tiles, source, column + 1); step++)
        stamp += source.risks->stamps[step];
    return stamp;
}

bool tiles_are_current(const Tiles *tiles, TileSource source, int column) {
    return tiles->stamps.items[column] == stamp_of(tiles, source, column) &&
           (!follows_risks(tiles) ||
            column_start(tiles, source, column) >= source.risks->solved_from);
}

static double danger(Field field, double value) {
    if (field == FIELD_SAMPLES)
        return -value;
    return field == FIELD_DIFFERENCE ? fabs(value) : value;
}

static void add_cell(Tiles *tiles, TileSource source, Tile *tile, Cell cell) {
    Field field = (Field)tiles->window.field;
    const Risks *risks = field == FIELD_PINNED ? source.pinned : source.risks;
    double value = 0;
    if (field == FIELD_SAMPLES || field == FIELD_MARGIN) {
        CellData data = scarcity_of_cell(source.problem, cell, &tiles->parts);
        value = field == FIELD_SAMPLES ? data.samples : data.margin;
        tile->no_data = tile->no_data || data.samples == 0;
    } else if (cell.step < risks->known_from ||
               (field != FIELD_RISK && cell.step >= source.pinned->horizon)) {
        return;
    } else if (field == FIELD_DIFFERENCE) {
        double before = risks_at(source.pinned, cell), now = risks_at(risks, cell);
        bool was_over = verdict_exceeds(&source.problem->settings, before),
             is_over = verdict_exceeds(&source.problem->settings, now);
        value = now - before;
        tile->rose = tile->rose || (is_over && !was_over);
        tile->fell = tile->fell || (was_over && !is_over);
    } else {
        value = risks_at(risks, cell);
        tile->no_data = tile->no_data || risks_no_data(risks, cell.step)[cell.slot];
    }
    if (!tile->known || danger(field, value) > danger(field, tile->value)) {
        tile->value = value;
        tile->cell = cell;
        tile->known = true;
    }
}

static void start_over(Tiles *tiles, TileWindow window) {
    size_t count = (size_t)window.columns * (size_t)window.rows;
    tiles->window = window;
    tiles->draft_stamp = 0;
    ARRAY_RESERVE(tiles->tiles, count);
    ARRAY_RESERVE(tiles->draft, (size_t)window.rows);
    ARRAY_RESERVE(tiles->stamps, (size_t)window.columns);
    memset(tiles->tiles.items, 0, count * sizeof(Tile));
    memset(tiles->stamps.items, 0, (size_t)window.columns * sizeof(uint64_t));
}

static bool finish_draft(Tiles *tiles, TileSource source, Deadline deadline,
                         int *cells_since_look) {
    enum { CELLS_BETWEEN_LOOKS = 4000 };
    const TileWindow *window = &tiles->window;
    int rows = MIN(window->rows * window->rows_per_tile, source.risks->living - window->first_row);
    for (; tiles->draft_step < column_start(tiles, source, tiles->draft_column + 1);
         tiles->draft_step++, tiles->draft_row = 0)
        while (tiles->draft_row < rows) {
            if (*cells_since_look > CELLS_BETWEEN_LOOKS &&
                (*cells_since_look = 0, deadline_passed(deadline)))
                return false;
            int tile = tiles->draft_row / window->rows_per_tile,
                end = MIN((tile + 1) * window->rows_per_tile, rows);
            end = MIN(end, tiles->draft_row + CELLS_BETWEEN_LOOKS);
            for (int row = tiles->draft_row; row < end; row++)
                add_cell(tiles, source, &tiles->draft.items[tile],
                         (Cell){tiles->draft_step, source.order[window->first_row + row]});
            *cells_since_look += end - tiles->draft_row;
            tiles->draft_row = end;
        }
    memcpy((Tile *)tiles_at(tiles, tiles->draft_column, 0), tiles->draft.items,
           (size_t)window->rows * sizeof(Tile));
    tiles->stamps.items[tiles->draft_column] = tiles->draft_stamp;
    tiles->draft_stamp = 0;
    return true;
}

bool tiles_refresh(Tiles *tiles, TileWindow window, TileSource source, Deadline deadline) {
    int cells_since_look = 0;
    if (!tiles->tiles.items || memcmp(&window, &tiles->window, sizeof window) != 0)
        start_over(tiles, window);
    if (tiles->draft_stamp && !finish_draft(tiles, source, deadline, &cells_since_look))
        return false;
    for (int column = window.columns - 1; column >= 0; column--) {
        uint64_t stamp = stamp_of(tiles, source, column);
        if (tiles->stamps.items[column] == stamp)
            continue;
        memset(tiles->draft.items, 0, (size_t)window.rows * sizeof(Tile));
        tiles->draft_column = column;
        tiles->draft_step = column_start(tiles, source, column);
        tiles->draft_row = 0;
        tiles->draft_stamp = stamp;
        if (!finish_draft(tiles, source, deadline, &cells_since_look))
            return false;
    }
    return true;
}

void tiles_free(Tiles *tiles) {
    ARRAY_FREE(tiles->tiles);
    ARRAY_FREE(tiles->draft);
    ARRAY_FREE(tiles->stamps);
    ARRAY_FREE(tiles->parts);
}
