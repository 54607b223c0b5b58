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
    const Placed *before;
    long double episode_start;
} Hole;

typedef struct {
    const Arrangement *arrangement;
    double unit;
    long double origin;
    bool dated;
    ARRAY(Hole) holes;
    Cycle cycles[CYCLES];
    bool weekday_occupied[7];
} HoleSearch;

static int weekday_of(long double seconds) {
    return (int)((int64_t)(seconds / SECONDS_A_DAY + 6) % 7);
}

static long double time_of(const Placed *placed) {
    return placed->key + placed->row->zone_quarters * QUARTER_HOUR;
}

static Key slot_of(const HoleSearch *search, const Cycle *cycle, long double time,
                   long double episode_start) {
    long double since =
        time - (cycle->period > 0 ? search->origin : episode_start) + search->unit / 2;
    if (cycle->period > 0)
        since -= cycle->period * floorl(since / cycle->period);
    return (Key){{(int)fminl(fmaxl(since / search->unit, -1), INT32_MAX - 1)}};
}

static void note_rows(HoleSearch *search) {
    ARRAY_EACH (episode, search->arrangement->episodes)
        for (const Placed *row = episode->rows; row < episode->rows + episode->count; row++) {
            if (row->row->placeless)
                continue;
            if (search->dated)
                search->weekday_occupied[weekday_of(time_of(row))] = true;
            for (Cycle *cycle = search->cycles; cycle < search->cycles + CYCLES; cycle++)
                key_index_add(&cycle->occupied,
                              slot_of(search, cycle, time_of(row), time_of(episode->rows)));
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
    if (!search->dated && (double)(hole->before[1].row - hole->before->row) == missing + 1)
        return true;
    for (int i = 1; i <= tried; i++)
        if (!is_always_empty(search, hole,
                             time_of(hole->before) + round(missing * i / tried) * search->unit))
            return false;
    return true;
}

static void tell_of(const HoleSearch *search, const Hole *hole, size_t count) {
    const EpisodeRow *row = hole->before->row;
    LogData *data = search->arrangement->sink.data;
    Spacing kind = {.in_seconds = search->arrangement->source->kind != MOMENT_NUMBER};
    signs_raise_if_living(
        &data->signs, DOUBT_DROPPED_STEPS,
        data->signs.count < MOST_STATES_TOLD ? row->state : UNKNOWN,
        log_data_place(data, row->file, row->line),
        "the rows are %s apart in '%.80s', but the next comes after %s; the log has %s such "
        "hole%s, which may hide "
        "failures. If the state just held, give a step a length with `every`",
        spacing_text(&kind, search->unit).text,
        log_format_header(search->arrangement->format, ROLE_ORDER),
        spacing_text(&kind, (double)(hole->before[1].key - hole->before->key)).text,
        number_grouped((double)count).text, plural((double)count));
}

/* Collects the holes. Returns how many gaps are even, and sets how many there are. */
static double survey_gaps(HoleSearch *search, double *gaps) {
    double even = 0;
    ARRAY_EACH (episode, search->arrangement->episodes)
        for (const Placed *row = episode->rows; row + 1 < episode->rows + episode->count; row++) {
            if (episode_row_is_hole(row->row) || episode_row_is_hole(row[1].row) ||
                episode->rows->row->placeless)
                continue;
            double ratio = (double)(row[1].key - row->key) / search->unit;
            ++*gaps;
            even += fabs(ratio - 1) <= EVEN_WITHIN;
            if (ratio >= LEAST_HOLE && isfinite(ratio))
                ARRAY_PUSH(search->holes, (Hole){row, time_of(episode->rows)});
        }
    return even;
}

void row_order_find_holes(const Arrangement *arrangement, double unit) {
    bool dated = arrangement->source->kind == MOMENT_DATE;
    if (dated && unit >= 28 * SECONDS_A_DAY && unit <= 31 * SECONDS_A_DAY)
        unit = SECONDS_A_MONTH;
    HoleSearch search = {arrangement, unit, .dated = dated,
                         .cycles = {{.period = dated ? SECONDS_A_DAY : 24 * unit},
                                    {.period = dated ? SECONDS_A_WEEK : 7 * unit}}};
    double gaps = 0, even = survey_gaps(&search, &gaps);
    size_t irregular = 0;
    if (even >= LEAST_EVEN_GAPS && even >= gaps / 2 && search.holes.count) {
        search.origin = time_of(search.holes.items[0].before);
        note_rows(&search);
        ARRAY_EACH (hole, search.holes)
            note_hole(&search, hole);
        ARRAY_EACH (hole, search.holes)
            if (!is_regular(&search, hole))
                search.holes.items[irregular++] = *hole;
    }
    bool evenly_spaced =
        even >= LEAST_EVEN_SHARE * (gaps - (double)(search.holes.count - irregular));
    for (size_t i = 0; evenly_spaced && i < irregular; i++)
        if (arrangement->sink.data->signs.count <= MOST_STATES_TOLD &&
            !signs_has(&arrangement->sink.data->signs, DOUBT_DROPPED_STEPS,
                       search.holes.items[i].before->row->state))
            tell_of(&search, &search.holes.items[i], irregular);
    for (Cycle *cycle = search.cycles; cycle < search.cycles + CYCLES; cycle++) {
        key_index_free(&cycle->occupied);
        key_index_free(&cycle->starts);
        ARRAY_FREE(cycle->first_times);
    }
    ARRAY_FREE(search.holes);
}
