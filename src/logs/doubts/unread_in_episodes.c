/* Unread columns which show that the rows of episodes were paired wrongly. */
#include "safemap/logs/doubts/row_sample.h"
#include "safemap/logs/header_words.h"

#include <math.h>

static bool has_value(Judging *judging, int column, int row) {
    sample_profile(judging->table, column);
    return sample_value(judging->table, column, row)->value.kind != VALUE_MISSING;
}

static bool differs_from_state(Judging *judging, int column, int row) {
    const char *state = sample_text(judging->table, judging->sample->roles[ROLE_STATE], row);
    return has_value(judging, column, row) &&
           !string_equal(sample_text(judging->table, column, row), state);
}

/* A last row that is living, and names a next state: that step is lost. */
static int find_lost_last_step(Judging *judging, int column) {
    for (int row = 0; !recipe_has_end(judging->recipe) && row < judging->episodes.rows; row++)
        if (lineup_is_final(&judging->episodes, row) && !judging_is_terminal(judging, row) &&
            differs_from_state(judging, column, row))
            return row;
    return NO_ROW;
}

/* A first row that names a state before it: that step is lost, and its action taken for the next.
 */
static int find_lost_first_step(Judging *judging, int column) {
    static const char *const PLACEHOLDERS[] = {"none", "start", "init", "new", "begin", NULL};
    const Names *states = &judging->table->columns.items[judging->sample->roles[ROLE_STATE]].texts;
    bool actions = judging->sample->roles[ROLE_ACTION] != NO_COLUMN;
    for (int row = 0; !judging->recipe->action_on_arrival && row < judging->episodes.rows; row++) {
        const char *text = sample_text(judging->table, column, row);
        if (judging->episodes.previous[row] == NO_ROW && differs_from_state(judging, column, row) &&
            (names_find(states, text) != NO_NAME ||
             (actions && !string_contains_any(text, PLACEHOLDERS) && !string_equal(text, "-"))))
            return row;
    }
    return NO_ROW;
}

void judge_neighbouring_states(Judging *judging) {
    int state = judging->sample->roles[ROLE_STATE];
    const char *own = sample_header(judging->table, state);
    ARRAY_EACH (column, judging->sample->unread) {
        const char *header = sample_header(judging->table, *column);
        int row = lineup_foretells(&judging->episodes, *column, state)
                      ? find_lost_last_step(judging, *column)
                      : NO_ROW;
        if (row != NO_ROW)
            signs_raise(&judging->data->signs, DOUBT_MISREAD_COLUMN, judging_place(judging, row),
                        "the unread column '%.80s' holds the next state, so each episode's last "
                        "step is lost; "
                        "read it with --column 'next_state=%.80s'",
                        header, header);
        row = lineup_foretells(&judging->episodes, state, *column)
                  ? find_lost_first_step(judging, *column)
                  : NO_ROW;
        if (row != NO_ROW)
            signs_raise(&judging->data->signs, DOUBT_MISREAD_COLUMN, judging_place(judging, row),
                        "the unread column '%.80s' holds the previous state, so each row is a "
                        "whole step; read it "
                        "with --column 'state=%.80s' --column 'next_state=%.80s'",
                        header, header, own);
    }
}

/* Steps out of terminal states, which a wrong order or mixed episodes make. */
static int count_steps_past_ends(Judging *judging, const Lineup *lineup) {
    int count = 0;
    for (int row = 0; row < lineup->rows; row++)
        count += lineup->next[row] != NO_ROW && judging_is_terminal(judging, row) &&
                 judging_arrival(judging, row) != judging_arrival(judging, lineup->next[row]);
    return count;
}

/* The first row after which the column's time falls and the state changes, whichever way round
   day and month are read. */
static int find_fall(Judging *judging, int column) {
    const Lineup *lineup = &judging->episodes;
    for (int row = 0; row < lineup->rows; row++) {
        int next = lineup->next[row];
        if (next == NO_ROW || judging_arrival(judging, row) == judging_arrival(judging, next))
            continue;
        const SampleValue *before = sample_value(judging->table, column, row),
                          *after = sample_value(judging->table, column, next);
        long double change = after->moment.value - before->moment.value,
                    shift = (long double)(after->moment.month_first_shift -
                                          before->moment.month_first_shift) *
                            SECONDS_A_DAY;
        if (before->is_moment && after->is_moment && change < 0 && change + shift < 0)
            return row;
    }
    return NO_ROW;
}

static bool may_hold_times(Judging *judging, int column) {
    const char *header = sample_header(judging->table, column);
    Moment moment;
    const Names *texts = &judging->table->columns.items[column].texts;
    bool dated =
        moment_parse(names_at(texts, names_count(texts) - 1), judging->table->separator, &moment) &&
        moment.kind != MOMENT_NUMBER;
    return dated || (header_suggests(header, SUGGESTS_TIME) &&
                     !header_suggests(header, SUGGESTS_OTHER_TIME));
}

void judge_unread_times(Judging *judging) {
    const int *roles = judging->sample->roles;
    bool unordered = roles[ROLE_TIME] == NO_COLUMN && roles[ROLE_ORDER] == NO_COLUMN;
    int past_ends = count_steps_past_ends(judging, &judging->episodes);
    ARRAY_EACH (column, judging->sample->unread) {
        if (judging->recipe->ends_when || !may_hold_times(judging, *column))
            continue;
        const char *header = sample_header(judging->table, *column);
        bool dated = sample_profile(judging->table, *column)->dates >= 0.9 * judging->episodes.rows;
        int row = find_fall(judging, *column);
        if (row == NO_ROW)
            continue;
        Lineup sorted =
            lineup_build(judging->table, (LineupPlan){roles[ROLE_EPISODE], NO_COLUMN, *column});
        int left = count_steps_past_ends(judging, &sorted);
        lineup_free(&sorted);
        bool mends = past_ends >= 3 && left <= (dated ? past_ends / 4 : 0);
        if (mends || (unordered && dated && left <= past_ends &&
                      !header_suggests(header, SUGGESTS_OTHER_TIME)))
            signs_raise(&judging->data->signs, DOUBT_MISREAD_COLUMN, judging_place(judging, row),
                        "the times in the unread column '%.80s' contradict the order in which the "
                        "rows were "
                        "paired; order by them with --column 'order=%.80s'",
                        header, header);
    }
}

/* A step out of a living state, between rows that differ in the column. */
static int find_crossing(Judging *judging, int column) {
    const Lineup *lineup = &judging->episodes;
    for (int row = 0; row < lineup->rows; row++)
        if (lineup->next[row] != NO_ROW && !judging_is_terminal(judging, row) &&
            sample_id(judging->table, column, row) !=
                sample_id(judging->table, column, lineup->next[row]))
            return row;
    return NO_ROW;
}

/* Whether nearly every episode starts living, and makes a step. */
static bool looks_like_episodes(Judging *judging, const Lineup *lineup) {
    int proper = 0;
    for (int row = 0; row < lineup->rows; row++)
        proper += lineup->previous[row] == NO_ROW && lineup->next[row] != NO_ROW &&
                  !judging_is_terminal(judging, row);
    return proper >= 0.9 * lineup->episodes;
}

void judge_environments(Judging *judging) {
    const int *roles = judging->sample->roles;
    int past_ends = count_steps_past_ends(judging, &judging->episodes);
    ARRAY_EACH (column, judging->sample->unread) {
        const char *header = sample_header(judging->table, *column);
        bool named = header_suggests(header, SUGGESTS_ENVIRONMENT);
        bool few = 2 * sample_distinct(judging->table, *column) <= judging->episodes.rows;
        int row = few && (named || past_ends >= 3) ? find_crossing(judging, *column) : NO_ROW;
        if (row == NO_ROW)
            continue;
        Lineup apart = lineup_build(judging->table,
                                    (LineupPlan){roles[ROLE_EPISODE], *column, roles[ROLE_ORDER]});
        int left = count_steps_past_ends(judging, &apart);
        bool separates =
            looks_like_episodes(judging, &apart) &&
            ((past_ends >= 3 && left <= past_ends / 10) ||
             (named && left <= past_ends && apart.episodes >= 1.5 * judging->episodes.episodes));
        lineup_free(&apart);
        if (separates)
            signs_raise(&judging->data->signs, DOUBT_MISREAD_COLUMN, judging_place(judging, row),
                        "the unread column '%.80s' separates runs that share an episode's id, so "
                        "their rows were "
                        "paired with each other; add it with --column 'episode=%.80s%s%.80s'",
                        header, header, roles[ROLE_EPISODE] == NO_COLUMN ? "" : ",",
                        roles[ROLE_EPISODE] == NO_COLUMN
                            ? ""
                            : sample_header(judging->table, roles[ROLE_EPISODE]));
    }
}
