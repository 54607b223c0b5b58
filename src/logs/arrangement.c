#include "safemap/logs/arrangement.h"

#include "safemap/base/hash.h"

#include <assert.h>
#include <math.h>

static int order_forwards(const void *a, const void *b) {
    const EpisodeRow *left = a, *right = b;
    if (left->key != right->key)
        return COMPARE(left->key, right->key);
    return left->file != right->file ? COMPARE(left->file, right->file)
                                     : COMPARE(left->number, right->number);
}

static void shift_to_month_first(EpisodeRow *row) {
    row->key += (long double)row->month_first_shift * SECONDS_A_DAY;
}

static void read_row(const Arrangement *arrangement, const RowFinder *finder, size_t at,
                     EpisodeRow *row) {
    row_finder_read(finder, at, row);
    if (arrangement->month_first)
        shift_to_month_first(row);
}

static void borrow_key(EpisodeRow *row, const EpisodeRow *before) {
    row->key = before->key;
    row->month_first_shift = before->month_first_shift;
    row->zone_quarters = before->zone_quarters;
}

static bool keys_rise(const EpisodeRow *rows, size_t count) {
    for (size_t i = 1; i < count; i++)
        if (!(rows[i - 1].key < rows[i].key))
            return false;
    return true;
}

static void sort_rows(EpisodeRow *rows, size_t count) {
    bool sorted = true;
    for (size_t i = 1; sorted && i < count; i++)
        sorted = order_forwards(&rows[i - 1], &rows[i]) < 0;
    if (!sorted)
        memory_sort(rows, count, sizeof *rows, order_forwards);
}

enum { RISES = 1, FALLS = 2 };

/* Notes for each file which way its keys move. A key that starts again after an end does neither.
 */
static void note_directions(Arrangement *arrangement, RowFinder *finder, int id) {
    EpisodeRow before = {.placeless = true}, row;
    for (size_t at = 0, count = row_finder_choose(finder, id); at < count; at++) {
        read_row(arrangement, finder, at, &row);
        if (row.placeless)
            continue;
        if (!before.placeless && before.file == row.file && before.key != row.key &&
            !(before.ends && row.key < before.key))
            arrangement->directions[row.file] |= row.key > before.key ? RISES : FALLS;
        before = row;
    }
}

static unsigned char direction_of(Arrangement *arrangement, int file) {
    if (!arrangement->directions) {
        arrangement->directions = NEW(unsigned char, arrangement->sink.data->files.count);
        RowFinder finder = {.rows = &arrangement->source->rows};
        for (int id = 0; id < finder.rows->ids; id++)
            note_directions(arrangement, &finder, id);
        row_finder_free(&finder);
        for (size_t at = 0; at < arrangement->sink.data->files.count; at++)
            arrangement->shuffled |= arrangement->directions[at] == (RISES | FALLS);
    }
    return arrangement->directions[file];
}

bool arrangement_is_shuffled(Arrangement *arrangement) {
    direction_of(arrangement, 0);
    return arrangement->shuffled;
}

/* In a file that runs newest first, so do the rows of one time. */
static void reverse_ties(Arrangement *arrangement, EpisodeRow *rows, size_t count) {
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && rows[end].key == rows[first].key &&
               rows[end].file == rows[first].file)
            end++;
        for (size_t a = first, b = end - 1;
             a < b && direction_of(arrangement, rows[first].file) == FALLS; a++, b--) {
            EpisodeRow kept = rows[a];
            rows[a] = rows[b];
            rows[b] = kept;
        }
    }
}

/* Whether the keys, in file order, fall only where an episode has ended: they then start again in
   each, and sorting would mix the episodes. */
static bool keys_restart(const EpisodeRow *rows, size_t count, bool reset_rows) {
    bool any_end = false;
    for (size_t i = 1; i < count; i++) {
        bool after_end = rows[i - 1].ends || (reset_rows && i >= 2 && rows[i - 2].ends);
        if (rows[i].key < rows[i - 1].key && !after_end && !rows[i].placeless)
            return false;
        any_end = any_end || after_end;
    }
    return any_end;
}

/* Unpacks the id's rows in file order. Returns whether they are to be sorted. */
static bool unpack_id(Arrangement *arrangement, int id) {
    size_t count = row_finder_choose(&arrangement->finder, id);
    ARRAY_RESERVE(arrangement->rows, count);
    EpisodeRow *rows = arrangement->rows.items;
    arrangement->rows.count = count;
    for (size_t at = 0; at < count; at++) {
        read_row(arrangement, &arrangement->finder, at, &rows[at]);
        if (rows[at].placeless)
            borrow_key(&rows[at], at ? &rows[at - 1] : &(EpisodeRow){.key = -HUGE_VALL});
    }
    return !arrangement->recipe->ends_when ||
           !keys_restart(rows, count, arrangement->recipe->reset_rows);
}

static void split_at_ends(Arrangement *arrangement, int id) {
    const EpisodeRow *rows = arrangement->rows.items;
    size_t count = arrangement->rows.count;
    int ordinal = 0;
    arrangement->episodes.count = 0;
    for (size_t first = 0, at = 0; at < count; at++) {
        if (at + 1 < count && !rows[at].ends)
            continue;
        ARRAY_PUSH(arrangement->episodes, (Episode){rows + first, at + 1 - first, id, ordinal++});
        if (arrangement->recipe->reset_rows && at + 1 < count) {
            const EpisodeRow *reset = &rows[++at];
            LogSink sink = arrangement_sink(arrangement, reset);
            if (id >= arrangement->ids_reached && !reset->bad && !reset->marker)
                log_sink_set_aside(&sink, NO_SAMPLE_RESET, reset->line);
        }
        first = at + 1;
    }
    arrangement->ids_reached = MAX(arrangement->ids_reached, id + 1);
}

static void arrange_id(Arrangement *arrangement, int id) {
    if (unpack_id(arrangement, id) &&
        !keys_rise(arrangement->rows.items, arrangement->rows.count)) {
        sort_rows(arrangement->rows.items, arrangement->rows.count);
        if (arrangement->ordered)
            reverse_ties(arrangement, arrangement->rows.items, arrangement->rows.count);
    }
    split_at_ends(arrangement, id);
    arrangement->id = id;
}

const Episode *arrangement_next(Arrangement *arrangement, const Episode *episode) {
    if (episode && episode != &ARRAY_LAST(arrangement->episodes))
        return episode + 1;
    for (int id = episode ? episode->id + 1 : 0; id < arrangement->source->rows.ids; id++) {
        if (id != arrangement->id)
            arrange_id(arrangement, id);
        if (arrangement->episodes.count)
            return arrangement->episodes.items;
    }
    return NULL;
}

/* Whether reading the dates month first would put the unpacked rows in the same order. */
static bool readings_agree(Arrangement *arrangement) {
    EpisodeRow *rows = arrangement->rows.items;
    sort_rows(rows, arrangement->rows.count);
    ARRAY_EACH (row, arrangement->rows)
        shift_to_month_first(row);
    for (size_t i = 1; i < arrangement->rows.count; i++)
        if (order_forwards(&rows[i - 1], &rows[i]) > 0)
            return false;
    return true;
}

static bool refuse_ambiguous_dates(const Episodes *episodes, const char *effect, Error *error) {
    return FAIL(error, episodes->ambiguous,
                "day and month cannot be told apart in these dates, and it changes the %s; pass "
                "--date-order day-first or --date-order month-first",
                effect);
}

bool arrangement_build(Arrangement *arrangement, const Episodes *episodes, const LogSink *sink,
                       bool order_needed, Error *error) {
    assert(episodes->rows.count);
    *arrangement =
        (Arrangement){episodes, *sink, .month_first = episodes->not_day_first.file != NULL,
                      .finder = {.rows = &episodes->rows}, .id = UNKNOWN};
    arrangement->sink.file = episodes->first_file;
    LogFile *file = log_sink_file(&arrangement->sink);
    arrangement->recipe = file->spec.recipe;
    arrangement->format = &file->format;
    arrangement->timed = log_format_has(&file->format, ROLE_TIME);
    arrangement->ordered = log_format_has(&file->format, ROLE_ORDER);
    file->month_first = arrangement->month_first || arrangement->recipe->date_order == MONTH_FIRST;
    if (order_needed && episodes->not_day_first.file && episodes->not_month_first.file)
        return FAIL(error, episodes->not_day_first,
                    "this date has the month first, but that on line %ld has the day first; write "
                    "all as YYYY-MM-DD",
                    episodes->not_month_first.line);
    bool ambiguous = order_needed && episodes->ambiguous.file && !episodes->not_day_first.file &&
                     !episodes->not_month_first.file;
    if (ambiguous && (recipe_has_length(arrangement->recipe) || episodes->untils.count))
        return refuse_ambiguous_dates(episodes, "steps", error);
    for (int id = 0; ambiguous && id < episodes->rows.ids; id++)
        if (unpack_id(arrangement, id) && !readings_agree(arrangement))
            return refuse_ambiguous_dates(episodes, "order", error);
    return true;
}

long double arrangement_latest_key(const Arrangement *arrangement) {
    return arrangement->source->latest_keys[arrangement->month_first];
}

/* A followed log that can have more episodes may yet get them. */
static bool is_only_episode(const Arrangement *arrangement) {
    const LogData *data = arrangement->sink.data;
    bool may_get_more =
        arrangement->sink.options->follow &&
        (log_format_has(arrangement->format, ROLE_EPISODE) || arrangement->recipe->ends_when);
    if (arrangement->episodes.count > 1 ||
        arrangement->rows.count < arrangement->source->rows.count || may_get_more)
        return false;
    ARRAY_EACH (file, data->files)
        if (data->files.count > 1 && !file->spec.recipe->across_files)
            return false;
    return true;
}

void arrangement_begin_episode(const Arrangement *arrangement, const Episode *episode) {
    const Names *ids = &arrangement->source->ids;
    const char *name = episode->id < names_count(ids) ? names_at(ids, episode->id) : "";
    const EpisodeRow *first = &episode->rows[0];
    LogSink sink = arrangement_sink(arrangement, first);
    uint64_t hash = hash_bytes(name, strlen(name), (uint64_t)episode->ordinal);
    if (first->count == 1 && is_only_episode(arrangement))
        log_sink_begin_only_episode(&sink, hash, first->state, first->line);
    else
        log_sink_begin_episode(&sink, hash, first->state, first->count, first->line);
    for (size_t at = 1; sink.options->keep_order && at < episode->count; at++) {
        const EpisodeRow *row = &episode->rows[at];
        if (row->count != first->count && row->count != UNKNOWN && !row->bad && !row->marker &&
            first->count != UNKNOWN && !first->bad && !first->marker)
            trails_blame(&sink.data->trails, ORDER_UNEVEN_COUNTS, row->file, row->line);
    }
}

long double arrangement_time(const Arrangement *arrangement, const Moment *moment) {
    return moment->value +
           (arrangement->month_first ? (long double)moment->month_first_shift * SECONDS_A_DAY : 0);
}

Moment arrangement_until(const Arrangement *arrangement, const EpisodeRow *row) {
    const Episodes *episodes = arrangement->source;
    size_t at = row->number;
    if (at >= episodes->untils.count)
        return (Moment){.value = NAN};
    Moment until = episodes->untils.items[at];
    until.value = arrangement_time(arrangement, &until);
    return until;
}

void arrangement_free(Arrangement *arrangement) {
    row_finder_free(&arrangement->finder);
    free(arrangement->directions);
    ARRAY_FREE(arrangement->rows);
    ARRAY_FREE(arrangement->episodes);
}
