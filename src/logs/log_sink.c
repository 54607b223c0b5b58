#include "safemap/logs/log_sink.h"

#include "safemap/base/hash.h"

static int part_at(const LogSink *sink, long line) {
    int sources = sink->data->sources;
    return sources == 1 ? line >= sink->options->split_line
                        : log_sink_file(sink)->source * sink->options->parts / sources;
}

bool log_sink_merge(const LogSink *sink, const Tally *samples, long first_line, long lines) {
    if (sink->options->parts) {
        if (part_at(sink, first_line) != part_at(sink, first_line + lines))
            return false;
        tally_merge(&sink->data->parts[part_at(sink, first_line)], samples);
    }
    tally_merge(&sink->data->tally, samples);
    return true;
}

void log_sink_add(const LogSink *sink, Event event, Amount amount, long line) {
    const LogOptions *options = sink->options;
    Event numbered = event;
    if (!options->keep_steps)
        event.step = UNKNOWN;
    size_t position = tally_add(&sink->data->tally, event, amount);
    trails_add(&sink->data->trails, numbered, position, amount.samples);
    if (event.next < 0)
        return;
    log_sink_file(sink)->has_samples |= amount.samples > 0;
    if (options->parts)
        tally_add(&sink->data->parts[part_at(sink, line)], event, amount);
}

void log_sink_open_episodes(const LogSink *sink, int state, int64_t count, long line) {
    LogData *data = sink->data;
    if (state == UNKNOWN || count <= 0)
        return;
    while ((int)data->openings.count <= state)
        ARRAY_PUSH(data->openings, (Openings){0});
    Openings *openings = &data->openings.items[state];
    if (!openings->count)
        *openings = (Openings){0, sink->file, line};
    data->tally.overflowed |= openings->count + count > MAX_COUNT;
    openings->count = MIN(openings->count + count, MAX_COUNT);
}

void log_sink_begin_episode(const LogSink *sink, uint64_t hash, int state, int64_t count,
                            long line) {
    log_sink_open_episodes(sink, state, count, line);
    if (sink->options->keep_order)
        trails_begin(&sink->data->trails, hash_word(hash + hash_word((uint64_t)sink->file)), count,
                     state);
}

void log_sink_end_episode(const LogSink *sink) {
    trails_end(&sink->data->trails);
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
