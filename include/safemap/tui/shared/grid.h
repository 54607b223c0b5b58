/* The heatmap that several views share: states down, time across. */
#ifndef SAFEMAP_TUI_SHARED_GRID_H
#define SAFEMAP_TUI_SHARED_GRID_H

#include "safemap/base/number.h"
#include "safemap/tui/shared/app.h"
#include "safemap/tui/widgets/row_sort.h"
#include "safemap/tui/widgets/tiles.h"
#include "safemap/workspace/edit.h"

typedef enum { SCALE_UNIT, SCALE_FITTED, SCALE_LOG, SCALES } Scale;

typedef struct {
    int label_width, tile_width, tile_height;
    bool numbers, halves; /* halves: two tiles to a row of the screen */
    bool whole;           /* every cell is on the screen */
    TileWindow window;
} GridShape;

/* For the colour scales. */
typedef struct {
    double least, least_positive, most, most_change;
} RiskRange;

typedef struct {
    RiskRange range;
    int64_t next;      /* cell to be read; 0 when there is no scan */
    unsigned revision; /* of the workspace */
    unsigned pin;      /* the serial of the comparison */
} RangeScan;

/* A search through the names, as far as it has come. */
typedef struct {
    int row, direction;
    int left; /* names still to be read; 0 when there is no search */
} GridSearch;

typedef struct Grid {
    Sort sort;
    Scale scale;
    int zoom;         /* 0 shows numbers */
    bool zoom_chosen; /* for this model */
    int top, left;
    Ints order, rows; /* the slot in each row, and the row of each slot */
    RowSort sorting;  /* the next order; the last is shown meanwhile */
    bool goes_to_top; /* the cursor, once that is there */
    GridSearch search;
    unsigned order_version, sorted_revision, range_revision;
    RiskRange range;
    RangeScan scan; /* for the next range */
    bool marking;
    Cell anchor;
    GridShape shape; /* as last drawn */
    Tiles tiles[2];
} Grid;

typedef struct {
    Field field;
    bool second;          /* it stands beside another, and has the second cache */
    const char *corner;   /* above the names; NULL for "state" */
    const Cell *frontier; /* if given, only the cells that the recursion has reached by then show */
} GridOptions;

void grid_draw(App *app, Rect area, GridOptions options);
/* The risks, or their change since the pin, above a legend. */
void grid_draw_with_legend(App *app, Rect area);
void grid_draw_legend(App *app, Rect line, Field field);
/* For a picture in which each patch is one cell. */
void grid_draw_cell_legend(App *app, Rect line, Field field);
/* Where a value lies on the field's colour scale, from 0 to 1. */
double grid_level(const App *app, Field field, double value);
/* In at most `room` characters, and never as 0 or 1 if it is neither. */
Digits grid_spell(Field field, double value, int room);
Palette grid_palette(Field field);
/* Keeps the order and the scales up with the workspace, and carries on what a key began. */
void grid_update(App *app);
/* After another system has been loaded. */
void grid_reset(App *app);
/* The marked block, or else the selected cell. */
void grid_marked_region(const App *app, Region *region);
bool grid_is_marked(const App *app, int step, int row);
void grid_next_scale(App *app, int which);
void grid_search(App *app, int direction);
void grid_free(Grid *grid);

extern const Binding GRID_BINDINGS[];

#endif
