#include "safemap/analysis/drift.h"

#include "safemap/base/path.h"
#include "safemap/table/source.h"

#include <math.h>

/* The halves of a table with about one row for each transition differ completely. */
const char *drift_obstacle(const LogData *logs) {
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

void drift_plan(const System *system, LogOptions *options) {
    int files = system->logs.sources;
    const LogFile *first = &system->logs.files.items[0];
    options->parts = files == 1 ? 2 : MIN(files, MOST_PARTS);
    if (files != 1)
        return;
    options->split_line = (first->lines + first->layout.body_line + 1) / 2;
    /* Totals by step are seen to be totals only with their steps. */
    options->keep_steps = options->keep_steps || log_format_has(&first->format, ROLE_COUNT);
}

/* The parts of some logs, to be compared. */
typedef struct {
    const System *system;
    const Settings *settings;
    const Tally *tallies;
    int count;
    Translation ids;
    bool consecutive; /* two stretches of one series of rows */
} Division;

/* Rows that reached a followed log after the system was built may have names that it lacks. */
static void add_known(Tally *tally, const Tally *more, Translation ids) {
    for (size_t at = 0; at < more->amounts.count; at++) {
        Event event = tally_event(more, at);
        if (event.next >= 0 && ids.states[event.state] != NO_NAME &&
            ids.states[event.next] != NO_NAME &&
            (event.action == UNKNOWN || ids.actions[event.action] != NO_NAME))
            tally_add(tally, event, more->amounts.items[at]);
    }
}

/* Of one part, or of all the others. */
static void count_side(Counts *counts, const Division *division, int part, bool others) {
    Tally tally = {0};
    for (int i = 0; i < division->count; i++)
        if ((i != part) == others)
            add_known(&tally, &division->tallies[i], division->ids);
    counts_build(counts, &tally, &division->system->model, division->ids,
                 division->settings->dynamics == TIME_VARYING);
    tally_free(&tally);
}

/* Every cell has one row without an action, which pools its samples. */
static int cell_count(const Counts *counts) {
    int cells = 0;
    ARRAY_EACH (row, counts->rules.assignments)
        cells += row->action == NO_ACTION;
    return cells;
}

/* False if the part has no row to compare with the rest. */
static bool compare_part(const Division *division, int part, Findings *findings) {
    const System *system = division->system;
    Counts own, rest;
    count_side(&own, division, part, false);
    count_side(&rest, division, part, true);
    RowComparison comparison =
        row_comparison_begin(&system->model, (double)own.rules.assignments.count * division->count,
                             division->settings->beta);
    int shared_cells = 0;
    bool compared = false;
    ARRAY_EACH (row, own.rules.assignments) {
        const Choice *match =
            choices_find(schedule_at(&rest.schedule, row->steps.first, row->slot), row->action);
        shared_cells += match && row->action == NO_ACTION;
        if (!match || (row->action == NO_ACTION) == system->has_actions)
            continue;
        side_take_counts(&comparison.own, &own, row->row);
        side_take_counts(&comparison.other, &rest, match->row);
        row_comparison_run(&comparison, row, part, findings);
        compared = true;
    }
    /* Stretches that share only the cell through which the cut went are not early and late. */
    if (division->consecutive && shared_cells == 1 && cell_count(&own) > 1 && cell_count(&rest) > 1)
        compared = false;
    row_comparison_end(&comparison);
    counts_free(&own);
    counts_free(&rest);
    return compared;
}

static Drift compare_parts(const Division *division) {
    Drift drift = {0};
    bool compared = false;
    for (int part = 0; part < (division->count == 2 ? 1 : division->count); part++)
        compared = compare_part(division, part, &drift.findings) || compared;
    if (compared)
        return drift;
    drift_free(&drift);
    return drift_unavailable(
        division->consecutive
            ? "the log's halves hold different states or steps, as when it is sorted"
            : "each log holds different states, actions or steps");
}

static void name_parts(Drift *drift, const System *system, const LogOptions *options) {
    int files = system->logs.sources;
    if (files == 1) {
        strings_addf(&drift->part_names, "before line %ld", options->split_line);
        return;
    }
    ARRAY_EACH (file, system->logs.files)
        if (file->source * options->parts / files == (int)drift->part_names.count)
            strings_addf(&drift->part_names, "in %s%s", path_base(source_label(file->spec.pattern)),
                         files > options->parts ? " and the files next after it" : "");
}

static bool all_within(const Names *names, const Names *known) {
    ARRAY_EACH (name, names->list)
        if (names_find(known, *name) == NO_NAME)
            return false;
    return true;
}

Drift drift_between_parts(const System *system, const Settings *settings, const LogData *split,
                          const LogOptions *options) {
    if (!options->follow && (!all_within(&split->states, &system->logs.states) ||
                             !all_within(&split->actions, &system->logs.actions)))
        return drift_unavailable("the logs have gained names since they were read");
    const char *obstacle = drift_obstacle(split);
    if (obstacle)
        return drift_unavailable(obstacle);
    Division division = {system, settings, split->parts, options->parts,
                         .consecutive = split->sources == 1};
    system_translate(&system->model, split, &division.ids);
    Drift drift = compare_parts(&division);
    name_parts(&drift, system, options);
    free(division.ids.states);
    free(division.ids.actions);
    return drift;
}

Drift drift_while_following(const System *system, const Settings *settings) {
    const char *obstacle = drift_obstacle(&system->logs);
    if (obstacle)
        return drift_unavailable(obstacle);
    Tally stretches[2] = {system->logs.earlier};
    tally_merge(&stretches[1], &system->logs.tally);
    tally_subtract(&stretches[1], &system->logs.earlier);
    Drift drift = compare_parts(&(Division){system, settings, stretches, 2, system->ids, true});
    strings_addf(&drift.part_names, "in the earlier rows");
    tally_free(&stretches[1]);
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
