#include "safemap/logs/doubts/row_order.h"

#include <float.h>
#include <math.h>

static Place place_of(const Arrangement *arrangement, const EpisodeRow *row) {
    return log_data_place(arrangement->sink.data, row->file, row->line);
}

static const EpisodeRow *find_twin(const Episode *episode, size_t at) {
    enum { ROWS_SEARCHED = 16 };
    const EpisodeRow *rows = episode->rows;
    for (size_t other = at;
         other-- > 0 && at - other <= ROWS_SEARCHED && rows[other].key == rows[at].key;)
        if (!rows[other].placeless && rows[other].hash == rows[at].hash)
            return &rows[other];
    return NULL;
}

/* The row at `at` has the time of the one before it. */
static void judge_tie(OrderSurvey *survey, const Episode *episode, size_t at) {
    Arrangement *arrangement = survey->arrangement;
    const EpisodeRow *row = &episode->rows[at], *before = &episode->rows[at - 1];
    Signs *signs = &arrangement->sink.data->signs;
    const char *order = log_format_header(arrangement->format, ROLE_ORDER);
    if (!survey->told_of_ties && (row->state != before->state || row->action != before->action) &&
        arrangement_is_shuffled(arrangement)) {
        survey->told_of_ties = true;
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

void order_survey_add(OrderSurvey *survey, const Episode *episode) {
    const Arrangement *arrangement = survey->arrangement;
    bool by_row = !recipe_has_length(arrangement->recipe);
    for (size_t at = 1; at < episode->count; at++) {
        const EpisodeRow *row = &episode->rows[at];
        if (episode_row_is_hole(row) || episode_row_is_hole(row - 1))
            continue;
        if (row->key == row[-1].key)
            judge_tie(survey, episode, at);
        if (by_row)
            spacing_add(&survey->spacing, (double)(row->key - row[-1].key),
                        arrangement->source->kind);
    }
}

void order_survey_finish(OrderSurvey *survey) {
    double unit = spacing_median(&survey->spacing, DBL_MIN);
    if (unit > 0 && survey->spacing.most > 1.5 * unit)
        row_order_find_holes(survey->arrangement, unit);
    spacing_merge(&survey->arrangement->sink.data->spacing, &survey->spacing);
}

void order_survey_free(OrderSurvey *survey) {
    spacing_free(&survey->spacing);
}
