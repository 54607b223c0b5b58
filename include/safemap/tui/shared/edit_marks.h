/* Which patches of the heatmap hold a cell whose policy is edited. */
#ifndef SAFEMAP_TUI_SHARED_EDIT_MARKS_H
#define SAFEMAP_TUI_SHARED_EDIT_MARKS_H

#include "safemap/tui/shared/app.h"
#include "safemap/tui/widgets/tiles.h"

#define EDIT_MARK "*"

/* A zeroed set has no marks. */
typedef struct {
    bool *tiles; /* by row, then column */
    int columns;
} EditMarks;

/* `rows` has the heatmap's row for each slot. Free `tiles`. */
EditMarks edit_marks_find(const App *app, const TileWindow *window, const int *rows);
/* Whether the state is edited at any step; with a slot of -1, whether any state is. */
bool edit_marks_state(const App *app, int slot);

static inline bool edit_marks_at(const EditMarks *marks, int column, int row) {
    return marks->tiles && marks->tiles[row * marks->columns + column];
}

#endif
