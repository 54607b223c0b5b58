#include "safemap/logs/doubts/row_order.h"

#include <float.h>
#include <math.h>

static Place place_of(const Arrangement *arrangement, const EpisodeRow *row) {
    return log_data_place(arrangement->sink.data, row->file, row->line);
}

static const EpisodeRow *find_twin(const Episode *episode, size_t at) {
    enum { ROWS_SEARCHED = 16 };
    const Placed *rows = episode->rows;
    for (size_t other = at;
         other-- > 0 && at - other <= ROWS_SEARCHED && rows[other].key == rows[at].key;)
        if (!rows[other].row->placeless && rows[other].row->hash == rows[at].row->hash)
            return rows[other].row;
    return NULL;
}

/* The row at `at` has the time of the one before it. */
static void judge_tie(const Arrangement *arrangement, const Episode *episode, size_t at,
                      bool *told_of_ties) {
    const EpisodeRow *row = episode->rows[at].row, *before = episode->rows[at - 1].row;
    Signs *signs = &arrangement->sink.data->signs;
    const char *order = log_format_header(arrangement->format, ROLE_ORDER);
    if (arrangement->shuffled && !*told_of_ties &&
        (row->state != before->state || row->action != before->action)) {
        *told_of_ties = true;
        signs_raise(
            signs, DOUBT_UNCLEAR_ORDER, place_of(arrangement, row),
            "this row and line %ld differ but have the same '%.80s', and the file runs neither "
            "oldest nor "
            "newest first; sort the file, or choose a finer column with --column order=HEADER",
            before->line, order);
    }
    const EpisodeRow *twin = recipe_has_length(arrangement->recipe) ? NULL : find_twin(episode, at);
    if (twin && !signs_has(signs, DOUBT_UNCLEAR_ORDER, row->state))
        signs_raise_if_living(
            signs, DOUBT_UNCLEAR_ORDER, row->state, place_of(arrangement, row),
            "this row repeats line %ld, at the same '%.80s' of its episode, and makes a step from "
            "a state to itself; count such rows once with distinct: true",
            twin->line, order);
}

void row_order_survey(const Arrangement *arrangement) {
    Spacing spacing = {0};
    bool told_of_ties = false, by_row = !recipe_has_length(arrangement->recipe);
    ARRAY_EACH (episode, arrangement->episodes)
        for (size_t at = 1; at < episode->count; at++) {
            const Placed *row = &episode->rows[at];
            if (episode_row_is_hole(row->row) || episode_row_is_hole(row[-1].row))
                continue;
            if (row->key == row[-1].key)
                judge_tie(arrangement, episode, at, &told_of_ties);
            if (by_row)
                spacing_add(&spacing, (double)(row->key - row[-1].key), arrangement->source->kind);
        }
    double unit = spacing_median(&spacing, DBL_MIN);
    if (unit > 0 && spacing.most > 1.5 * unit)
        row_order_find_holes(arrangement, unit);
    spacing_merge(&arrangement->sink.data->spacing, &spacing);
    spacing_free(&spacing);
}
