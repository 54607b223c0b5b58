/* Pairs each row of an episode with the next. */
#include "safemap/logs/steps.h"

typedef struct {
    const Arrangement *arrangement;
    const Episode *episode;
    size_t end; /* the rows from here on have no state */
    StateKinds kinds;
    Event last; /* as which the latest row was accounted for */
} Pairing;

static bool shares_step(const Pairing *pairing, size_t at) {
    const EpisodeRow *rows = pairing->episode->rows;
    if (!pairing->arrangement->timed || rows[at].placeless)
        return false;
    size_t before = at, after = at + 1;
    while (before > 0 && rows[before - 1].placeless)
        before--;
    while (after < pairing->end && rows[after].placeless)
        after++;
    return (before > 0 && rows[before - 1].key == rows[at].key) ||
           (after < pairing->end && rows[after].key == rows[at].key);
}

static int step_at(const Pairing *pairing, size_t at) {
    const EpisodeRow *row = &pairing->episode->rows[at];
    if (row->placeless)
        return UNKNOWN;
    return pairing->arrangement->timed ? (int)MIN(row->key, MAX_HORIZON)
                                       : (int)MIN(at, MAX_HORIZON);
}

static void record(Pairing *pairing, Event event, const EpisodeRow *row, const char *cause) {
    LogSink sink = arrangement_sink(pairing->arrangement, row);
    if (event.next >= 0 || event.next == NO_SAMPLE_EPISODE_END)
        log_sink_add(&sink, event, (Amount){event.next >= 0 ? row->count : 0, 1}, row->line);
    else
        log_sink_lose(&sink, event, row->count, row->line, cause);
    pairing->last = event;
}

/* Why a sound row cannot leave its state; NULL if it can. */
static const char *departure_fault(const Pairing *pairing, Event event, const EpisodeRow *row) {
    if (row->count == UNKNOWN)
        return "the count is missing";
    bool lacks_action =
        event.action == UNKNOWN && log_format_has(pairing->arrangement->format, ROLE_ACTION);
    return lacks_action ? "the action is missing" : NULL;
}

/* The step from a sound row to the one after it. */
static void pair_row(Pairing *pairing, Event event, size_t at) {
    const EpisodeRow *from = &pairing->episode->rows[at], *to = from + 1;
    const char *cause = departure_fault(pairing, event, from);
    char gap[80];
    event.next = NO_SAMPLE_CUT_OFF;
    if (cause) {
        event.next = NO_SAMPLE_INCOMPLETE;
    } else if (shares_step(pairing, at + 1) || episode_row_is_hole(to)) {
        cause = NULL; /* that row's problem says it all */
    } else if (pairing->arrangement->timed && to->key != from->key + 1) {
        snprintf(gap, sizeof gap, "a gap of %.0Lf step%s follows", to->key - from->key - 1,
                 plural((double)(to->key - from->key - 1)));
        cause = gap;
    } else if (pairing->arrangement->source->untils.count && to->key > from->key &&
               to->key > steps_until(pairing->arrangement, pairing->episode, at).value) {
        cause = "a gap follows, as the next row begins after this one's end";
    } else {
        event.next = to->state;
    }
    record(pairing, event, from, cause);
}

/* The last row with a state, which `at_end` may lead on from. */
static void end_episode(Pairing *pairing, Event event, const EpisodeRow *row) {
    const char *cause = NULL;
    char text[80];
    if (recipe_has_end(pairing->arrangement->recipe) && pairing->end == pairing->episode->count &&
        !state_is_terminal(&pairing->kinds, row->state))
        event.next = steps_ending(pairing->arrangement, pairing->episode);
    if (event.next == NO_SAMPLE_INCOMPLETE)
        cause = lack_describe(LACKS_TEST + TEST_END_UNSAFE, text);
    else if (event.next >= 0 && (cause = departure_fault(pairing, event, row)))
        event.next = NO_SAMPLE_INCOMPLETE;
    record(pairing, event, row, cause);
}

static bool take_row(Pairing *pairing, size_t at, Error *error) {
    const EpisodeRow *rows = pairing->episode->rows;
    const EpisodeRow *row = &rows[at];
    size_t end = pairing->end;
    Event event = {step_at(pairing, at), row->state,
                   steps_action(pairing->arrangement, pairing->episode, at), NO_SAMPLE_EPISODE_END};
    char text[80];
    if (at >= end && end) {
        int last_step = event.step == UNKNOWN ? UNKNOWN : step_at(pairing, end - 1);
        record(pairing, (Event){last_step, rows[end - 1].state, UNKNOWN, NO_SAMPLE_TRAILING}, row,
               row->lack >= LACKS_TEST ? lack_describe(row->lack, text)
                                       : "the state is missing, and the episode had not ended");
    } else if (episode_row_is_hole(row)) {
        record(pairing, (Event){event.step, UNKNOWN, UNKNOWN, NO_SAMPLE_INCOMPLETE}, row,
               steps_hole_cause(pairing->arrangement, row, text));
    } else if (shares_step(pairing, at)) {
        LogSink sink = arrangement_sink(pairing->arrangement, row);
        event.state = UNKNOWN;
        return log_sink_add_bad(
            &sink, event, row->line,
            "the episode has another row at this step; check the episode column, "
            "drop identical rows with --distinct",
            error);
    } else if (at + 1 == end) {
        end_episode(pairing, event, row);
    } else {
        pair_row(pairing, event, at);
    }
    return true;
}

static bool pair_episode(Pairing *pairing, const Episode *episode, Error *error) {
    const EpisodeRow *rows = episode->rows;
    size_t end = episode->count;
    while (end && rows[end - 1].state == UNKNOWN && !rows[end - 1].bad && !rows[end - 1].marker)
        end--;
    pairing->episode = episode;
    pairing->end = end;
    for (size_t at = 0; at < episode->count; at++) {
        pairing->last = (Event){UNKNOWN, UNKNOWN, UNKNOWN, NO_SAMPLE_BAD};
        /* Bad rows were accounted for when they were read. */
        if (!rows[at].marker && !rows[at].bad && !take_row(pairing, at, error))
            return false;
    }
    return true;
}

bool steps_by_row(Arrangement *arrangement, Onlookers onlookers, Error *error) {
    Pairing pairing = {arrangement, .kinds = {&arrangement->sink.data->states,
                                              .vocabulary = arrangement->sink.options->states}};
    bool ok = true;
    for (const Episode *episode = NULL; ok && (episode = arrangement_next(arrangement, episode));) {
        arrangement_begin_episode(arrangement, episode);
        ok = pair_episode(&pairing, episode, error);
        steps_end_episode(arrangement, episode, pairing.last, onlookers);
    }
    state_kinds_free(&pairing.kinds);
    return ok;
}
