#include "safemap/model/matrix_model.h"

#include "safemap/table/matrix.h"
#include "safemap/table/table.h"

bool matrix_model_recognise(const char *path) {
    if (string_ends(path, ".yaml") || string_ends(path, ".yml") || source_is_pipe(path))
        return false;
    Layout layout = {0};
    Error no_table;
    bool found = table_peek(path, (TableHints){.headerless = true}, &layout, &no_table) &&
                 matrix_kind_of(&layout) == MATRIX_OF_PROBABILITIES;
    layout_free(&layout);
    return found;
}
