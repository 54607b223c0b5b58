/* Collects the rows of episodes. */
#include "safemap/logs/episodes.h"

#include "safemap/table/fields.h"

#include <math.h>

void episodes_init(Episodes *episodes) {
    *episodes = (Episodes){.previous_episode = UNKNOWN};
    episodes->id_column =
        (NameColumn){.names = &episodes->ids, .noun = "episode", .limit = MAX_ENTRIES};
}

static bool read_order(Episodes *episodes, RowDecoder *decoder, const Record *record,
                       EpisodeRow *row) {
    const LogFile *file = decoder->file;
    const char *field = record_field(record, file->format.columns[ROLE_ORDER]);
    Moment moment;
    if (field_is_missing(field)) {
        decoder->missing = decoder->missing ? decoder->missing : ROLE_NAMES[ROLE_ORDER];
        return false;
    }
    if (!moment_parse(field, file->layout.separator, &moment) ||
        (episodes->kind_known && moment.kind != episodes->kind)) {
        row_decoder_refuse(decoder,
                           "the order '%.60s' is not a number, date or time like those of the "
                           "other rows; write it as in ISO 8601",
                           field);
        return false;
    }
    if ((file->spec.date_order == DAY_FIRST && !moment.day_first) ||
        (file->spec.date_order == MONTH_FIRST && !moment.month_first)) {
        row_decoder_refuse(decoder, "'%.60s' is no %s date; correct --date-order", field,
                           DATE_ORDER_NAMES[file->spec.date_order]);
        return false;
    }
    episodes->kind_known = true;
    episodes->kind = moment.kind;
    if (!moment.day_first && !episodes->not_day_first)
        episodes->not_day_first = record->line;
    if (!moment.month_first && !episodes->not_month_first)
        episodes->not_month_first = record->line;
    if (moment.month_first_shift && !episodes->ambiguous_line)
        episodes->ambiguous_line = record->line;
    row->key = moment.value;
    row->month_first_shift = moment.month_first_shift;
    return true;
}

static bool read_key(Episodes *episodes, RowDecoder *decoder, const Record *record,
                     EpisodeRow *row) {
    const LogFormat *format = &decoder->file->format;
    if (log_format_has(format, ROLE_TIME)) {
        row->key = (long double)row_decoder_step(decoder, record);
        return row->key >= 0;
    }
    return !log_format_has(format, ROLE_ORDER) || read_order(episodes, decoder, record, row);
}

static void keep_row(Episodes *episodes, EpisodeRow row) {
    while (episodes->latest_row.count <= (size_t)row.episode)
        ARRAY_PUSH(episodes->latest_row, SIZE_MAX);
    size_t *latest = &episodes->latest_row.items[row.episode];
    if (row.placeless && *latest != SIZE_MAX) {
        row.key = episodes->rows.items[*latest].key;
        row.month_first_shift = episodes->rows.items[*latest].month_first_shift;
    } else if (row.placeless) {
        row.key = -HUGE_VALL;
    }
    *latest = episodes->rows.count;
    episodes->previous_episode = row.episode;
    ARRAY_PUSH(episodes->rows, row);
}

/* The row's episode is in doubt, so both that it seems to name and the one before it are cut. */
static void cut_around(Episodes *episodes, const LogFormat *format, const Record *record) {
    EpisodeRow marker = {.line = record->line, .state = UNKNOWN, .placeless = true, .marker = true};
    int column = format->columns[ROLE_EPISODE], before = episodes->previous_episode;
    int named = column != NO_COLUMN && column < record->count
                    ? name_cache_find(&episodes->id_column.cache, record, column)
                    : UNKNOWN;
    if (log_format_has(format, ROLE_TIME))
        return; /* the gap in the steps shows where it belonged */
    if (named >= 0 && named != before) {
        marker.episode = named;
        keep_row(episodes, marker);
    }
    if (before >= 0) {
        marker.episode = before;
        keep_row(episodes, marker);
    }
}

void episodes_take(Episodes *episodes, RowDecoder *decoder, const LogSink *sink,
                   const Record *record, bool sound) {
    const LogFormat *format = &decoder->file->format;
    const int *columns = format->columns;
    EpisodeRow row = {.line = record->line};
    if (sound && log_format_has(format, ROLE_EPISODE))
        row.episode = row_decoder_name(decoder, &episodes->id_column, record, columns[ROLE_EPISODE],
                                       ROLE_EPISODE);
    if (!sound || row.episode == UNKNOWN) {
        cut_around(episodes, format, record);
        if (*decoder->bad)
            return;
        log_sink_add(sink, (Event){UNKNOWN, UNKNOWN, UNKNOWN, NO_SAMPLE_INCOMPLETE}, (Amount){1, 1},
                     record->line);
        log_data_add_problem(
            sink->data, (LogProblem){sink->file, record->line, NO_SAMPLE_INCOMPLETE, UNKNOWN, NULL},
            "the episode is missing");
        return;
    }
    row.state =
        row_decoder_name(decoder, &decoder->states, record, columns[ROLE_STATE], ROLE_STATE);
    row.action =
        row_decoder_name(decoder, &decoder->actions, record, columns[ROLE_ACTION], ROLE_ACTION);
    row.count = row_decoder_count(decoder, record);
    row.placeless = !read_key(episodes, decoder, record, &row);
    row.bad = *decoder->bad;
    keep_row(episodes, row);
}

DateOrder episodes_date_order(const Episodes *episodes, const LogSpec *spec) {
    if (spec->date_order != DATE_ORDER_DEFAULT)
        return spec->date_order;
    return episodes->not_day_first                                  ? MONTH_FIRST
           : episodes->not_month_first || !episodes->ambiguous_line ? DAY_FIRST
                                                                    : DATE_ORDER_DEFAULT;
}

void episodes_free(Episodes *episodes) {
    name_column_free(&episodes->id_column);
    names_free(&episodes->ids);
    ARRAY_FREE(episodes->rows);
    ARRAY_FREE(episodes->latest_row);
}

void episodes_take_wide(RowDecoder *decoder, const LogSink *sink, const Record *record) {
    const Ints *columns = &decoder->file->format.step_columns;
    Ints states = {0};
    ARRAY_EACH (column, *columns)
        ARRAY_PUSH(states,
                   row_decoder_name(decoder, &decoder->states, record, *column, ROLE_STATE));
    while (states.count && ARRAY_LAST(states) == UNKNOWN)
        states.count--;
    if (states.count && !*decoder->bad)
        log_sink_open_episode(sink, states.items[0], record->line);
    for (size_t step = 0; !*decoder->bad && step < states.count; step++) {
        Event event = {(int)step, states.items[step], UNKNOWN, NO_SAMPLE_EPISODE_END};
        if (event.state == UNKNOWN) {
            event.next = NO_SAMPLE_INCOMPLETE;
            log_data_add_problem(
                sink->data,
                (LogProblem){sink->file, record->line, NO_SAMPLE_INCOMPLETE, UNKNOWN, NULL},
                "the state at step %zu is missing", step);
        } else if (step + 1 < states.count) {
            event.next =
                states.items[step + 1] == UNKNOWN ? NO_SAMPLE_CUT_OFF : states.items[step + 1];
        }
        log_sink_add(sink, event, (Amount){1, 1}, record->line);
    }
    ARRAY_FREE(states);
}
