#include "safemap/logs/log_sink.h"

#include "safemap/base/hash.h"

#include <math.h>

void log_sink_merge(const LogSink *sink, const Tally *samples, const Marks *marks,
                    long first_line) {
    size_t *positions = NEW(size_t, samples->amounts.count);
    for (size_t at = 0; at < samples->amounts.count; at++)
        positions[at] =
            tally_add(&sink->data->tally, tally_event(samples, at), samples->amounts.items[at]);
    sink->data->tally.overflowed |= samples->overflowed;
    ARRAY_EACH (mark, *marks)
        log_parts_note(sink->data, sink->file, positions[mark->position], mark->samples,
                       first_line + mark->offset);
    free(positions);
}

/* `part` is the sink's data, or its hidden part. */
static void add_to(LogData *part, const LogSink *sink, Event event, Amount amount, long line) {
    const LogOptions *options = sink->options;
    Event numbered = event;
    if (!options->keep_steps)
        event.step = UNKNOWN;
    size_t position = tally_add(&part->tally, event, amount);
    sink->data->tally.overflowed |= part->tally.overflowed;
    trails_add(&part->trails, numbered, position, amount.samples);
    if (event.next < 0)
        return;
    log_sink_file(sink)->has_samples |= amount.samples > 0;
    if (part == sink->data)
        log_parts_note(part, sink->file, position, amount.samples, line);
}

/* Not inlined, as its copies of the event would slow every sample down. */
__attribute__((noinline)) static void add_divided(const LogSink *sink, Event event, Amount amount,
                                                  long line) {
    LogData *data = sink->data;
    Copies open = data->hiding.open;
    if (data->hiding.cuts_end && open.shown) {
        ARRAY_PUSH(data->hiding.held, (HeldEvent){event, amount, sink->file, line});
        return;
    }
    int64_t hidden = hiding_samples(open, amount.samples);
    if (open.hidden)
        add_to(data->hidden, sink, event, (Amount){hidden, amount.rows}, line);
    else if (open.shown)
        line_set_add(&log_sink_file(sink)->shown, line);
    if (hidden && !open.shown)
        line_set_add(&log_sink_file(sink)->withheld, line);
    if (open.shown || !open.hidden)
        add_to(data, sink, event, (Amount){amount.samples - hidden, amount.rows}, line);
}

void log_sink_add(const LogSink *sink, Event event, Amount amount, long line) {
    if (sink->options->holdout > 0)
        add_divided(sink, event, amount, line);
    else
        add_to(sink->data, sink, event, amount, line);
}

static void open_in(LogData *part, const LogSink *sink, int state, int64_t count, long line) {
    if (state == UNKNOWN || count <= 0)
        return;
    while ((int)part->openings.count <= state)
        ARRAY_PUSH(part->openings, (Openings){0});
    Openings *openings = &part->openings.items[state];
    if (!openings->count)
        *openings = (Openings){0, sink->file, line};
    sink->data->tally.overflowed |= openings->count + count > MAX_COUNT;
    openings->count = MIN(openings->count + count, MAX_COUNT);
}

void log_sink_open_episodes(const LogSink *sink, int state, int64_t count, long line) {
    open_in(sink->data, sink, state, count, line);
}

static void begin_in(LogData *part, const LogSink *sink, uint64_t hash, int state, int64_t count,
                     long line) {
    open_in(part, sink, state, count, line);
    if (sink->options->keep_order)
        trails_begin(&part->trails, hash_word(hash + hash_word((uint64_t)sink->file)), count,
                     state);
}

static LogData *hidden_part(const LogSink *sink) {
    if (!sink->data->hidden)
        sink->data->hidden = NEW(LogData, 1);
    return sink->data->hidden;
}

/* A named episode is hidden or not whichever file it is in, so that files may come and go. */
static Copies divide(const LogSink *sink, uint64_t hash, int64_t count) {
    const LogFile *file = log_sink_file(sink);
    if (count > 1 || !log_format_has(&file->format, ROLE_EPISODE))
        hash += hash_word((uint64_t)file->source);
    return hiding_divide(hash, MAX(count, 1), sink->options->holdout);
}

void log_sink_begin_episode(const LogSink *sink, uint64_t hash, int state, int64_t count,
                            long line) {
    if (sink->options->holdout == 0) {
        begin_in(sink->data, sink, hash, state, count, line);
        return;
    }
    Hiding *hiding = &sink->data->hiding;
    Copies open = hiding->open = hiding->latest = divide(sink, hash, count);
    Copies counted = count > 0 ? open : (Copies){0, 0};
    hiding->episodes.shown = MIN(hiding->episodes.shown + counted.shown, MAX_COUNT);
    hiding->episodes.hidden = MIN(hiding->episodes.hidden + counted.hidden, MAX_COUNT);
    begin_in(sink->data, sink, hash, state, counted.shown, line);
    begin_in(hidden_part(sink), sink, hash, state, counted.hidden, line);
}

void log_sink_begin_only_episode(const LogSink *sink, uint64_t hash, int state, long line) {
    begin_in(sink->data, sink, hash, state, 1, line);
    if (sink->options->holdout == 0)
        return;
    sink->data->hiding.cuts_end = true;
    sink->data->hiding.open = (Copies){.shown = 1};
    begin_in(hidden_part(sink), sink, hash, UNKNOWN, 1, line);
}

static int64_t samples_of(const HeldEvent *held) {
    return held->event.next < 0 ? 0 : held->amount.samples;
}

/* Shows the held events up to the cut, and hides the rest. */
static void cut_end(const LogSink *sink) {
    LogData *data = sink->data;
    double samples = 0;
    ARRAY_EACH (held, data->hiding.held)
        samples += (double)samples_of(held);
    int64_t left = (int64_t)fmin(ceil(samples * (1 - sink->options->holdout)), MAX_COUNT);
    ARRAY_EACH (held, data->hiding.held) {
        LogSink own = {data, sink->options, held->file};
        int64_t shown = MIN(samples_of(held), left), hidden = samples_of(held) - shown;
        if (!shown || !hidden) {
            add_to(left ? data : data->hidden, &own, held->event, held->amount, held->line);
        } else {
            add_to(data, &own, held->event, (Amount){shown, held->amount.rows}, held->line);
            add_to(data->hidden, &own, held->event, (Amount){hidden, 0}, held->line);
        }
        if (shown && !hidden)
            line_set_add(&log_sink_file(&own)->shown, held->line);
        if (hidden && !shown && !line_set_has(&log_sink_file(&own)->shown, held->line))
            line_set_add(&log_sink_file(&own)->withheld, held->line);
        left -= shown;
    }
    ARRAY_FREE(data->hiding.held);
}

void log_sink_end_episode(const LogSink *sink) {
    LogData *data = sink->data;
    if (data->hiding.held.count)
        cut_end(sink);
    data->hiding.open = (Copies){0, 0};
    trails_end(&data->trails);
    if (data->hidden)
        trails_end(&data->hidden->trails);
}

void log_sink_lose(const LogSink *sink, Event event, int64_t count, long line, const char *cause) {
    log_sink_add(sink, event, (Amount){count == UNKNOWN ? 1 : count, 1}, line);
    if (cause)
        log_data_add_problem(
            sink->data, (LogProblem){sink->file, line, (NoSample)event.next, event.state, NULL},
            "%s", cause);
}

void log_sink_set_aside(const LogSink *sink, NoSample reason, long line) {
    log_sink_add(sink, (Event){UNKNOWN, UNKNOWN, UNKNOWN, reason}, (Amount){0, 1}, line);
    /* Whether a row is filtered shows in the row itself. */
    if (reason != NO_SAMPLE_FILTERED && sink->data->set_aside.count < MOST_SET_ASIDE)
        ARRAY_PUSH(sink->data->set_aside, (LogProblem){sink->file, line, reason, UNKNOWN, NULL});
}

bool log_sink_add_bad(const LogSink *sink, Event event, long line, const char *cause,
                      Error *error) {
    if (!sink->options->skip_bad_rows)
        return FAIL(error, log_sink_place(sink, line), "%s, or pass --skip-bad-rows", cause);
    log_sink_add(sink, (Event){event.step, event.state, UNKNOWN, NO_SAMPLE_BAD}, (Amount){1, 1},
                 line);
    log_data_add_problem(sink->data, (LogProblem){sink->file, line, NO_SAMPLE_BAD, UNKNOWN, NULL},
                         "%s", cause);
    return true;
}

int log_sink_terminal(const LogSink *sink, StateKind kind) {
    return names_add(&sink->data->states, kind == STATE_UNSAFE ? UNSAFE_STATE : GOAL_STATE);
}
