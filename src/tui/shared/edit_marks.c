#include "safemap/tui/shared/edit_marks.h"

static const PolicyEdits *edits_of(const App *app) {
    return &app->session.workspace.question->edits;
}

EditMarks edit_marks_find(const App *app, const TileWindow *window, const int *rows) {
    const Rules *edits = &edits_of(app)->rules;
    if (!edits->assignments.count)
        return (EditMarks){0};
    EditMarks marks = {NEW(bool, window->rows * window->columns), window->columns};
    int shown =
        MIN(window->columns * window->steps_per_tile, app_risks(app)->horizon - window->first_step);
    ARRAY_EACH (edit, edits->assignments) {
        int row = rows[edit->slot] - window->first_row,
            first = MAX(edit->steps.first - window->first_step, 0),
            last = MIN(edit->steps.last - window->first_step, shown - 1);
        if (edit->row == POLICY_UNEDITED || row < 0 || first > last ||
            row / window->rows_per_tile >= window->rows)
            continue;
        for (int column = first / window->steps_per_tile; column <= last / window->steps_per_tile;
             column++)
            marks.tiles[row / window->rows_per_tile * marks.columns + column] = true;
    }
    return marks;
}

bool edit_marks_state(const App *app, int slot) {
    if (slot >= 0)
        return policy_edits_cover(edits_of(app), -1, slot);
    ARRAY_EACH (edit, edits_of(app)->rules.assignments)
        if (edit->row != POLICY_UNEDITED)
            return true;
    return false;
}
