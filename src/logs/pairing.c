/* Puts each episode's rows in order and pairs them into samples. */
#include "safemap/logs/episodes.h"
#include "safemap/table/source.h"

typedef struct {
    long double key;
    const EpisodeRow *row;
} Placed;

typedef struct {
    const LogSink *sink;
    const LogFormat *format;
    bool timed;
    Error *error;
} Pairing;

static int order_placed(const void *a, const void *b) {
    const Placed *left = a, *right = b;
    return left->key != right->key ? COMPARE(left->key, right->key)
                                   : COMPARE(left->row, right->row);
}

static void arrange(Placed *rows, size_t count, DateOrder order) {
    for (size_t i = 0; i < count; i++)
        rows[i].key =
            rows[i].row->key + (order == MONTH_FIRST
                                    ? (long double)rows[i].row->month_first_shift * SECONDS_A_DAY
                                    : 0);
    bool sorted = true;
    for (size_t i = 1; sorted && i < count; i++)
        sorted = order_placed(&rows[i - 1], &rows[i]) < 0;
    if (!sorted)
        memory_sort(rows, count, sizeof *rows, order_placed);
}

/* Whether reading the dates month first would leave these rows, arranged day first, as they are. */
static bool readings_agree(const Placed *rows, size_t count) {
    Placed *other = memory_copy(rows, count, sizeof *rows);
    arrange(other, count, MONTH_FIRST);
    bool agree = true;
    for (size_t i = 0; i < count; i++)
        agree = agree && other[i].row == rows[i].row;
    free(other);
    return agree;
}

static bool shares_step(const Pairing *pairing, const Placed *rows, size_t count, size_t at) {
    if (!pairing->timed || rows[at].row->placeless)
        return false;
    size_t before = at, after = at + 1;
    while (before > 0 && rows[before - 1].row->placeless)
        before--;
    while (after < count && rows[after].row->placeless)
        after++;
    return (before > 0 && rows[before - 1].key == rows[at].key) ||
           (after < count && rows[after].key == rows[at].key);
}

static bool is_hole(const EpisodeRow *row) {
    return row->state == UNKNOWN || row->bad || row->placeless;
}

static void lose(const Pairing *pairing, Event event, const EpisodeRow *row, const char *cause) {
    const LogSink *sink = pairing->sink;
    log_sink_add(sink, event, (Amount){row->count == UNKNOWN ? 1 : row->count, 1}, row->line);
    if (cause)
        log_data_add_problem(
            sink->data,
            (LogProblem){sink->file, row->line, (NoSample)event.next, event.state, NULL}, "%s",
            cause);
}

/* The step from a sound row to the one after it. */
static void pair_row(const Pairing *pairing, Event event, const Placed *from, const Placed *to,
                     bool to_is_bad) {
    const EpisodeRow *row = from->row;
    const char *cause = NULL;
    char gap[80];
    event.next = NO_SAMPLE_CUT_OFF;
    if (row->count == UNKNOWN ||
        (row->action == UNKNOWN && log_format_has(pairing->format, ROLE_ACTION))) {
        event.next = NO_SAMPLE_INCOMPLETE;
        cause = row->count == UNKNOWN ? "the count is missing" : "the action is missing";
    } else if (to_is_bad || is_hole(to->row)) {
        cause = NULL; /* that row's problem says it all */
    } else if (pairing->timed && to->key != from->key + 1) {
        snprintf(gap, sizeof gap, "a gap of %.0Lf step%s follows", to->key - from->key - 1,
                 plural((double)(to->key - from->key - 1)));
        cause = gap;
    } else {
        event.next = to->row->state;
        log_sink_add(pairing->sink, event, (Amount){row->count, 1}, row->line);
        return;
    }
    lose(pairing, event, row, cause);
}

static bool pair_episode(const Pairing *pairing, const Placed *rows, size_t count) {
    if (count)
        log_sink_open_episode(pairing->sink, rows[0].row->state, rows[0].row->line);
    size_t end = count; /* the rows from here on have no state */
    while (end && rows[end - 1].row->state == UNKNOWN && !rows[end - 1].row->bad &&
           !rows[end - 1].row->marker)
        end--;
    for (size_t at = 0; at < count; at++) {
        const EpisodeRow *row = rows[at].row;
        long double step = pairing->timed ? rows[at].key : (long double)at;
        Event event = {row->placeless ? UNKNOWN : (int)MIN(step, MAX_HORIZON), row->state,
                       row->action, NO_SAMPLE_EPISODE_END};
        if (row->marker || row->bad)
            continue; /* accounted for when it was read */
        if (at >= end && end) {
            int last_step =
                event.step == UNKNOWN || rows[end - 1].row->placeless
                    ? UNKNOWN
                    : (int)MIN(pairing->timed ? rows[end - 1].key : (long double)end - 1,
                               MAX_HORIZON);
            lose(pairing, (Event){last_step, rows[end - 1].row->state, UNKNOWN, NO_SAMPLE_TRAILING},
                 row, "the state is missing, and the episode had not ended");
        } else if (is_hole(row)) {
            lose(pairing, (Event){event.step, UNKNOWN, UNKNOWN, NO_SAMPLE_INCOMPLETE}, row,
                 row->state == UNKNOWN ? "the state is missing"
                 : pairing->timed      ? "the step is missing"
                                       : "the order is missing");
        } else if (shares_step(pairing, rows, end, at)) {

            event.state = UNKNOWN;
            if (!log_sink_add_bad(pairing->sink, event, row->line,
                                  "the episode has another row at this step; remove one, check the "
                                  "episode column",
                                  pairing->error))
                return false;
        } else if (at + 1 == end) {
            log_sink_add(pairing->sink, event, (Amount){0, 1}, row->line);
        } else {
            pair_row(pairing, event, &rows[at], &rows[at + 1],
                     shares_step(pairing, rows, end, at + 1));
        }
    }
    return true;
}

/* Files are paired one by one, so the step between two of them is lost. */
static void register_episode(const Pairing *pairing, EpisodeRegister *seen, const char *id,
                             const Placed *rows, size_t count) {
    const LogSink *sink = pairing->sink;
    EpisodeExtent here = {rows[0].key, rows[count - 1].key, sink->file, rows[count - 1].row->state,
                          rows[count - 1].row->line};
    size_t at = (size_t)names_add(&seen->ids, id);
    if (at == seen->extents.count) {
        ARRAY_PUSH(seen->extents, here);
        return;
    }
    EpisodeExtent *there = &seen->extents.items[at];
    const EpisodeExtent *earlier = there->last < here.first   ? there
                                   : here.last < there->first ? &here
                                                              : NULL;
    if (earlier) {
        int step = pairing->timed ? (int)CLAMP(earlier->last, 0, MAX_HORIZON) : UNKNOWN;
        log_sink_add(sink, (Event){step, earlier->last_state, UNKNOWN, NO_SAMPLE_CUT_OFF},
                     (Amount){1, 0}, earlier->last_line);
        log_data_add_problem(
            sink->data,
            (LogProblem){earlier->file, earlier->last_line, NO_SAMPLE_CUT_OFF, earlier->last_state,
                         NULL},
            "episode %.40s goes on in another file; join the files to pair this step", id);
    }
    if (here.last > there->last) {
        here.first = MIN(here.first, there->first);
        *there = here;
    }
    there->first = MIN(here.first, there->first);
}

/* A counting sort by episode. Returns where each one ends. */
static size_t *group_by_episode(const Episodes *episodes, Placed *placed) {
    size_t *ends = NEW(size_t, episodes->latest_row.count + 1);
    ARRAY_EACH (row, episodes->rows)
        ends[row->episode + 1]++;
    for (size_t i = 0; i < episodes->latest_row.count; i++)
        ends[i + 1] += ends[i];
    ARRAY_EACH (row, episodes->rows)
        placed[ends[row->episode]++].row = row;
    return ends;
}

bool episodes_pair(const Episodes *episodes, const LogSink *sink, EpisodeRegister *seen,
                   Error *error) {
    LogFile *file = &sink->data->files.items[sink->file];
    const char *label = source_label(file->spec.pattern);
    if (episodes->not_day_first && episodes->not_month_first)
        return FAIL(error, (Place){label, episodes->not_day_first},
                    "this date has the month first, but that on line %ld has the day first; write "
                    "all as YYYY-MM-DD",
                    episodes->not_month_first);
    Pairing pairing = {sink, &file->format, log_format_has(&file->format, ROLE_TIME), error};
    DateOrder order = episodes_date_order(episodes, &file->spec);
    file->month_first = order == MONTH_FIRST;
    bool keyed = pairing.timed || log_format_has(&file->format, ROLE_ORDER), ok = true;
    Placed *placed = NEW(Placed, episodes->rows.count);
    size_t *ends = group_by_episode(episodes, placed);
    for (size_t episode = 0; ok && episode < episodes->latest_row.count; episode++) {
        size_t first = episode ? ends[episode - 1] : 0, count = ends[episode] - first;
        arrange(placed + first, count, order);
        if (order == DATE_ORDER_DEFAULT && !readings_agree(placed + first, count))
            ok = FAIL(error, (Place){label, episodes->ambiguous_line},
                      "day and month cannot be told apart in these dates, and it changes the "
                      "order; pass --date-order day-first or --date-order month-first");
        ok = ok && pair_episode(&pairing, placed + first, count);
        if (ok && count && keyed && sink->file_count > 1)
            register_episode(
                &pairing, seen,
                episode < episodes->ids.list.count ? names_at(&episodes->ids, (int)episode) : "",
                placed + first, count);
    }
    free(placed);
    free(ends);
    return ok;
}

void episode_register_free(EpisodeRegister *seen) {
    names_free(&seen->ids);
    ARRAY_FREE(seen->extents);
}
