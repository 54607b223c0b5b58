/* What the shapes with a whole episode in each row share. */
#include "safemap/logs/shapes.h"

/* What follows the last state. */
static int ending_of(Intake *intake, const TestedRow *row, int state) {
    RowDecoder *decoder = &intake->decoder;
    if (!recipe_has_end(decoder->file->spec.recipe) || state_is_terminal(&decoder->kinds, state))
        return NO_SAMPLE_EPISODE_END;
    if (row_holds(row, TEST_END_UNSAFE))
        return log_sink_terminal(&decoder->sink, STATE_UNSAFE);
    if (row->unknown)
        return NO_SAMPLE_INCOMPLETE;
    return row_holds(row, TEST_END_GOAL) ? log_sink_terminal(&decoder->sink, STATE_GOAL)
                                         : NO_SAMPLE_EPISODE_END;
}

static void list_problem(const LogSink *sink, long line, const char *cause) {
    log_data_add_problem(sink->data,
                         (LogProblem){sink->file, line, NO_SAMPLE_INCOMPLETE, UNKNOWN, NULL}, "%s",
                         cause);
}

void shape_count_sequence(Intake *intake, const TestedRow *row, bool by_cell) {
    RowDecoder *decoder = &intake->decoder;
    const LogSink *sink = &decoder->sink;
    Ints *states = &intake->states;
    long line = row->fields.line;
    int64_t count = row_decoder_count(decoder, &row->fields);
    char cause[80];
    while (states->count && ARRAY_LAST(*states) == UNKNOWN)
        states->count--;
    if (*decoder->bad || (by_cell && !states->count))
        return;
    Lack lack = states->count ? ROLE_COUNT : ROLE_STATE;
    if (row_undecided_test(row) == TEST_WHERE)
        lack = LACKS_TEST + TEST_WHERE;
    if (count == UNKNOWN || lack != ROLE_COUNT) {
        log_sink_lose(sink, (Event){UNKNOWN, UNKNOWN, UNKNOWN, NO_SAMPLE_INCOMPLETE}, count, line,
                      lack_describe(lack, cause));
        return;
    }
    log_sink_begin_episode(sink, (uint64_t)line, states->items[0], count, line);
    for (size_t step = 0; step < states->count; step++) {
        Event event = {(int)MIN(step, MAX_HORIZON), states->items[step], UNKNOWN,
                       NO_SAMPLE_INCOMPLETE};
        if (event.state == UNKNOWN) {
            snprintf(cause, sizeof cause, "the state at step %zu is missing", step);
            list_problem(sink, line, cause);
        } else if (step + 1 < states->count) {
            event.next =
                states->items[step + 1] == UNKNOWN ? NO_SAMPLE_CUT_OFF : states->items[step + 1];
        } else if ((event.next = ending_of(intake, row, event.state)) == NO_SAMPLE_INCOMPLETE) {
            list_problem(sink, line, lack_describe(LACKS_TEST + TEST_END_UNSAFE, cause));
        }
        log_sink_add(sink, event, (Amount){count, by_cell || step == 0}, line);
    }
    log_sink_end_episode(sink);
}
