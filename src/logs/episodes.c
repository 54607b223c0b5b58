#include "safemap/logs/episodes.h"

#include "safemap/base/hash.h"

#include <math.h>

void episode_collector_init(EpisodeCollector *collector, Episodes *episodes) {
    *collector = (EpisodeCollector){
        episodes, {.names = &episodes->ids, .noun = "episode", .limit = MAX_ENTRIES}, UNKNOWN};
}

int episode_collector_id(EpisodeCollector *collector, RowDecoder *decoder, const Record *record) {
    int column = decoder->file->format.columns[ROLE_EPISODE];
    return column == NO_COLUMN
               ? names_add(&collector->episodes->ids, "")
               : row_decoder_name(decoder, &collector->ids, record, column, ROLE_EPISODE);
}

bool episodes_parse_time(const Recipe *recipe, const char *field, char separator, Moment *moment) {
    return (recipe->every.unit ? moment_parse_as_time : moment_parse)(field, separator, moment);
}

static void note_first(Place *first, bool applies, const RowDecoder *decoder, long line) {
    if (applies && !first->file)
        *first = log_sink_place(&decoder->sink, line);
}

/* Sets `fault` unless the field is a time like the others, or missing. */
static bool read_moment(Episodes *episodes, const RowDecoder *decoder, const Record *record,
                        Role role, Moment *moment, Error *fault) {
    const LogFile *file = decoder->file;
    const Recipe *recipe = file->spec.recipe;
    const char *field = record_field(record, file->format.columns[role]);
    /* No usual code for a missing value begins with a digit. */
    if ((recipe->missing.chosen || !is_digit(*field)) &&
        missing_codes_match(&recipe->missing, field))
        return false;
    if (!episodes_parse_time(recipe, field, file->layout.separator, moment) ||
        (episodes->kind_known && moment->kind != episodes->kind))
        return FAIL(fault, NOWHERE,
                    "the %s '%.60s' is not a %sdate or time like those of the other rows; write it "
                    "as in ISO 8601",
                    role == ROLE_ORDER ? "order" : "end", field,
                    recipe->every.unit ? "" : "number, ");
    if ((recipe->date_order == DAY_FIRST && !moment->day_first) ||
        (recipe->date_order == MONTH_FIRST && !moment->month_first))
        return FAIL(fault, NOWHERE, "'%.60s' is no %s date; correct --date-order", field,
                    DATE_ORDER_NAMES[recipe->date_order]);
    episodes->kind_known = true;
    episodes->kind = moment->kind;
    if (recipe->date_order == MONTH_FIRST)
        moment->value += (long double)moment->month_first_shift * SECONDS_A_DAY;
    if (recipe->date_order != DATE_ORDER_DEFAULT) {
        moment->month_first_shift = 0;
        return true;
    }
    note_first(&episodes->not_day_first, !moment->day_first, decoder, record->line);
    note_first(&episodes->not_month_first, !moment->month_first, decoder, record->line);
    note_first(&episodes->ambiguous, moment->month_first_shift, decoder, record->line);
    return true;
}

/* Only ever compared with those of a few rows of the same episode and time. */
static uint32_t hash_fields(const Record *record) {
    uint64_t hash = 0, word = 0;
    for (int column = 0; column < record->count; column++) {
        const char *at = record_field(record, column);
        size_t left = record->spans[column].length;
        if (left < sizeof word) {
            word = name_cache_pack(at, left);
        } else {
            for (; left > sizeof word; left -= sizeof word, at += sizeof word) {
                memcpy(&word, at, sizeof word);
                hash = hash_word(hash ^ word);
            }
            memcpy(&word, at + left - sizeof word, sizeof word);
        }
        hash = hash_word(hash ^ word) + left;
    }
    return (uint32_t)hash;
}

static void read_order(Episodes *episodes, RowDecoder *decoder, const Record *record,
                       EpisodeRow *row, bool needed) {
    Moment moment;
    Error fault;
    fault.message[0] = '\0';
    row->placeless = !read_moment(episodes, decoder, record, ROLE_ORDER, &moment, &fault);
    if (!row->placeless) {
        row->key = moment.value;
        row->month_first_shift = (short)moment.month_first_shift;
        row->zone_quarters = (signed char)(moment.zone_seconds / QUARTER_HOUR);
        if (needed && !recipe_has_length(decoder->file->spec.recipe))
            row->hash = hash_fields(record);
    } else if (needed && *fault.message) {
        row_decoder_refuse(decoder, "%s", fault.message);
    } else if (needed) {
        row_decoder_lacks(decoder, ROLE_ORDER);
    }
}

static Moment read_until(Episodes *episodes, RowDecoder *decoder, const Record *record,
                         const EpisodeRow *row) {
    Moment until;
    Error fault;
    fault.message[0] = '\0';
    if (!read_moment(episodes, decoder, record, ROLE_UNTIL, &until, &fault))
        until = (Moment){.value = NAN};
    if (*fault.message)
        row_decoder_refuse(decoder, "%s", fault.message);
    else if (!row->placeless && until.value < row->key && !until.month_first_shift &&
             !row->month_first_shift)
        row_decoder_refuse(
            decoder,
            "the row ends before it begins; check the roles order and until, mend the row");
    return until;
}

static void note_latest(Episodes *episodes, const EpisodeRow *row) {
    for (int month_first = 0; month_first < 2; month_first++) {
        long double key = row->key + month_first * row->month_first_shift * SECONDS_A_DAY;
        if (key > episodes->latest_keys[month_first])
            episodes->latest_keys[month_first] = key;
    }
}

static void keep_row(EpisodeCollector *collector, const RowDecoder *decoder, int episode,
                     EpisodeRow *row) {
    Episodes *episodes = collector->episodes;
    if (!episodes->rows.count) {
        episodes->first_file = row->file;
        episodes->latest_keys[false] = episodes->latest_keys[true] = -HUGE_VALL;
    }
    if (!row->placeless && recipe_has_length(decoder->file->spec.recipe))
        note_latest(episodes, row);
    collector->previous_episode = episode;
    packed_rows_add(&episodes->rows, episode, row);
}

void episode_collector_add(EpisodeCollector *collector, RowDecoder *decoder,
                           const TestedRow *tested, int episode, EpisodeRow *row,
                           bool order_needed) {
    Episodes *episodes = collector->episodes;
    const LogFormat *format = &decoder->file->format;
    const Record *record = &tested->fields;
    if (log_format_has(format, ROLE_TIME)) {
        row->key = (long double)row_decoder_step(decoder, record);
        row->placeless = row->key < 0;
    } else if (log_format_has(format, ROLE_ORDER)) {
        read_order(episodes, decoder, record, row, order_needed);
    }
    if (log_format_has(format, ROLE_UNTIL)) {
        while (episodes->untils.count < episodes->rows.count)
            ARRAY_PUSH(episodes->untils, (Moment){.value = NAN});
        ARRAY_PUSH(episodes->untils, read_until(episodes, decoder, record, row));
    }
    row->file = decoder->sink.file;
    row->line = record->line;
    row->lack = decoder->lack;
    row->bad = *decoder->bad;
    row->ends = row_holds(tested, TEST_ENDS);
    row->end_unsafe = row_holds(tested, TEST_END_UNSAFE);
    row->end_goal = row_holds(tested, TEST_END_GOAL);
    row->end_unknown = tested->unknown & (1U << TEST_END_UNSAFE | 1U << TEST_END_GOAL);
    keep_row(collector, decoder, episode, row);
}

void episode_collector_cut(EpisodeCollector *collector, const RowDecoder *decoder,
                           const Record *record) {
    const LogFormat *format = &decoder->file->format;
    EpisodeRow marker = {.line = record->line,
                         .file = decoder->sink.file,
                         .state = UNKNOWN,
                         .placeless = true,
                         .marker = true};
    int column = format->columns[ROLE_EPISODE], before = collector->previous_episode;
    int named = column != NO_COLUMN && column < MIN(record->count, format->table.own)
                    ? name_cache_find(&collector->ids.cache, record, column)
                    : UNKNOWN;
    if (log_format_has(format, ROLE_TIME))
        return; /* the gap in the steps shows where it belonged */
    if (named >= 0 && named != before)
        keep_row(collector, decoder, named, &marker);
    if (before >= 0)
        keep_row(collector, decoder, before, &marker);
}

void episode_collector_free(EpisodeCollector *collector) {
    name_column_free(&collector->ids);
}

void episodes_free(Episodes *episodes) {
    names_free(&episodes->ids);
    packed_rows_free(&episodes->rows);
    ARRAY_FREE(episodes->untils);
}
