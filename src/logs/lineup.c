#include "safemap/logs/lineup.h"

#include "safemap/base/key_index.h"

#include <math.h>

typedef struct {
    int episode, row;
    long double key;
} Entrant;

static int order_entrants(const void *a, const void *b) {
    const Entrant *left = a, *right = b;
    if (left->episode != right->episode)
        return COMPARE(left->episode, right->episode);
    return left->key != right->key ? COMPARE(left->key, right->key)
                                   : COMPARE(left->row, right->row);
}

/* As the reader does: a row without a time borrows one, and a file that runs newest first has its
   ties reversed. */
static void sort_by_key(Entrant *entrants, int rows, int episodes) {
    long double *latest = NEW(long double, episodes);
    bool *begun = NEW(bool, episodes), rises = false, falls = false;
    for (Entrant *entrant = entrants; entrant < entrants + rows; entrant++) {
        int episode = entrant->episode;
        entrant->key = isnan(entrant->key) ? latest[episode] : entrant->key;
        rises = rises || (begun[episode] && entrant->key > latest[episode]);
        falls = falls || (begun[episode] && entrant->key < latest[episode]);
        latest[episode] = entrant->key;
        begun[episode] = true;
    }
    for (int row = 0; falls && !rises && row < rows; row++)
        entrants[row].row = -row;
    if (falls)
        memory_sort(entrants, (size_t)rows, sizeof *entrants, order_entrants);
    free(latest);
    free(begun);
}

static int id_or_zero(const Sample *sample, int column, int row) {
    return column == NO_COLUMN ? 0 : sample_id(sample, column, row);
}

Lineup lineup_build(Sample *sample, LineupPlan plan) {
    int rows = sample_rows(sample);
    Lineup lineup = {sample, rows, .next = NEW(int, rows), .previous = NEW(int, rows)};
    Entrant *entrants = NEW(Entrant, rows);
    KeyIndex episodes = {0};
    if (plan.key != NO_COLUMN)
        sample_profile(sample, plan.key);
    for (int row = 0; row < rows; row++) {
        Key key = {{id_or_zero(sample, plan.episode, row), id_or_zero(sample, plan.also, row)}};
        entrants[row] = (Entrant){(int)key_index_add(&episodes, key), row,
                                  plan.key == NO_COLUMN ? 0 : sample_time(sample, plan.key, row)};
    }
    lineup.episodes = (int)episodes.keys.count;
    if (plan.key != NO_COLUMN)
        sort_by_key(entrants, rows, lineup.episodes);
    int *after_latest = NEW(int, lineup.episodes); /* each one's latest row, plus 1 */
    for (const Entrant *entrant = entrants; entrant < entrants + rows; entrant++) {
        int row = abs(entrant->row), before = after_latest[entrant->episode] - 1;
        lineup.previous[row] = before;
        lineup.next[row] = NO_ROW;
        if (before != NO_ROW) {
            lineup.next[before] = row;
            lineup.patience = MAX(lineup.patience, abs(row - before));
        }
        after_latest[entrant->episode] = row + 1;
    }
    free(after_latest);
    free(entrants);
    key_index_free(&episodes);
    return lineup;
}

void lineup_cut(Lineup *lineup, int row) {
    if (lineup->next[row] == NO_ROW)
        return;
    lineup->previous[lineup->next[row]] = NO_ROW;
    lineup->next[row] = NO_ROW;
    lineup->episodes++;
}

bool lineup_is_final(const Lineup *lineup, int row) {
    return lineup->next[row] == NO_ROW &&
           (!lineup->sample->partial || row + 2 * lineup->patience < lineup->rows - 1);
}

static bool chains(const Lineup *lineup, int a, int b, int row) {
    return string_equal(sample_text(lineup->sample, a, row),
                        sample_text(lineup->sample, b, lineup->next[row]));
}

double lineup_chain_rate(const Lineup *lineup, int a, int b) {
    int pairs = 0, chained = 0;
    for (int row = 0; row < lineup->rows; row++)
        if (lineup->next[row] != NO_ROW) {
            pairs++;
            chained += chains(lineup, a, b, row);
        }
    return pairs ? (double)chained / pairs : 0;
}

bool lineup_foretells(const Lineup *lineup, int a, int b) {
    enum { LEAST_CHANGES = 3 };
    int changes = 0, foretold = 0;
    if (lineup_chain_rate(lineup, a, b) < 0.95)
        return false;
    for (int row = 0; row < lineup->rows; row++)
        if (lineup->next[row] != NO_ROW &&
            sample_id(lineup->sample, b, row) != sample_id(lineup->sample, b, lineup->next[row])) {
            changes++;
            foretold += chains(lineup, a, b, row);
        }
    return changes >= LEAST_CHANGES && foretold >= 0.9 * changes;
}

/* For each state, how many next states it has. Sets `by_chance` if some transition is flagged on
   one row and not on another. */
static int *count_successors(const Sample *sample, int state, int next, int flag, bool *by_chance) {
    int *successors = NEW(int, sample_distinct(sample, state));
    KeyIndex transitions = {0};
    Ints first_flags = {0};
    for (int row = 0; row < sample_rows(sample); row++) {
        size_t at = key_index_add(
            &transitions, (Key){{sample_id(sample, state, row), sample_id(sample, next, row)}});
        if (at >= first_flags.count) {
            ARRAY_PUSH(first_flags, sample_id(sample, flag, row));
            successors[sample_id(sample, state, row)]++;
        }
        *by_chance = *by_chance || first_flags.items[at] != sample_id(sample, flag, row);
    }
    key_index_free(&transitions);
    ARRAY_FREE(first_flags);
    return successors;
}

bool lineup_lists_candidates(const Lineup *lineup, int state, int next, int flag) {
    enum { LEAST_GROUPS = 5 };
    const Sample *sample = lineup->sample;
    bool by_chance = false;
    int *successors = count_successors(sample, state, next, flag, &by_chance);
    int *seen_in =
        NEW(int, sample_distinct(sample, next)); /* the latest group with that next state */
    int serial = 0, groups = 0, full = 0, marked = 0;
    for (int first = 0; first < lineup->rows; first++)
        for (int row = lineup->previous[first] == NO_ROW ? first : NO_ROW; row != NO_ROW;) {
            int from = sample_id(sample, state, row), size = 0, flags = 0;
            for (serial++; row != NO_ROW && sample_id(sample, state, row) == from &&
                           seen_in[sample_id(sample, next, row)] != serial;
                 row = lineup->next[row], size++) {
                seen_in[sample_id(sample, next, row)] = serial;
                flags += sample_value(sample, flag, row)->truth == 1;
            }
            groups += successors[from] > 1;
            full += successors[from] > 1 && size == successors[from] && flags <= 1;
            marked += successors[from] > 1 && flags == 1;
        }
    free(successors);
    free(seen_in);
    return by_chance && groups >= LEAST_GROUPS && full >= 0.95 * groups && marked >= 0.1 * groups;
}

void lineup_free(Lineup *lineup) {
    free(lineup->next);
    free(lineup->previous);
    *lineup = (Lineup){0};
}
