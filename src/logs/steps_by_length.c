/* Lays a grid of equal steps over each episode, as `every` asks. */
#include "safemap/logs/steps.h"

#include <math.h>

/* From this time on, the episode is in this state, which is UNKNOWN where a row was lost. */
typedef struct {
    long double time;
    bool just_after; /* so a grid point at `time` still has the state before */
    int state, action;
    const EpisodeRow *row;
} Change;

typedef struct {
    const Arrangement *arrangement;
    Length length;
    bool by_local_clock;       /* whole days do not shift when the clocks change */
    long double tolerance;     /* within which two times are one */
    long double watched_until; /* `observed_until`; else NAN */
    double steps_left;         /* before the limit */
    StateKinds kinds;
    ARRAY(Change) changes; /* of the present episode, */
    long double end;       /* which is observed until then, */
    bool month_ends;       /* and may have all its rows on a month's last day */
    Event last;            /* as which its last row was accounted for */
} Grid;

static long double local_time(const Grid *grid, long double time, int zone_seconds) {
    return time + (grid->by_local_clock ? zone_seconds : 0);
}

static long double until_of(const Grid *grid, const Episode *episode, size_t at) {
    Moment until = steps_until(grid->arrangement, episode, at);
    return local_time(grid, until.value, until.zone_seconds);
}

static void add_change(Grid *grid, Change change) {
    if (grid->changes.count)
        change.time = change.time > ARRAY_LAST(grid->changes).time ? change.time
                                                                   : ARRAY_LAST(grid->changes).time;
    if (isfinite(change.time))
        ARRAY_PUSH(grid->changes, change);
}

/* Accounts for the row. `known` is the last state before it that was. */
static void take_row(Grid *grid, const Episode *episode, size_t at, int known) {
    const Arrangement *arrangement = grid->arrangement;
    const EpisodeRow *row = &episode->rows[at], *next = at + 1 < episode->count ? row + 1 : NULL;
    LogSink sink = arrangement_sink(arrangement, row);
    Change change = {local_time(grid, row->key, row->zone_quarters * QUARTER_HOUR), false,
                     row->state, steps_action(arrangement, episode, at), row};
    Event event = {UNKNOWN, row->state, UNKNOWN, NO_SAMPLE_EPISODE_END};
    char text[80];
    if (episode_row_is_hole(row) || row->count == UNKNOWN) {
        bool padding = row->state == UNKNOWN && state_is_terminal(&grid->kinds, known);
        change.state = UNKNOWN;
        event = (Event){UNKNOWN, padding ? known : UNKNOWN, UNKNOWN,
                        padding ? NO_SAMPLE_TRAILING : NO_SAMPLE_INCOMPLETE};
        if (!row->bad && !row->marker)
            log_sink_lose(&sink, event, 1, row->line,
                          episode_row_is_hole(row) ? steps_hole_cause(arrangement, row, text)
                                                   : "the count is missing");
    } else if (next && arrangement->source->untils.count && next->key > row->key &&
               next->key > steps_until(arrangement, episode, at).value + grid->tolerance) {
        event.next = NO_SAMPLE_CUT_OFF;
        log_sink_lose(&sink, event, 1, row->line,
                      "a gap follows, as the next row begins after this one's end");
    } else {
        if (next && state_is_terminal(&grid->kinds, row->state) && !episode_row_is_hole(next))
            event.next = next->state;
        log_sink_add(&sink, event, (Amount){0, 1}, row->line);
    }
    add_change(grid, change);
    if (event.next == NO_SAMPLE_CUT_OFF)
        add_change(grid, (Change){until_of(grid, episode, at), true, UNKNOWN, UNKNOWN, row});
    grid->last = event;
}

static void add_ending(Grid *grid, const Episode *episode) {
    Change last = ARRAY_LAST(grid->changes);
    long double until = until_of(grid, episode, episode->count - 1);
    if (isnan(until) && !ARRAY_LAST(grid->changes).row->ends)
        until = grid->watched_until;
    grid->end = fmaxl(last.time, until);
    if (!recipe_has_end(grid->arrangement->recipe) || last.state == UNKNOWN ||
        state_is_terminal(&grid->kinds, last.state))
        return;
    int ending = steps_ending(grid->arrangement, episode);
    LogSink sink = arrangement_sink(grid->arrangement, last.row);
    char text[80];
    if (ending >= 0) {
        add_change(grid, (Change){grid->end, grid->end <= last.time + grid->tolerance, ending,
                                  UNKNOWN, last.row});
    } else if (ending == NO_SAMPLE_INCOMPLETE) {
        log_sink_add(&sink, grid->last, (Amount){0, -1}, last.row->line);
        grid->last.next = NO_SAMPLE_INCOMPLETE;
        log_sink_lose(&sink, grid->last, 1, last.row->line,
                      lack_describe(LACKS_TEST + TEST_END_UNSAFE, text));
        add_change(grid, (Change){grid->end, false, UNKNOWN, UNKNOWN, last.row});
    }
}

static long double grid_point(const Grid *grid, long double origin, int64_t step) {
    if (grid->length.months)
        return calendar_add_months(origin, step * grid->length.months, grid->month_ends);
    return origin + (long double)step * grid->length.size;
}

static bool happens_by(const Grid *grid, const Change *change, long double point) {
    return change->just_after ? change->time < point - grid->tolerance
                              : change->time <= point + grid->tolerance;
}

/* The first step that ends at the change or later. */
static int64_t step_reaching(const Grid *grid, long double origin, const Change *change,
                             int64_t earliest) {
    if (happens_by(grid, change, grid_point(grid, origin, earliest + 1)))
        return earliest;
    int64_t step = MAX(earliest, (int64_t)((change->time - origin) / grid->length.size) - 2);
    while (!happens_by(grid, change, grid_point(grid, origin, step + 1)))
        step++;
    return step;
}

/* Adds the steps from `first` to before `end`, all from one change to one state. */
static void add_steps(const Grid *grid, const Change *from, int next, int64_t first, int64_t end) {
    LogSink sink = arrangement_sink(grid->arrangement, from->row);
    Event event = {0, from->state, from->action, next};
    if (first >= end || from->state == UNKNOWN)
        return;
    if (from->action == UNKNOWN && log_format_has(grid->arrangement->format, ROLE_ACTION)) {
        event.next = NO_SAMPLE_INCOMPLETE;
        log_data_add_problem(
            sink.data,
            (LogProblem){sink.file, from->row->line, NO_SAMPLE_INCOMPLETE, from->state, NULL},
            "the action is missing");
    }
    for (int64_t step = first, alike = 0; step < end; step += alike) {
        alike = sink.options->keep_steps && step < MAX_HORIZON ? 1 : end - step;
        double samples = MIN((double)alike * (double)from->row->count, 2.0 * MAX_COUNT);
        event.step = (int)MIN(step, MAX_HORIZON);
        log_sink_add(&sink, event, (Amount){(int64_t)samples, 0}, from->row->line);
    }
}

/* A step into a terminal state, which would have ended at `point`. */
static void add_last_step(const Grid *grid, const Change *from, int next, int64_t step,
                          long double point) {
    LogParts *parts = &grid->arrangement->sink.data->parts;
    long double latest = local_time(grid, arrangement_latest_key(grid->arrangement),
                                    from->row->zone_quarters * QUARTER_HOUR);
    parts->cutting_short = point > fmaxl(latest, grid->watched_until) + grid->tolerance;
    add_steps(grid, from, next, step, step + 1);
    parts->cutting_short = false;
}

static bool is_living(Grid *grid, const Change *change) {
    return change->state != UNKNOWN && !state_is_terminal(&grid->kinds, change->state);
}

/* Lays one grid from the living change at `at`. Returns the change after those that it covers. */
static size_t lay_grid(Grid *grid, size_t at) {
    const Change *changes = grid->changes.items, *from = &changes[at];
    size_t count = grid->changes.count;
    long double origin = from->time;
    for (at++;
         at < count && happens_by(grid, &changes[at], origin) && is_living(grid, &changes[at]);
         at++)
        from = &changes[at];
    int64_t step = 0;
    while (at < count) {
        int64_t reaching = step_reaching(grid, origin, &changes[at], step);
        long double point = grid_point(grid, origin, reaching + 1);
        add_steps(grid, from, from->state, step, reaching);
        const Change *to = from;
        bool whole = true, terminal = false;
        while (at < count && !terminal && happens_by(grid, &changes[at], point)) {
            to = &changes[at++];
            whole = whole && to->state != UNKNOWN;
            terminal = state_is_terminal(&grid->kinds, to->state);
        }
        if (whole && terminal)
            add_last_step(grid, from, to->state, reaching, point);
        else if (whole && point <= grid->end + grid->tolerance)
            add_steps(grid, from, to->state, reaching, reaching + 1);
        if (terminal)
            return at;
        from = to;
        step = reaching + 1;
    }
    add_steps(grid, from, from->state, step,
              step_reaching(grid, origin, &(Change){grid->end, .just_after = true}, step));
    return at;
}

static bool count_episode(Grid *grid, const Episode *episode, Error *error) {
    const EpisodeRow *first = &episode->rows[0];
    LogSink sink = arrangement_sink(grid->arrangement, first);

    grid->changes.count = 0;
    int known = UNKNOWN;
    for (size_t at = 0; at < episode->count; at++) {
        take_row(grid, episode, at, known);
        known = episode->rows[at].state == UNKNOWN ? known : episode->rows[at].state;
    }
    if (!grid->changes.count)
        return true;
    grid->month_ends = grid->length.months && grid->changes.count > 1;
    for (size_t at = 0; grid->month_ends && at < grid->changes.count; at++)
        grid->month_ends = calendar_is_month_end(grid->changes.items[at].time);
    add_ending(grid, episode);
    long double start = grid->changes.items[0].time;
    grid->steps_left -= (double)((grid->end - start) / grid->length.size);
    if (!(grid->steps_left >= 0) ||
        fmaxl(fabsl(start), fabsl(grid->end)) > 1e17L * grid->length.size)
        return FAIL(error, recipe_place(grid->arrangement->recipe, SETTING_EVERY),
                    "by the episode at %s:%ld, every %s makes more than the limit of %d steps, and "
                    "%d more for each row; choose a longer step",
                    log_sink_place(&sink, 0).file, first->line, length_text(&grid->length, 1).text,
                    MAX_GRID_STEPS, MAX_GRID_STEPS_A_ROW);
    for (size_t at = 0; at < grid->changes.count;)
        at = is_living(grid, &grid->changes.items[at]) ? lay_grid(grid, at) : at + 1;
    return true;
}

static bool find_watched_until(Grid *grid, Arrangement *arrangement, Error *error) {
    const Recipe *recipe = arrangement->recipe;
    const Episodes *episodes = arrangement->source;
    Moment moment;
    if (string_equal(recipe->observed_until, "last")) {
        EACH_EPISODE (episode, arrangement) {
            const EpisodeRow *last = &episode->rows[episode->count - 1];
            long double latest =
                fmaxl(local_time(grid, last->key, last->zone_quarters * QUARTER_HOUR),
                      until_of(grid, episode, episode->count - 1));
            grid->watched_until = fmaxl(grid->watched_until, latest);
        }
        return true;
    }
    if (!episodes_parse_time(recipe, recipe->observed_until, ',', &moment) ||
        moment.kind != episodes->kind || moment.month_first_shift)
        return FAIL(error, recipe_place(recipe, SETTING_OBSERVED_UNTIL),
                    "observed_until cannot be '%.80s'; give %s, as the column '%.80s' holds",
                    recipe->observed_until,
                    episodes->kind == MOMENT_NUMBER ? "a number" : "a time as in ISO 8601",
                    log_format_header(arrangement->format, ROLE_ORDER));
    grid->watched_until = local_time(grid, moment.value, moment.zone_seconds);
    return true;
}

bool steps_by_length(Arrangement *arrangement, Onlookers onlookers, Error *error) {
    const Recipe *recipe = arrangement->recipe;
    const Episodes *episodes = arrangement->source;
    Grid grid = {arrangement,
                 recipe->every,
                 .by_local_clock =
                     recipe->every.months ||
                     (recipe->every.unit && fmod(recipe->every.size, SECONDS_A_DAY) == 0),
                 .tolerance = recipe->every.unit ? fmin(1e-6, 1e-3 * recipe->every.size)
                                                 : 1e-9 * recipe->every.size,
                 .watched_until = NAN,
                 .steps_left = MAX_GRID_STEPS + MAX_GRID_STEPS_A_ROW * (double)episodes->rows.count,
                 .kinds = {&arrangement->sink.data->states,
                           .vocabulary = arrangement->sink.options->states}};
    bool ok = !episodes->kind_known || !recipe->observed_until ||
              find_watched_until(&grid, arrangement, error);
    for (const Episode *episode = NULL; ok && (episode = arrangement_next(arrangement, episode));) {
        arrangement_begin_episode(arrangement, episode);
        ok = count_episode(&grid, episode, error);
        steps_end_episode(arrangement, episode, grid.last, onlookers);
    }
    state_kinds_free(&grid.kinds);
    ARRAY_FREE(grid.changes);
    return ok;
}
