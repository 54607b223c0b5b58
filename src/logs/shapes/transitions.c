/* A row holds a state and the next one. */
#include "safemap/logs/shapes.h"

static bool find_columns(RoleSearch *search) {
    if (!role_search_states(search, true) || !role_search_find(search, ROLE_ACTION) ||
        !role_search_find(search, ROLE_COUNT) || !role_search_timing(search, false) ||
        !role_search_refuse_probabilities(search))
        return false;
    if (!log_format_has(search->format, ROLE_STATE))
        return role_search_lacks(search, ROLE_STATE);
    if (!log_format_has(search->format, ROLE_NEXT_STATE))
        return FAIL(search->error, search->place,
                    "the transitions shape needs a next_state column; choose one with --column "
                    "next_state=HEADER");
    /* Which row is a reset depends on whose episode ended. */
    return (search->recipe->reset_rows ? role_search_find : role_search_try)(search, ROLE_EPISODE);
}

static void count_transition(const LogSink *sink, Event event, int64_t count, Lack lack,
                             long line) {
    char cause[80];
    if (lack == LACKS_NOTHING) {
        log_sink_add(sink, event, (Amount){count, 1}, line);
        return;
    }
    event.next = NO_SAMPLE_INCOMPLETE;
    log_sink_lose(sink, event, count, line, lack_describe(lack, cause));
}

/* The rows by which counts carry their episodes' first states, and their doubts. */
static bool take_marked_row(Intake *intake, const Record *record) {
    RowDecoder *decoder = &intake->decoder;
    const int *columns = decoder->file->format.columns;
    const char *mark = record_field(record, columns[ROLE_STATE]);
    int doubt = string_index(CONCERN_NAMES, record_field(record, columns[ROLE_NEXT_STATE]));
    if (string_equal(mark, DOUBT_MARK) && doubt >= 0) {
        signs_raise(&decoder->sink.data->signs, (Concern)doubt,
                    log_sink_place(&decoder->sink, record->line),
                    "these counts were made from logs that raised it, as %s; see `safemap inspect` "
                    "on those",
                    CONCERN_SUMMARIES[doubt]);
    } else if (string_equal(mark, FIRST_STATE_MARK)) {
        int state = row_decoder_name(decoder, &decoder->states, record, columns[ROLE_NEXT_STATE],
                                     ROLE_NEXT_STATE);
        log_sink_open_episodes(&decoder->sink, state, row_decoder_count(decoder, record),
                               record->line);
    } else {
        return false;
    }
    if (!*decoder->bad)
        log_sink_add(&decoder->sink, (Event){UNKNOWN, UNKNOWN, UNKNOWN, NO_SAMPLE_EPISODE_END},
                     (Amount){0, 1}, record->line);
    return true;
}

/* Whatever is wrong with an episode's id only leaves the row unlinked. */
static int find_episode(Intake *intake, const Record *record) {
    RowDecoder *decoder = &intake->decoder;
    Lack lack = decoder->lack;
    bool bad = *decoder->bad;
    int episode = episode_collector_id(&intake->collector, decoder, record);
    decoder->lack = lack;
    if (!bad && !decoder->fatal)
        decoder->bad[0] = '\0';
    return episode;
}

static void take_row(Intake *intake, const TestedRow *row) {
    RowDecoder *decoder = &intake->decoder;
    const Record *record = &row->fields;
    const int *columns = decoder->file->format.columns;
    Event *event = &intake->event;
    if (decoder->file->format.holds_counts && take_marked_row(intake, record))
        return;
    event->state =
        row_decoder_name(decoder, &decoder->states, record, columns[ROLE_STATE], ROLE_STATE);
    event->next = row_decoder_arrival(decoder, row);
    event->action =
        row_decoder_name(decoder, &decoder->actions, record, columns[ROLE_ACTION], ROLE_ACTION);
    int64_t step = row_decoder_step(decoder, record), count = row_decoder_count(decoder, record);
    event->step = (int)MIN(step, MAX_HORIZON);
    int episode = intake->collects ? find_episode(intake, record) : UNKNOWN;
    if (episode != UNKNOWN)
        episode_collector_add(&intake->collector, decoder, row, episode,
                              &(EpisodeRow){.count = count,
                                            .state = event->state,
                                            .action = event->action,
                                            .next = event->next},
                              false);
    else if (!*decoder->bad)
        count_transition(&decoder->sink, *event, count, decoder->lack, record->line);
}

static void count_episode(const Arrangement *arrangement, const Episode *episode) {
    for (const EpisodeRow *row = episode->rows; row < episode->rows + episode->count; row++) {
        LogSink sink = arrangement_sink(arrangement, row);
        int step =
            arrangement->timed && !row->placeless ? (int)MIN(row->key, MAX_HORIZON) : UNKNOWN;
        if (row > episode->rows && arrangement->ordered && !row->placeless)
            spacing_add(&sink.data->spacing, (double)(row->key - row[-1].key),
                        arrangement->source->kind);
        if (!row->bad)
            count_transition(&sink, (Event){step, row->state, row->action, row->next}, row->count,
                             row->lack, row->line);
    }
}

/* Only their chaining shows that the rows are one run, in the order in which it happened. Returns
   how many pairs of rows it judged. */
static int64_t check_chain(const Arrangement *arrangement, const Episode *episode) {
    Trails *trails = &arrangement->sink.data->trails;
    int64_t pairs = 0;
    for (size_t at = 1; at < episode->count; at++) {
        const EpisodeRow *before = &episode->rows[at - 1], *row = &episode->rows[at];
        if (before->bad || row->bad || before->next < 0 || row->state < 0)
            continue;
        long double steps = arrangement->timed ? row->key - before->key : 1;
        pairs++;
        if (steps == 0) /* two rows of one step are of two runs */
            trails_note_break(trails, before->state < 0 ? row->state : before->state, row->file,
                              row->line);
        else if (steps == 1 && row->state != before->next)
            trails_note_break(trails, before->next, row->file, row->line);
    }
    return pairs;
}

static bool count_episodes(const Episodes *episodes, const LogSink *sink, SplitEpisodes *splits,
                           Error *error) {
    (void)splits; /* no step lies between two transitions */
    Arrangement arrangement;
    bool ok = arrangement_build(&arrangement, episodes, sink, false, error);
    int64_t pairs = 0;
    EACH_EPISODE (episode, &arrangement) {
        arrangement_begin_episode(&arrangement, episode);
        count_episode(&arrangement, episode);
        log_sink_end_episode(sink);
        if (sink->options->keep_order)
            pairs += check_chain(&arrangement, episode);
    }
    if (log_format_has(arrangement.format, ROLE_EPISODE)) /* these may lose a row now and then */
        sink->data->trails.allowed_breaks += pairs / 100;
    arrangement_free(&arrangement);
    return ok;
}

const ShapeClass TRANSITIONS_SHAPE = {
    .roles = ROLE(STATE) | ROLE(NEXT_STATE) | ROLE(ACTION) | ROLE(TIME) | ROLE(ORDER) |
             ROLE(EPISODE) | ROLE(COUNT),
    .keys = KEY(FIRST_STEP) | KEY(DATE_ORDER) | KEY(MISSING) | KEY(WHERE) | KEY(DISTINCT) |
            KEY(BINS) | KEY(UNSAFE_WHEN) | KEY(GOAL_WHEN) | KEY(ENDS_WHEN) | KEY(RESET_ROWS) |
            KEY(ACROSS_FILES),
    .step = "one row",
    .find_columns = find_columns,
    .take_row = take_row,
    .count_episodes = count_episodes,
};
