/* Signs that the rows of a log are not one fresh sample each. */
#include "safemap/base/key_index.h"
#include "safemap/logs/doubts/row_sample.h"
#include "safemap/logs/header_words.h"

void judge_candidate_rows(Judging *judging) {
    const int *roles = judging->sample->roles;
    ARRAY_EACH (column, judging->sample->unread)
        if (sample_is_flag(judging->table, *column) &&
            lineup_lists_candidates(&judging->episodes, roles[ROLE_STATE], roles[ROLE_NEXT_STATE],
                                    *column))
            signs_raise(&judging->data->signs, DOUBT_MISREAD_COLUMN, judging_place(judging, 0),
                        "the rows list every transition that could have happened, and the unread "
                        "column '%.80s' "
                        "marks the one that did; keep those with --where '\"%.80s\" = 1'",
                        sample_header(judging->table, *column),
                        sample_header(judging->table, *column));
}

void judge_repeated_transitions(Judging *judging) {
    const RowSample *sample = judging->sample;
    int key = sample->roles[sample->roles[ROLE_TIME] != NO_COLUMN ? ROLE_TIME : ROLE_ORDER],
        twin = NO_ROW;
    int moves = 0, ties = 0; /* between a row and the next of its episode */
    if (key == NO_COLUMN || sample->roles[ROLE_EPISODE] == NO_COLUMN ||
        sample->roles[ROLE_COUNT] != NO_COLUMN)
        return;
    for (int row = 1; row < sample_rows(judging->table); row++) {
        if (sample_id(judging->table, sample->roles[ROLE_EPISODE], row) !=
            sample_id(judging->table, sample->roles[ROLE_EPISODE], row - 1))
            continue;
        bool identical = sample->hashes.items[row] == sample->hashes.items[row - 1];
        bool tied = sample_id(judging->table, key, row) == sample_id(judging->table, key, row - 1);
        moves += !tied;
        ties += tied && !identical;
        twin = twin == NO_ROW && identical ? row : twin;
    }
    /* Where different steps share a time, so may equal ones. */
    if (twin != NO_ROW && moves && !ties)
        signs_raise(&judging->data->signs, DOUBT_UNCLEAR_ORDER, judging_place(judging, twin),
                    "this row repeats the one before it, at the same '%.80s' of its episode, so "
                    "one step counts "
                    "twice; count such rows once with distinct: true",
                    sample_header(judging->table, key));
}

/* Whether some transition has two rows, and whether some state has. */
static void find_repeats(const Judging *judging, bool *transitions_repeat, bool *states_repeat) {
    const RowSample *sample = judging->sample;
    KeyIndex transitions = {0}, states = {0};
    int rows = sample_rows(judging->table), action = sample->roles[ROLE_ACTION],
        time = sample->roles[ROLE_TIME];
    for (int row = 0; row < rows; row++) {
        key_index_add(&states, (Key){{sample->states.items[row]}});
        key_index_add(&transitions,
                      (Key){{sample->states.items[row], sample->nexts.items[row],
                             action == NO_COLUMN ? 0 : sample_id(judging->table, action, row),
                             time == NO_COLUMN ? 0 : sample_id(judging->table, time, row)}});
    }
    *transitions_repeat = (int)transitions.keys.count < rows;
    *states_repeat = 4 * (int)states.keys.count <= 3 * rows;
    key_index_free(&transitions);
    key_index_free(&states);
}

static bool may_hold_weights(Sample *table, int column) {
    const ColumnProfile *profile = sample_profile(table, column);
    bool plausible = profile->numbers == sample_rows(table) &&
                     !header_suggests(sample_header(table, column), SUGGESTS_REWARD) &&
                     profile->truths < profile->numbers;
    ARRAY_EACH (value, table->columns.items[column].values)
        plausible = plausible && value->value.real >= 0;
    return plausible;
}

/* A table of counts under an unknown header has each transition just once; and one of counts has no
   need to give a transition twice. */
void judge_counts(Judging *judging) {
    int count = judging->sample->roles[ROLE_COUNT];
    bool transitions_repeat = false, states_repeat = false;
    find_repeats(judging, &transitions_repeat, &states_repeat);
    const char *header = count == NO_COLUMN ? "" : sample_header(judging->table, count);
    if (transitions_repeat && !judging->recipe->columns.header[ROLE_COUNT] &&
        (headers_match(header, "freq") || headers_match(header, "n")))
        signs_raise(&judging->data->signs, WARNING_MEASURED_COUNT, judging_place(judging, 0),
                    "'%s' was taken for a count of samples, though transitions repeat; if it is a "
                    "measurement, pass "
                    "--column count=none, and otherwise --column count=%s",
                    header, header);
    if (count != NO_COLUMN || !judging->transitions || transitions_repeat || !states_repeat)
        return;
    int weights = NO_COLUMN;
    ARRAY_EACH (column, judging->sample->unread)
        weights = may_hold_weights(judging->table, *column) ? *column : weights;
    if (weights == NO_COLUMN)
        return;
    header = sample_header(judging->table, weights);
    if (sample_profile(judging->table, weights)->wholes == sample_rows(judging->table))
        signs_raise(&judging->data->signs, WARNING_UNREAD_COUNT,
                    log_data_place(judging->data, judging->file, 0),
                    "each transition has one row, and counts once; if '%.80s' holds counts, pass "
                    "--column 'count=%.80s'",
                    header, header);
    else
        signs_raise(&judging->data->signs, WARNING_UNREAD_COUNT,
                    log_data_place(judging->data, judging->file, 0),
                    "each transition has one row, and counts once; if '%.80s' holds probabilities, "
                    "head it so and name the file under `transitions`",
                    header);
}

void judge_seeds(Judging *judging) {
    ARRAY_EACH (column, judging->sample->unread) {
        if (!header_suggests(sample_header(judging->table, *column), SUGGESTS_SEED) ||
            !judging->has_episodes)
            continue;
        int *first_rows = NEW(int, sample_distinct(judging->table, *column)); /* each plus 1 */
        sample_profile(judging->table, *column);
        for (int row = 0; row < judging->episodes.rows; row++) {
            int *first = &first_rows[sample_id(judging->table, *column, row)];
            if (judging->episodes.previous[row] != NO_ROW ||
                sample_value(judging->table, *column, row)->value.kind == VALUE_MISSING)
                continue;
            if (*first) {
                signs_raise(&judging->data->signs, WARNING_REPEATED_SEEDS,
                            judging_place(judging, row),
                            "this episode has the same '%.80s' as that on line %ld; runs that "
                            "replay a seed are no "
                            "new samples, so keep one of each with `where`",
                            sample_header(judging->table, *column),
                            judging->table->lines.items[*first - 1]);
                break;
            }
            *first = row + 1;
        }
        free(first_rows);
    }
}
