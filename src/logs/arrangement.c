#include "safemap/logs/arrangement.h"

#include "safemap/base/hash.h"

#include <assert.h>
#include <math.h>

static int order_forwards(const void *a, const void *b) {
    const Placed *left = a, *right = b;
    if (left->key != right->key)
        return COMPARE(left->key, right->key);
    return left->row->file != right->row->file ? COMPARE(left->row->file, right->row->file)
                                               : COMPARE(left->row, right->row);
}

static void set_keys(Placed *rows, size_t count, bool month_first) {
    for (size_t i = 0; i < count; i++)
        rows[i].key =
            rows[i].row->key +
            (month_first ? (long double)rows[i].row->month_first_shift * SECONDS_A_DAY : 0);
}

static void sort_rows(Placed *rows, size_t count) {
    bool sorted = true;
    for (size_t i = 1; sorted && i < count; i++)
        sorted = order_forwards(&rows[i - 1], &rows[i]) < 0;
    if (!sorted)
        memory_sort(rows, count, sizeof *rows, order_forwards);
}

/* Whether reading the dates month first would leave these sorted rows as they are. */
static bool readings_agree(const Placed *rows, size_t count) {
    Placed *other = memory_copy(rows, count, sizeof *rows);
    set_keys(other, count, true);
    sort_rows(other, count);
    bool agree = true;
    for (size_t i = 0; i < count; i++)
        agree = agree && other[i].row == rows[i].row;
    free(other);
    return agree;
}

enum { RISES = 1, FALLS = 2 };

/* Notes for each file which way its keys move. A key that starts again after an end does neither.
 */
static void note_directions(const Placed *rows, size_t count, unsigned char *directions) {
    const Placed *before = NULL;
    for (const Placed *at = rows; at < rows + count; at++) {
        if (at->row->placeless)
            continue;
        if (before && before->row->file == at->row->file && before->key != at->key &&
            !(before->row->ends && at->key < before->key))
            directions[at->row->file] |= at->key > before->key ? RISES : FALLS;
        before = at;
    }
}

/* In a file that runs newest first, so do the rows of one time. */
static void reverse_ties(Placed *rows, size_t count, const unsigned char *directions) {
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && rows[end].key == rows[first].key &&
               rows[end].row->file == rows[first].row->file)
            end++;
        for (size_t a = first, b = end - 1; directions[rows[first].row->file] == FALLS && a < b;
             a++, b--) {
            Placed kept = rows[a];
            rows[a] = rows[b];
            rows[b] = kept;
        }
    }
}

/* Whether the keys, in file order, fall only where an episode has ended: they then start again in
   each, and sorting would mix the episodes. */
static bool keys_restart(const Placed *rows, size_t count, bool reset_rows) {
    bool any_end = false;
    for (size_t i = 1; i < count; i++) {
        bool after_end = rows[i - 1].row->ends || (reset_rows && i >= 2 && rows[i - 2].row->ends);
        if (rows[i].key < rows[i - 1].key && !after_end && !rows[i].row->placeless)
            return false;
        any_end = any_end || after_end;
    }
    return any_end;
}

static void split_at_ends(Arrangement *arrangement, const Placed *rows, size_t count, int id) {
    int ordinal = 0;
    for (size_t first = 0, at = 0; at < count; at++) {
        if (at + 1 < count && !rows[at].row->ends)
            continue;
        ARRAY_PUSH(arrangement->episodes, (Episode){rows + first, at + 1 - first, id, ordinal++});
        if (arrangement->recipe->reset_rows && at + 1 < count) {
            const EpisodeRow *reset = rows[++at].row;
            LogSink sink = arrangement_sink(arrangement, reset);
            if (!reset->bad && !reset->marker)
                log_sink_set_aside(&sink, NO_SAMPLE_RESET, reset->line);
        }
        first = at + 1;
    }
}

/* A counting sort by id. Returns where each one's rows begin, and the last end. */
static size_t *group_by_id(const Episodes *episodes, Placed *placed) {
    size_t ids = episodes->latest_row.count, *starts = NEW(size_t, ids + 2);
    ARRAY_EACH (row, episodes->rows)
        starts[row->episode + 2]++;
    for (size_t id = 0; id < ids; id++)
        starts[id + 2] += starts[id + 1];
    ARRAY_EACH (row, episodes->rows)
        placed[starts[row->episode + 1]++].row = row;
    return starts;
}

static bool refuse_ambiguous_dates(const Episodes *episodes, const char *effect, Error *error) {
    return FAIL(error, episodes->ambiguous,
                "day and month cannot be told apart in these dates, and it changes the %s; pass "
                "--date-order day-first or --date-order month-first",
                effect);
}

static bool arrange_ids(Arrangement *arrangement, const size_t *starts, bool must_agree,
                        Error *error) {
    const Episodes *episodes = arrangement->source;
    LogData *data = arrangement->sink.data;
    unsigned char *directions = NEW(unsigned char, data->files.count);
    set_keys(arrangement->placed, episodes->rows.count, arrangement->month_first);
    for (size_t id = 0; arrangement->ordered && id < episodes->latest_row.count; id++)
        note_directions(arrangement->placed + starts[id], starts[id + 1] - starts[id], directions);
    for (size_t file = 0; file < data->files.count; file++)
        arrangement->shuffled = arrangement->shuffled || directions[file] == (RISES | FALLS);
    bool ok = true;
    for (size_t id = 0; ok && id < episodes->latest_row.count; id++) {
        Placed *rows = arrangement->placed + starts[id];
        size_t count = starts[id + 1] - starts[id];
        if (!arrangement->recipe->ends_when ||
            !keys_restart(rows, count, arrangement->recipe->reset_rows)) {
            sort_rows(rows, count);
            ok = !must_agree || readings_agree(rows, count) ||
                 refuse_ambiguous_dates(episodes, "order", error);
            if (arrangement->ordered)
                reverse_ties(rows, count, directions);
        }
        split_at_ends(arrangement, rows, count, (int)id);
    }
    free(directions);
    return ok;
}

bool arrangement_build(Arrangement *arrangement, const Episodes *episodes, const LogSink *sink,
                       bool order_needed, Error *error) {
    assert(episodes->rows.count);
    *arrangement =
        (Arrangement){episodes, *sink, .month_first = episodes->not_day_first.file != NULL};
    arrangement->sink.file = episodes->rows.items[0].file;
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
    arrangement->placed = NEW(Placed, episodes->rows.count);
    size_t *starts = group_by_id(episodes, arrangement->placed);
    bool ok = arrange_ids(arrangement, starts, ambiguous, error);
    free(starts);
    return ok;
}

LogSink arrangement_sink(const Arrangement *arrangement, const EpisodeRow *row) {
    return (LogSink){arrangement->sink.data, arrangement->sink.options, row->file};
}

/* A followed log that can have more episodes may yet get them. */
static bool is_only_episode(const Arrangement *arrangement) {
    const LogData *data = arrangement->sink.data;
    bool may_get_more =
        arrangement->sink.options->follow &&
        (log_format_has(arrangement->format, ROLE_EPISODE) || arrangement->recipe->ends_when);
    if (arrangement->episodes.count > 1 || may_get_more)
        return false;
    ARRAY_EACH (file, data->files)
        if (data->files.count > 1 && !file->spec.recipe->across_files)
            return false;
    return true;
}

void arrangement_begin_episode(const Arrangement *arrangement, const Episode *episode) {
    const Names *ids = &arrangement->source->ids;
    const char *name = episode->id < names_count(ids) ? names_at(ids, episode->id) : "";
    const EpisodeRow *first = episode->rows[0].row;
    LogSink sink = arrangement_sink(arrangement, first);
    uint64_t hash = hash_bytes(name, strlen(name), (uint64_t)episode->ordinal);
    if (first->count == 1 && is_only_episode(arrangement))
        log_sink_begin_only_episode(&sink, hash, first->state, first->line);
    else
        log_sink_begin_episode(&sink, hash, first->state, first->count, first->line);
    for (size_t at = 1; sink.options->keep_order && at < episode->count; at++) {
        const EpisodeRow *row = episode->rows[at].row;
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
    size_t at = (size_t)(row - episodes->rows.items);
    if (at >= episodes->untils.count)
        return (Moment){.value = NAN};
    Moment until = episodes->untils.items[at];
    until.value = arrangement_time(arrangement, &until);
    return until;
}

void arrangement_free(Arrangement *arrangement) {
    free(arrangement->placed);
    ARRAY_FREE(arrangement->episodes);
}
