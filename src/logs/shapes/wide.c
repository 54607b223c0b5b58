/* A row holds a whole episode, with a column for each step. */
#include "safemap/logs/shapes.h"

/* Steps may well be headed 1, 2, 3 where the states are numbers too, but not 1, 1, 2. */
static bool heads_with_state(const LogFormat *format, const Layout *layout) {
    Names headers = {0};
    bool suspect = false;
    ARRAY_EACH (column, format->step_columns)
        suspect = suspect || (*layout->headers.items[*column] &&
                              !names_add_new(&headers, layout->headers.items[*column]));
    int first = format->step_columns.items[0], second = format->step_columns.items[1];
    ARRAY_EACH (row, layout->sample) /* a row that repeats both headers is a joined file's header */
        suspect = suspect ||
                  (!is_digit(*layout->headers.items[first]) &&
                   string_equal(stored_record_field(row, first), layout->headers.items[first]) &&
                   !string_equal(stored_record_field(row, second), layout->headers.items[second]));
    names_free(&headers);
    return suspect;
}

static bool has_role(const RoleSearch *search, int column) {
    for (Role role = 0; role < LOG_ROLES; role++)
        ARRAY_EACH (part, search->parts[role])
            if (*part == column)
                return true;
    return false;
}

static bool find_range_end(RoleSearch *search, const char *header, int *column) {
    *column = headers_find(&search->layout->headers, header);
    if (*column != NO_COLUMN)
        return true;
    char *absence = columns_explain_absence(&search->format->table, header, search->place.file);
    error_set(search->error, recipe_place(search->recipe, SETTING_STEPS), "for the steps, %s",
              absence);
    free(absence);
    return false;
}

static bool find_steps(RoleSearch *search) {
    const ColumnRange *range = &search->recipe->steps;
    const Strings *headers = &search->layout->headers;
    Ints *steps = &search->format->step_columns;
    int from = 0, to = (int)headers->count - 1;
    if (range->from &&
        (!find_range_end(search, range->from, &from) || !find_range_end(search, range->to, &to)))
        return false;
    int direction = from <= to ? 1 : -1;
    for (int column = from; column != to + direction; column += direction)
        if (!has_role(search, column) &&
            (range->from || steps->count || !header_is_index(headers->items[column])))
            ARRAY_PUSH(*steps, column);
    if (steps->count < 2)
        return FAIL(search->error,
                    range->from ? recipe_place(search->recipe, SETTING_STEPS) : search->place,
                    "the wide shape needs a column for each step, at least two; check the "
                    "separator and the shape");
    return search->layout->header_kind != HEADER_LINE ||
           !heads_with_state(search->format, search->layout) ||
           FAIL(search->error, search->place,
                "the first line holds states, not the names of columns; pass --header false, or "
                "add a header such as t0,t1,t2");
}

static bool cut_steps(RoleSearch *search) {
    ARRAY_EACH (bins, search->recipe->bins) {
        if (!string_equal(bins->header, "state"))
            return FAIL(search->error, recipe_place(search->recipe, SETTING_BINS),
                        "all step columns of a wide file are cut alike; give their bins under the "
                        "name state, not '%.80s'",
                        bins->header);
        ARRAY_EACH (column, search->format->step_columns)
            if (!role_search_cut(search, column, bins))
                return false;
    }
    return true;
}

static bool find_columns(RoleSearch *search) {
    return role_search_find(search, ROLE_EPISODE) &&
           (!role_is_chosen(search->recipe, ROLE_COUNT) || role_search_find(search, ROLE_COUNT)) &&
           find_steps(search) && cut_steps(search);
}

static void take_row(Intake *intake, const TestedRow *row) {
    RowDecoder *decoder = &intake->decoder;
    intake->states.count = 0;
    ARRAY_EACH (column, decoder->file->format.step_columns)
        ARRAY_PUSH(intake->states,
                   row_decoder_name(decoder, &decoder->states, &row->fields, *column, ROLE_STATE));
    shape_count_sequence(intake, row, true);
}

const ShapeClass WIDE_SHAPE = {
    .roles = ROLE(EPISODE) | ROLE(COUNT),
    .keys = KEY(MISSING) | KEY(WHERE) | KEY(DISTINCT) | KEY(BINS) | KEY(AT_END) | KEY(STEPS),
    .step = "one column",
    .numbers_steps = true,
    .has_short_rows = true,
    .find_columns = find_columns,
    .take_row = take_row,
};
