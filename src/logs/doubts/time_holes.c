/* Finds the holes in evenly spaced times that are not regular, as weekends and nights are. */
#include "safemap/logs/doubts/row_order.h"

#include <math.h>

enum {
    LEAST_EVEN_GAPS = 8,
    MOST_SLOTS_TRIED = 400,
    MOST_STATES_TOLD = 200,
    CYCLES = 3,
    SATURDAY = 5
};

static const double EVEN_WITHIN = 0.11, LEAST_HOLE = 1.8, LEAST_EVEN_SHARE = 0.8;

/* A way in which a hole may be regular: by the day, by the week, or counted from each episode's
 * start. */
typedef struct {
    long double period; /* 0 for the last */
    KeyIndex occupied;  /* the slots of the cycle in which some row lies */
    KeyIndex starts;    /* and those after which some hole does, */
    ARRAY(long double)
    first_times; /* with the time of the first such hole, or NAN once one recurs */
} Cycle;

typedef struct {
    const EpisodeRow *before;
    long double episode_start;
} Hole;

/* What is told of a hole that is not regular. */
typedef struct {
    int state, file;
    long line;
    double length;
} OddHole;

typedef struct {
    Arrangement *arrangement;
    double unit;
    long double origin;
    bool dated;
    double gaps, even_gaps, holes;
    ARRAY(OddHole) odd_holes;
    Cycle cycles[CYCLES];
    bool weekday_occupied[7];
} HoleSearch;

static int weekday_of(long double seconds) {
    return (int)((int64_t)(seconds / SECONDS_A_DAY + 6) % 7);
}

static long double time_of(const EpisodeRow *row) {
    return row->key + row->zone_quarters * QUARTER_HOUR;
}

static Key slot_of(const HoleSearch *search, const Cycle *cycle, long double time,
                   long double episode_start) {
    long double since =
        time - (cycle->period > 0 ? search->origin : episode_start) + search->unit / 2;
    if (cycle->period > 0)
        since -= cycle->period * floorl(since / cycle->period);
    long double slot = since / search->unit;
    return (Key){{slot > -1 ? (int)MIN(slot, INT32_MAX - 1) : -1}};
}

static void note_rows(HoleSearch *search, const Episode *episode) {
    long double start = time_of(episode->rows);
    for (const EpisodeRow *row = episode->rows; row < episode->rows + episode->count; row++) {
        if (row->placeless)
            continue;
        long double time = time_of(row);
        if (search->dated)
            search->weekday_occupied[weekday_of(time)] = true;
        for (Cycle *cycle = search->cycles; cycle < search->cycles + CYCLES; cycle++)
            key_index_add(&cycle->occupied, slot_of(search, cycle, time, start));
    }
}

static void note_hole(HoleSearch *search, const Hole *hole) {
    long double time = time_of(hole->before);
    for (Cycle *cycle = search->cycles; cycle < search->cycles + CYCLES; cycle++) {
        size_t at =
            key_index_add(&cycle->starts, slot_of(search, cycle, time, hole->episode_start));
        /* Dates that all episodes lack at once are an outage, and no schedule. */
        if (at == cycle->first_times.count)
            ARRAY_PUSH(cycle->first_times, time);
        else if (fabsl(time - cycle->first_times.items[at]) > search->unit ||
                 (!search->dated && cycle->period == 0))
            cycle->first_times.items[at] = NAN;
    }
}

static bool is_always_empty(const HoleSearch *search, const Hole *hole, long double time) {
    if (search->dated && weekday_of(time) >= SATURDAY &&
        !search->weekday_occupied[weekday_of(time)] && search->unit <= SECONDS_A_DAY)
        return true;
    for (const Cycle *cycle = search->cycles; cycle < search->cycles + CYCLES; cycle++) {
        long start = key_index_find(
            &cycle->starts, slot_of(search, cycle, time_of(hole->before), hole->episode_start));
        if (isnan(cycle->first_times.items[start]) &&
            key_index_find(&cycle->occupied, slot_of(search, cycle, time, hole->episode_start)) < 0)
            return true;
    }
    return false;
}

static double slots_missing(const HoleSearch *search, const Hole *hole) {
    return round((double)(hole->before[1].key - hole->before->key) / search->unit) - 1;
}

static bool is_regular(const HoleSearch *search, const Hole *hole) {
    double missing = slots_missing(search, hole);
    int tried = (int)fmin(missing, MOST_SLOTS_TRIED);
    /* A number that counts all rows of the file skips those of other episodes. */
    if (!search->dated &&
        (double)((int64_t)hole->before[1].number - (int64_t)hole->before->number) == missing + 1)
        return true;
    for (int i = 1; i <= tried; i++)
        if (!is_always_empty(search, hole,
                             time_of(hole->before) + round(missing * i / tried) * search->unit))
            return false;
    return true;
}

static void tell_of(const HoleSearch *search, const OddHole *hole) {
    size_t count = search->odd_holes.count;
    LogData *data = search->arrangement->sink.data;
    Spacing kind = {.in_seconds = search->arrangement->source->kind != MOMENT_NUMBER};
    signs_raise_if_living(
        &data->signs, DOUBT_DROPPED_STEPS,
        data->signs.count < MOST_STATES_TOLD ? hole->state : UNKNOWN,
        log_data_place(data, hole->file, hole->line),
        "the rows are %s apart in '%.80s', but the next comes after %s; the log has %s such "
        "hole%s, which may hide "
        "failures. If the state just held, give a step a length with `every`",
        spacing_text(&kind, search->unit).text,
        log_format_header(search->arrangement->format, ROLE_ORDER),
        spacing_text(&kind, hole->length).text, number_grouped((double)count).text,
        plural((double)count));
}

/* The gap after the row, in units; NAN if it is not known. */
static double gap_after(const HoleSearch *search, const Episode *episode, const EpisodeRow *row) {
    if (episode_row_is_hole(row) || episode_row_is_hole(row + 1) || episode->rows->placeless)
        return NAN;
    return (double)(row[1].key - row->key) / search->unit;
}

static bool is_hole(double gap) {
    return gap >= LEAST_HOLE && isfinite(gap);
}

static void count_gaps(HoleSearch *search, const Episode *episode) {
    for (const EpisodeRow *row = episode->rows; row + 1 < episode->rows + episode->count; row++) {
        double gap = gap_after(search, episode, row);
        search->gaps += !isnan(gap);
        search->even_gaps += fabs(gap - 1) <= EVEN_WITHIN;
        if (is_hole(gap) && search->holes++ == 0)
            search->origin = time_of(row);
    }
}

static void for_each_hole(HoleSearch *search, const Episode *episode,
                          void (*handler)(HoleSearch *search, const Hole *hole)) {
    for (const EpisodeRow *row = episode->rows; row + 1 < episode->rows + episode->count; row++)
        if (is_hole(gap_after(search, episode, row)))
            handler(search, &(Hole){row, time_of(episode->rows)});
}

static void keep_if_odd(HoleSearch *search, const Hole *hole) {
    const EpisodeRow *row = hole->before;
    if (!is_regular(search, hole))
        ARRAY_PUSH(search->odd_holes,
                   (OddHole){row->state, row->file, row->line, (double)(row[1].key - row->key)});
}

static void find_odd_holes(HoleSearch *search) {
    EACH_EPISODE (episode, search->arrangement)
        count_gaps(search, episode);
    if (search->even_gaps < LEAST_EVEN_GAPS || search->even_gaps < search->gaps / 2 ||
        search->holes == 0)
        return;
    EACH_EPISODE (episode, search->arrangement) {
        note_rows(search, episode);
        for_each_hole(search, episode, note_hole);
    }
    EACH_EPISODE (episode, search->arrangement)
        for_each_hole(search, episode, keep_if_odd);
}

void row_order_find_holes(Arrangement *arrangement, double unit) {
    bool dated = arrangement->source->kind == MOMENT_DATE;
    if (dated && unit >= 28 * SECONDS_A_DAY && unit <= 31 * SECONDS_A_DAY)
        unit = SECONDS_A_MONTH;
    HoleSearch search = {arrangement, unit, .dated = dated,
                         .cycles = {{.period = dated ? SECONDS_A_DAY : 24 * unit},
                                    {.period = dated ? SECONDS_A_WEEK : 7 * unit}}};
    find_odd_holes(&search);
    const Signs *signs = &arrangement->sink.data->signs;
    double regular = search.holes - (double)search.odd_holes.count;
    bool evenly_spaced = search.even_gaps >= LEAST_EVEN_SHARE * (search.gaps - regular);
    ARRAY_EACH (hole, search.odd_holes)
        if (evenly_spaced && signs->count <= MOST_STATES_TOLD &&
            !signs_has(signs, DOUBT_DROPPED_STEPS, hole->state))
            tell_of(&search, hole);
    for (Cycle *cycle = search.cycles; cycle < search.cycles + CYCLES; cycle++) {
        key_index_free(&cycle->occupied);
        key_index_free(&cycle->starts);
        ARRAY_FREE(cycle->first_times);
    }
    ARRAY_FREE(search.odd_holes);
}
