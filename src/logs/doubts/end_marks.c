/* Unread flags that mark the ends of episodes: ends whose outcome is lost, and resets that count as
 * steps. */
#include "safemap/base/key_index.h"
#include "safemap/logs/doubts/row_sample.h"
#include "safemap/logs/header_words.h"

#include <math.h>

/* Chance alone must explain what is seen less often than this. */
static const double LEAST_SURPRISE = 1e-4;

typedef struct {
    Judging *judging;
    Lineup stream;     /* the rows as one environment wrote them, from episode to episode */
    bool chained;      /* each row of it mostly starts where the one before arrived */
    bool *is_start;    /* for each state: some episode is known to start there */
    bool *is_left;     /* some step leaves it */
    bool logs_resets;  /* steps lead out of terminal states */
    const Ints *marks; /* for each row, whether the flag is raised */
} EndSearch;

/* What happens at the rows that a flag marks. */
typedef struct {
    int marked, final;          /* all of them; those that end an episode as it was read */
    int terminal, all_terminal; /* those that arrive in a terminal state, of so many rows that do */
    int living, first_living;   /* those that arrive in a living state that is left elsewhere */
    int followed, restarts;     /* of those, the ones that have a next row; it shows a new start */
    int resets, first_reset;    /* and the step to that start was counted */
    int unusual_resets;         /* from a state that no episode starts in */
    int plain_pairs, plain_restarts; /* as `followed` and `restarts`, for unmarked living rows */
    int shortest, longest;           /* the lengths of the episodes that end marked and living */
    int longest_of_all,
        longest_unmarked; /* and of any; and of those that end unmarked and living */
} MarkStats;

static int state_of(const EndSearch *search, int row) {
    return search->judging->sample->states.items[row];
}

static bool is_start(const EndSearch *search, int state) {
    return state >= 0 && search->is_start[state];
}

/* Whether the step after the row goes on from its arrival, and so is counted. */
static bool goes_on(const EndSearch *search, int row) {
    return !search->judging->transitions ||
           state_of(search, search->stream.next[row]) == judging_arrival(search->judging, row);
}

/* The state that an episode would start in, if one ended with the row. */
static int start_after(const EndSearch *search, int row) {
    int next = search->stream.next[row];
    return goes_on(search, row) ? judging_arrival(search->judging, next) : state_of(search, next);
}

static void find_starts(EndSearch *search) {
    Judging *judging = search->judging;
    const Lineup *stream = &search->stream;
    for (int row = 0; row < stream->rows; row++) {
        int state = state_of(search, row),
            start = stream->previous[row] == NO_ROW ? state : UNKNOWN;
        if (state >= 0 && (judging->transitions || stream->next[row] != NO_ROW))
            search->is_left[state] = true;
        if (start >= 0)
            search->is_start[start] = true;
        if (stream->next[row] == NO_ROW || !judging_is_terminal(judging, row))
            continue;
        start = start_after(search, row);
        if (start >= 0 && !state_is_terminal(&judging->kinds, start)) {
            search->is_start[start] = true;
            search->logs_resets = search->logs_resets || goes_on(search, row);
        }
    }
}

static void note_marked_living(const EndSearch *search, MarkStats *stats, int row, int length) {
    stats->first_living = stats->living++ ? stats->first_living : row;
    stats->shortest = stats->shortest ? MIN(stats->shortest, length) : length;
    stats->longest = MAX(stats->longest, length);
    if (search->stream.next[row] == NO_ROW)
        return;
    stats->followed++;
    if (!is_start(search, start_after(search, row)))
        return;
    stats->restarts++;
    if (goes_on(search, row)) {
        stats->first_reset = stats->resets++ ? stats->first_reset : row;
        stats->unusual_resets += !is_start(search, judging_arrival(search->judging, row));
    }
}

static void note_row(const EndSearch *search, MarkStats *stats, int row, int length) {
    Judging *judging = search->judging;
    int arrival = judging_arrival(judging, row);
    bool marked = search->marks->items[row], terminal = judging_is_terminal(judging, row),
         final = judging->has_episodes && lineup_is_final(&judging->episodes, row);
    stats->marked += marked;
    stats->final += marked && final;
    stats->terminal += marked && terminal;
    stats->all_terminal += terminal;
    stats->longest_of_all = MAX(stats->longest_of_all, length);
    if (terminal || arrival < 0 || !search->is_left[arrival])
        return;
    if (marked) {
        note_marked_living(search, stats, row, length);
    } else if (final) {
        stats->longest_unmarked = MAX(stats->longest_unmarked, length);
    } else if (search->stream.next[row] != NO_ROW) {
        stats->plain_pairs++;
        stats->plain_restarts += is_start(search, start_after(search, row));
    }
}

static MarkStats gather(const EndSearch *search) {
    Judging *judging = search->judging;
    const Lineup *stream = &search->stream;
    MarkStats stats = {0};
    for (int first = 0; first < stream->rows; first++) {
        int length = 0;
        for (int row = stream->previous[first] == NO_ROW ? first : NO_ROW; row != NO_ROW;
             row = stream->next[row]) {
            note_row(search, &stats, row, ++length);
            bool over = search->marks->items[row] || judging_is_terminal(judging, row) ||
                        (stream->next[row] != NO_ROW && !goes_on(search, row)) ||
                        (judging->has_episodes && judging->episodes.next[row] == NO_ROW);
            length = over ? 0 : length;
        }
    }
    return stats;
}

static bool is_surprising(double chance, int times) {
    return pow(chance, times) < LEAST_SURPRISE;
}

/* Whether a new start follows the marks too often for chance. */
static bool restarts_follow(const MarkStats *stats) {
    double usual = (stats->plain_restarts + 1.0) / (stats->plain_pairs + 2.0);
    return stats->restarts >= 0.98 * stats->followed && is_surprising(usual, stats->restarts);
}

/* The reset row makes every episode but the first one longer. */
static bool keeps_time_limit(const MarkStats *stats, int slack) {
    return stats->shortest >= stats->longest_of_all - slack &&
           stats->longest_unmarked < stats->shortest;
}

static bool marks_all_terminals(const MarkStats *stats) {
    return stats->terminal >= 3 && stats->terminal >= 0.98 * stats->all_terminal;
}

static bool counts_resets(const EndSearch *search, const MarkStats *stats, bool named) {
    if (!search->chained || !stats->resets || stats->resets < 0.9 * stats->followed)
        return false;
    bool limit = stats->living >= 3 && keeps_time_limit(stats, 1);
    bool surely_counted =
        search->logs_resets || stats->unusual_resets || !search->judging->transitions;
    return surely_counted && ((named && limit) || (restarts_follow(stats) &&
                                                   (named || limit || marks_all_terminals(stats))));
}

/* Some environments put the next episode's first state in place of the last one. */
static int find_replaced_end(const EndSearch *search, const MarkStats *stats) {
    Judging *judging = search->judging;
    KeyIndex unmarked = {0};
    int rows = judging->transitions ? search->stream.rows : 0, starts = 0, novel = 0,
        first = NO_ROW;
    for (int row = 0; row < rows; row++)
        if (!search->marks->items[row])
            key_index_add(&unmarked, (Key){{state_of(search, row), judging_arrival(judging, row)}});
    for (int row = 0; row < rows; row++)
        if (search->marks->items[row] && is_start(search, judging_arrival(judging, row))) {
            starts++;
            if (key_index_find(&unmarked,
                               (Key){{state_of(search, row), judging_arrival(judging, row)}}) < 0 &&
                !novel++)
                first = row;
        }
    key_index_free(&unmarked);
    return starts == stats->marked && novel >= 3 && 2 * novel >= starts ? first : NO_ROW;
}

static bool hides_ends(const EndSearch *search, const MarkStats *stats, const char *header) {
    const Judging *judging = search->judging;
    if (!stats->living || header_suggests(header, SUGGESTS_CENSORING) ||
        recipe_has_end(judging->recipe))
        return false;
    if (!search->chained && !judging->has_episodes) /* loose samples, whose lengths are not known */
        return header_suggests(header, SUGGESTS_TERMINATION) && marks_all_terminals(stats);
    bool at_finals =
        judging->has_episodes && stats->final >= 0.95 * stats->marked &&
        is_surprising((double)judging->episodes.episodes / judging->episodes.rows, stats->final);
    bool clean_restarts =
        judging->transitions && restarts_follow(stats) && stats->resets < stats->restarts;
    return (at_finals || clean_restarts) && !keeps_time_limit(stats, 0);
}

static void judge_flag(EndSearch *search, const char *header) {
    Judging *judging = search->judging;
    Signs *signs = &judging->data->signs;
    MarkStats stats = gather(search);
    bool named = header_suggests(header, SUGGESTS_END);
    int replaced =
        named || stats.final == stats.marked ? find_replaced_end(search, &stats) : NO_ROW;
    if (counts_resets(search, &stats, named))
        signs_raise(signs, DOUBT_MISREAD_COLUMN, judging_place(judging, stats.first_reset),
                    "the unread column '%.80s' marks an episode's end here, and the reset after it "
                    "counts as a step; "
                    "name it in --ends-when%s",
                    header, judging->transitions ? ", with --reset-rows" : "");
    else if (replaced != NO_ROW)
        signs_raise(signs, DOUBT_MISREAD_COLUMN, judging_place(judging, replaced),
                    "where the unread column '%.80s' marks an end, the next state is that of the "
                    "reset, so the last "
                    "state is lost; say which ends are failures with --unsafe-when, and the others "
                    "with --goal-when",
                    header);
    else if (hides_ends(search, &stats, header))
        signs_raise(signs, DOUBT_MISREAD_COLUMN, judging_place(judging, stats.first_living),
                    "the unread column '%.80s' marks ends in living states that no time limit "
                    "explains, so what ended "
                    "them is lost; if they are failures, pass %s\"%.80s\"'",
                    header, judging->transitions ? "--unsafe-when '" : "--at-end 'unsafe=", header);
}

/* Transitions may chain in file order, within their episodes, or within some unread column. */
static void find_stream(EndSearch *search) {
    enum { MOST_ENVIRONMENTS = 1024 };
    Judging *judging = search->judging;
    const RowSample *sample = judging->sample;
    int episode = sample->roles[ROLE_EPISODE];
    if (!judging->transitions) {
        int key = sample->roles[sample->roles[ROLE_TIME] != NO_COLUMN ? ROLE_TIME : ROLE_ORDER];
        search->stream = lineup_build(
            judging->table,
            (LineupPlan){episode, NO_COLUMN, judging->recipe->ends_when ? NO_COLUMN : key});
        search->chained = true;
        return;
    }
    double best = -1;
    for (int i = -2; i < (int)sample->unread.count && best < 0.9; i++) {
        int column = i >= 0 ? sample->unread.items[i] : episode;
        if (i >= 0 && sample_distinct(judging->table, column) > MOST_ENVIRONMENTS &&
            !header_suggests(sample_header(judging->table, column), SUGGESTS_ENVIRONMENT))
            continue;
        Lineup lineup = lineup_build(
            judging->table, (LineupPlan){i == -2 ? NO_COLUMN : column, NO_COLUMN, NO_COLUMN});
        double rate =
            lineup_chain_rate(&lineup, sample->roles[ROLE_NEXT_STATE], sample->roles[ROLE_STATE]);
        bool better = rate > best + 0.1;
        lineup_free(better ? &search->stream : &lineup);
        search->stream = better ? lineup : search->stream;
        best = better ? rate : best;
    }
    search->chained = best >= 0.4;
}

void judge_end_marks(Judging *judging) {
    const RowSample *sample = judging->sample;
    Ints flags = {0}, marks = {0};
    ARRAY_EACH (column, sample->unread)
        if (sample_is_flag(judging->table, *column))
            ARRAY_PUSH(flags, *column);
    bool ends_unchecked =
        judging->transitions && judging->recipe->ends_when && !judging->recipe->reset_rows;
    if (!flags.count && !ends_unchecked)
        return;
    int states = names_count(&judging->data->states);
    EndSearch search = {judging, .is_start = NEW(bool, states), .is_left = NEW(bool, states),
                        .marks = &sample->ends};
    find_stream(&search);
    find_starts(&search);
    MarkStats known = gather(&search);
    if (ends_unchecked && counts_resets(&search, &known, true))
        signs_raise(&judging->data->signs, DOUBT_MISREAD_COLUMN,
                    judging_place(judging, known.first_reset),
                    "the row after this end is a reset, and counts as a step; leave such rows out "
                    "with reset_rows: true");
    search.marks = &marks;
    ARRAY_EACH (column, flags) {
        marks.count = 0;
        for (int row = 0; row < sample_rows(judging->table); row++)
            ARRAY_PUSH(marks, sample_value(judging->table, *column, row)->truth == 1 &&
                                  !(sample->ends.items[row] && judging->recipe->reset_rows));
        judge_flag(&search, sample_header(judging->table, *column));
    }
    lineup_free(&search.stream);
    free(search.is_start);
    free(search.is_left);
    ARRAY_FREE(flags);
    ARRAY_FREE(marks);
}
