#include "safemap/analysis/drift.h"

#include "safemap/analysis/division.h"
#include "safemap/base/path.h"
#include "safemap/table/source.h"

#include <math.h>

enum { FEWEST_RECENT_LINES = 16 };

/* The halves of a table with about one row for each transition differ completely. */
static const char *totals_obstacle(const LogData *logs) {
    if (logs->sources != 1)
        return NULL;
    const LogFormat *format = &logs->files.items[0].format;
    bool counted = log_format_has(format, ROLE_COUNT),
         row_is_episode = format->shape == SHAPE_PATHS || format->shape == SHAPE_WIDE;
    if (format->shape == SHAPE_MATRIX || (counted && row_is_episode))
        return "the log holds only totals, which are in no order of time";
    if (!counted || recipe_has_length(logs->files.items[0].spec.recipe))
        return NULL;
    int64_t rows = 0, transitions = 0;
    for (size_t at = 0; at < logs->tally.amounts.count; at++)
        if (tally_event(&logs->tally, at).next >= 0) {
            rows += logs->tally.amounts.items[at].rows;
            transitions++;
        }
    return 2 * rows < 3 * transitions ? "the log holds only totals, one row for each transition"
                                      : NULL;
}

const char *drift_obstacle(const LogData *logs) {
    ARRAY_EACH (file, logs->files)
        if (file->restarts)
            return "a log was rotated or truncated, and its earlier rows cannot be read again";
    return totals_obstacle(logs);
}

bool drift_needs_steps(const LogData *logs) {
    if (logs->sources != 1 || !log_format_has(&logs->files.items[0].format, ROLE_COUNT))
        return false;
    const LogFile *file = &logs->files.items[0];
    return !recipe_has_length(file->spec.recipe) &&
           (log_format_has(&file->format, ROLE_TIME) || file->format.shape == SHAPE_EPISODES);
}

/* Whether the sides are the early and the late rows of one series. They are not if they share only
   the cell through which the cut went. */
static bool are_early_and_late(Overlap overlap) {
    return overlap.shared_rows &&
           !(overlap.shared_cells == 1 && overlap.own_cells > 1 && overlap.other_cells > 1);
}

/* Compares the division's own side, which holds the early rows, with the rest. */
static void compare_early_rows(const Division *division, Drift *drift) {
    Overlap overlap = division_overlap(division, NULL);
    if (are_early_and_late(overlap))
        division_compare(division, NULL, 2.0 * overlap.own_rows, 0, &drift->findings);
    else
        drift->failure =
            string_copy("the log's halves hold different states or steps, as when it is sorted");
}

static const LogFile *last_file_of(const LogData *logs, int part) {
    const LogFile *file = logs->files.items;
    while (log_parts_of_source(logs, file->source) != part ||
           !log_parts_is_last_source(logs, file->source))
        file++;
    return file;
}

/* How many lines the last half of the file's rows take after 1 halving, the last quarter after 2,
   and so on. */
static long lines_after(const LogFile *file, int halvings) {
    return (MAX(file->lines - file->layout.body_line, -1) + (1L << halvings)) >> halvings;
}

/* The line on which those begin, or a little earlier. */
static long cut_after(const LogData *logs, int part, int halvings) {
    const LogFile *file = last_file_of(logs, part);
    long line = file->lines + 1 - lines_after(file, halvings);
    const LogPart *samples = &logs->parts.list.items[part];
    return stretches_cut(samples->last.list.count ? &samples->last : &samples->cut_short, line,
                         file->lines);
}

static long cut_between_halves(const LogData *logs) {
    return logs->parts.middle_line ? logs->parts.middle_line : cut_after(logs, 0, 1);
}

bool drift_halves_are_rough(const LogData *logs) {
    return logs->sources == 1 && logs->parts.list.count && !drift_obstacle(logs) &&
           cut_between_halves(logs) != log_parts_middle_line(logs);
}

static void compare_halves(Division *division, Drift *drift) {
    const LogData *logs = division->whole->logs;
    const LogParts *parts = &logs->parts;
    long cut = cut_between_halves(logs);
    strings_addf(&drift->part_names, "before line %ld", cut);
    if (parts->middle_line) {
        division_take_lines(division, &parts->second_half, 0, LONG_MAX);
    } else {
        division_take_lines(division, &parts->list.items[0].last, cut, LONG_MAX);
        division_take_lines(division, &parts->list.items[0].cut_short, cut, LONG_MAX);
    }
    division_swap_sides(division);
    compare_early_rows(division, drift);
}

static const char *name_of(const LogFile *file) {
    return path_base(source_label(file->spec.pattern));
}

static void compare_files(Division *division, Drift *drift) {
    const LogData *logs = division->whole->logs;
    int parts = (int)logs->parts.list.count;
    bool compared = false;
    ARRAY_EACH (file, logs->files)
        if (log_parts_of_source(logs, file->source) == (int)drift->part_names.count)
            strings_addf(&drift->part_names, "in %s%s", name_of(file),
                         logs->sources > parts ? " and the files next after it" : "");
    for (int part = 0; part < (parts == 2 ? 1 : parts); part++) {
        division_clear(division);
        division_take_lines(division, &logs->parts.list.items[part].others, 0, LONG_MAX);
        division_take_lines(division, &logs->parts.list.items[part].last, 0, LONG_MAX);
        division_take_lines(division, &logs->parts.list.items[part].cut_short, 0, LONG_MAX);
        Overlap overlap = division_overlap(division, NULL);
        division_compare(division, NULL, (double)overlap.own_rows * parts, part, &drift->findings);
        compared = compared || overlap.shared_rows;
    }
    if (!compared)
        drift->failure = string_copy("each log holds different states, actions or steps");
}

/* A few lines of totals are no sample, as the totals that belong with them may be on other lines.
 */
static int most_halvings(const LogFile *file) {
    int halvings = 0;
    if (file->format.shape == SHAPE_MATRIX || log_format_has(&file->format, ROLE_COUNT))
        return 0;
    while (lines_after(file, halvings + 1) >= FEWEST_RECENT_LINES)
        halvings++;
    return halvings;
}

/* Compares the last rows of each part with all other rows. The comparisons of halves or files are
   wrong with a chance below β/2, and these share the other half of β. */
typedef struct {
    const LogData *logs;
    Division recent, cut_short;
    Division of_file;   /* the samples of the file that is being cut, if there are several */
    double comparisons; /* of a row, each of which gets β over this number */
    Drift *drift;
} RecentLook;

/* Takes over the name. */
static void compare_recent(RecentLook *look, const Division *recent, char *name) {
    Findings found = {0};
    Strings *names = &look->drift->part_names;
    division_compare(recent, &look->cut_short, look->comparisons, (int)names->count, &found);
    ARRAY_PUSH(*names, name);
    ARRAY_EACH (finding, found)
        findings_add_if_greatest_of_row(&look->drift->findings, *finding);
    ARRAY_FREE(found);
}

/* `in_order` if the file's halves are early and late. If not it may be sorted, and then a cut may
   part the outcomes of one row, but never of two. */
static void compare_ends(RecentLook *look, int part, bool in_order) {
    const LogData *logs = look->logs;
    const LogFile *file = last_file_of(logs, part);
    bool alone = logs->sources == 1;
    int fewest_halvings = alone ? 2 : 1; /* its halves have been compared */
    long end = LONG_MAX;
    division_clear(&look->recent);
    for (int halvings = most_halvings(file); halvings >= fewest_halvings; halvings--) {
        long cut = cut_after(logs, part, halvings);
        division_take_lines(&look->recent, &logs->parts.list.items[part].last, cut, end);
        end = cut;
        if (in_order ||
            division_overlap(&look->recent, alone ? NULL : &look->of_file).shared_rows > 1)
            compare_recent(look, &look->recent,
                           alone ? string_format("from line %ld", cut)
                                 : string_format("in %s from line %ld", name_of(file), cut));
    }
}

static void compare_last_file(RecentLook *look, int part) {
    const LogPart *samples = &look->logs->parts.list.items[part];
    division_clear(&look->of_file);
    division_take_lines(&look->of_file, &samples->last, 0, LONG_MAX);
    if (samples->others.list.count)
        compare_recent(look, &look->of_file,
                       string_format("in %s", name_of(last_file_of(look->logs, part))));
    division_clear(&look->recent);
    division_take_lines(&look->recent, &samples->last, cut_after(look->logs, part, 1), LONG_MAX);
    compare_ends(look, part, are_early_and_late(division_overlap(&look->recent, &look->of_file)));
}

static void add_recent_drift(const CountedLogs *whole, Drift *drift) {
    const LogData *logs = whole->logs;
    int parts = (int)logs->parts.list.count;
    RecentLook look = {logs, .drift = drift};
    division_begin(&look.recent, whole);
    division_begin(&look.cut_short, whole);
    division_begin(&look.of_file, whole);
    for (int part = 0; part < parts; part++) {
        int cuts = most_halvings(last_file_of(logs, part)) + 1;
        look.comparisons += 2.0 * cuts * (double)whole->counts->rules.assignments.count;
        division_take_lines(&look.cut_short, &logs->parts.list.items[part].cut_short, 0, LONG_MAX);
    }
    if (logs->sources == 1)
        compare_ends(&look, 0, !drift->failure);
    else
        for (int part = 0; part < parts; part++)
            compare_last_file(&look, part);
    if (drift->findings.count)
        string_replace(&drift->failure, NULL);
    division_end(&look.recent);
    division_end(&look.cut_short);
    division_end(&look.of_file);
}

static Drift compare_parts(const CountedLogs *whole) {
    const char *obstacle = drift_obstacle(whole->logs);
    if (obstacle)
        return drift_unavailable(obstacle);
    Drift drift = {.between_files = whole->logs->sources > 1};
    Division division;
    division_begin(&division, whole);
    (whole->logs->sources == 1 ? compare_halves : compare_files)(&division, &drift);
    division_end(&division);
    add_recent_drift(whole, &drift);
    return drift;
}

static CountedLogs logs_of(const System *system, const Settings *settings) {
    return (CountedLogs){system, &system->logs, system_counts(system, settings->dynamics),
                         system->ids, settings->beta};
}

Drift drift_between_parts(const System *system, const Settings *settings) {
    CountedLogs whole = logs_of(system, settings);
    return compare_parts(&whole);
}

static bool all_within(const Names *names, const Names *known) {
    ARRAY_EACH (name, names->list)
        if (names_find(known, *name) == NO_NAME)
            return false;
    return true;
}

/* Rows that reached a followed log after the system was built may have names that it lacks. */
static void count_known(Counts *counts, const CountedLogs *whole, bool by_step) {
    const Tally *all = &whole->logs->tally;
    Translation ids = whole->ids;
    Tally known = {0};
    for (size_t at = 0; at < all->amounts.count; at++) {
        Event event = tally_event(all, at);
        if (event.next >= 0 && ids.states[event.state] != NO_NAME &&
            ids.states[event.next] != NO_NAME &&
            (event.action == UNKNOWN || ids.actions[event.action] != NO_NAME))
            tally_add(&known, event, all->amounts.items[at]);
    }
    counts_build(counts, &known, &whole->system->model, ids, by_step);
    tally_free(&known);
}

Drift drift_in_second_reading(const System *system, const Settings *settings, const LogData *logs,
                              bool following) {
    if (!following && (!all_within(&logs->states, &system->logs.states) ||
                       !all_within(&logs->actions, &system->logs.actions)))
        return drift_unavailable("the logs have gained names since they were read");
    Counts counts;
    CountedLogs whole = {system, logs, &counts, .beta = settings->beta};
    system_translate(&system->model, logs, &whole.ids);
    count_known(&counts, &whole, settings->dynamics == TIME_VARYING);
    Drift drift = compare_parts(&whole);
    counts_free(&counts);
    free(whole.ids.states);
    free(whole.ids.actions);
    return drift;
}

Drift drift_while_following(const System *system, const Settings *settings) {
    const char *obstacle = totals_obstacle(&system->logs);
    if (obstacle)
        return drift_unavailable(obstacle);
    const Tally *earlier = &system->logs.earlier;
    CountedLogs whole = logs_of(system, settings);
    Drift drift = {0};
    Division division;
    division_begin(&division, &whole);
    for (size_t at = 0; at < earlier->amounts.count; at++)
        division_take(&division, tally_event(earlier, at), earlier->amounts.items[at].samples);
    strings_addf(&drift.part_names, "in the earlier rows");
    compare_early_rows(&division, &drift);
    division_end(&division);
    return drift;
}

Drift drift_unavailable(const char *reason) {
    return (Drift){.failure = string_copy(reason)};
}

double drift_least(const Drift *drift) {
    if (drift->failure)
        return NAN;
    return drift->findings.count ? drift->findings.items[0].excess : 0;
}

void drift_keep_greater(Drift *kept, Drift *other) {
    if (!other->failure && (kept->failure || drift_least(other) > drift_least(kept))) {
        Drift weaker = *kept;
        *kept = *other;
        *other = weaker;
    }
    drift_free(other);
}

void drift_free(Drift *drift) {
    ARRAY_FREE(drift->findings);
    strings_free(&drift->part_names);
    string_replace(&drift->failure, NULL);
}
