/* What each patch of the heatmap shows. A patch that stands for many cells shows the most
   dangerous. Finding those is resumable, and redone only for columns that changed. */
#ifndef SAFEMAP_TUI_WIDGETS_TILES_H
#define SAFEMAP_TUI_WIDGETS_TILES_H

#include "safemap/base/clock.h"
#include "safemap/solver/risks.h"

typedef enum { FIELD_RISK, FIELD_PINNED, FIELD_DIFFERENCE, FIELD_SAMPLES, FIELD_MARGIN } Field;

typedef struct {
    double value;
    Cell cell; /* that it comes from */
    bool known, no_data;
    bool rose, fell; /* some cell crossed the threshold since the pin */
} Tile;

/* Compared byte for byte, so it has no padding. */
typedef struct {
    int field;
    int first_step, first_row, steps_per_tile, rows_per_tile, columns, rows;
    unsigned version; /* of everything but the risks */
} TileWindow;

typedef struct {
    const Problem *problem;
    const Risks *risks, *pinned;
    const int *order; /* the slot in each row */
} TileSource;

/* A zeroed cache is empty. */
typedef struct {
    TileWindow window;
    ARRAY(Tile) tiles, draft; /* by column, then row; and the column being found */
    ARRAY(uint64_t) stamps;   /* of the risks behind each column; 0 if it has none */
    int draft_column, draft_step, draft_row;
    uint64_t draft_stamp;
    Parts parts;
} Tiles;

/* True when every column is up to date. */
bool tiles_refresh(Tiles *tiles, TileWindow window, TileSource source, Deadline deadline);
/* Whether the column shows the risks as they are now. */
bool tiles_are_current(const Tiles *tiles, TileSource source, int column);
void tiles_free(Tiles *tiles);

static inline const Tile *tiles_at(const Tiles *tiles, int column, int row) {
    return &tiles->tiles.items[column * tiles->window.rows + row];
}

#endif
