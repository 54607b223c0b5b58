#include "safemap/logs/doubts/filtered_failures.h"

#include "safemap/base/hash.h"
#include "safemap/logs/header_words.h"

enum { MOST_SERIES = 1000000 };

static Key key_of(uint64_t a, uint64_t b) {
    return (Key){{(int)a, (int)(a >> 32), (int)b, (int)(b >> 32)}};
}

static uint64_t hash_field(const Record *record, int column, uint64_t seed) {
    const char *field = record_field(record, column);
    return hash_bytes(field, strlen(field), seed);
}

/* Where no role has the rows' times, a column that is headed as if it did. */
static int find_clock(const LogFormat *format) {
    int clock = format->columns[log_format_key(format)];
    for (int column = 0; clock == NO_COLUMN && column < format->table.own; column++)
        if (header_suggests(format->table.headers.items[column], SUGGESTS_TIME))
            clock = column;
    return clock;
}

void filtered_failures_note(FilteredFailures *filtered, RowDecoder *decoder,
                            const RowTester *tester, const TestedRow *row) {
    const LogFormat *format = &decoder->file->format;
    const Recipe *recipe = decoder->file->spec.recipe;
    const Record *fields = &row->fields;
    bool row_is_episode = format->step_columns.count || format->shape == SHAPE_PATHS;
    if (row_is_episode ||
        (format->shape == SHAPE_TRANSITIONS && !log_format_has(format, ROLE_EPISODE)))
        return;
    if (filtered->clock_file != decoder->sink.file + 1) {
        filtered->clock_file = decoder->sink.file + 1;
        filtered->clock = find_clock(format);
    }
    FilteredRow here = {hash_field(fields, format->columns[ROLE_EPISODE], 0),
                        .file = decoder->sink.file, .line = fields->line};
    here.time = filtered->clock == NO_COLUMN ? (uint64_t)fields->line
                                             : hash_field(fields, filtered->clock, 0);
    if (!row_is_filtered(row)) {
        key_index_add(&filtered->kept_episodes, key_of(here.episode, 0));
        if (filtered->clock != NO_COLUMN)
            key_index_add(&filtered->kept_times, key_of(here.episode, here.time));
        return;
    }
    ARRAY_EACH (column, tester->columns[TEST_WHERE])
        here.values = hash_field(fields, *column, here.values);
    bool fails_at_end =
        row_holds(row, TEST_END_UNSAFE) && !string_equal(recipe->at_end.unsafe, ALWAYS);
    if (fails_at_end || row_decoder_is_failure(decoder, row))
        ARRAY_PUSH(filtered->failures, here);
    else if (filtered->firsts.count < MOST_SERIES &&
             key_index_add(&filtered->series, key_of(here.episode, here.values)) ==
                 filtered->firsts.count)
        ARRAY_PUSH(filtered->firsts, here);
}

static bool is_beside_kept_row(const FilteredFailures *filtered, const FilteredRow *row) {
    return key_index_find(&filtered->kept_times, key_of(row->episode, row->time)) >= 0;
}

/* Rows that began beside the kept ones are another run under the same id, such as another agent's.
 */
static bool belongs_to_another_run(const FilteredFailures *filtered, const FilteredRow *row) {
    long series = key_index_find(&filtered->series, key_of(row->episode, row->values));
    return series >= 0 && is_beside_kept_row(filtered, &filtered->firsts.items[series]);
}

void filtered_failures_judge(const FilteredFailures *filtered, LogData *data) {
    const FilteredRow *first = NULL;
    double dropped = 0;
    ARRAY_EACH (failure, filtered->failures)
        if (key_index_find(&filtered->kept_episodes, key_of(failure->episode, 0)) >= 0 &&
            !is_beside_kept_row(filtered, failure) && !belongs_to_another_run(filtered, failure)) {
            first = first ? first : failure;
            dropped++;
        }
    if (first)
        signs_raise(
            &data->signs, DOUBT_NEAR_UNSAFE, log_data_place(data, first->file, first->line),
            "`where` dropped %s failure%s of episodes whose other rows it kept; make it keep or "
            "drop whole episodes, or add the column that it tests to the episode",
            number_grouped(dropped).text, plural(dropped));
}

void filtered_failures_free(FilteredFailures *filtered) {
    key_index_free(&filtered->kept_episodes);
    key_index_free(&filtered->kept_times);
    key_index_free(&filtered->series);
    ARRAY_FREE(filtered->failures);
    ARRAY_FREE(filtered->firsts);
}
