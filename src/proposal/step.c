/* Proposes the length of a step, near the usual spacing of the rows, and a horizon. */
#include "safemap/logs/header_words.h"
#include "safemap/logs/spacing.h"
#include "safemap/proposal/survey.h"

#include <float.h>
#include <math.h>

/* The lengths that people choose. */
static const char *const USUAL_LENGTHS[] = {
    "1 ms",       "10 ms",    "100 ms",    "1 second",  "2 seconds",  "5 seconds",  "10 seconds",
    "30 seconds", "1 minute", "2 minutes", "5 minutes", "10 minutes", "15 minutes", "20 minutes",
    "30 minutes", "1 hour",   "2 hours",   "3 hours",   "4 hours",    "6 hours",    "8 hours",
    "12 hours",   "1 day",    "2 days",    "3 days",    "1 week",     "2 weeks",    "1 month",
    "3 months",   "6 months", "1 year",    "2 years",   "5 years",    "10 years"};

typedef struct {
    Survey *survey;
    int column;
    bool digits_are_dates;
    Doubles spans, lengths; /* of the episodes, in time and in rows */
    int repeats;            /* rows identical to the one before */
} Timing;

static long double time_at(const Timing *timing, int column, int row) {
    const Sample *table = &timing->survey->table;
    Moment moment;
    if (!timing->digits_are_dates)
        return sample_time(table, column, row);
    return moment_parse_as_time(sample_text(table, column, row), table->separator, &moment)
               ? moment.value
               : NAN;
}

/* 20301115, 203011 and the seconds since 1970. */
static bool holds_dates_as_digits(Survey *survey, int column) {
    const Names *texts = &survey->table.columns.items[column].texts;
    bool dates = sample_profile(&survey->table, column)->numbers > 0;
    for (int id = 0; dates && id < names_count(texts); id++) {
        Moment moment;
        size_t digits = strspn(names_at(texts, id), "0123456789");
        dates = digits >= 6 && digits != 7 && digits != 9 &&
                moment_parse_as_time(names_at(texts, id), survey->table.separator, &moment) &&
                (*names_at(texts, id) == '1' || *names_at(texts, id) == '2');
    }
    return dates;
}

static void measure_episode(Timing *timing, int first, MomentKind kind) {
    Survey *survey = timing->survey;
    int until = survey->roles[ROLE_UNTIL], last = first, rows = 0;
    for (int row = first; row != NO_ROW; row = survey->episodes.next[row], rows++) {
        if (timing->column != NO_COLUMN && (until != NO_COLUMN || row != first))
            spacing_add(&survey->spacing,
                        (double)(until != NO_COLUMN ? time_at(timing, until, row) -
                                                          time_at(timing, timing->column, row)
                                                    : time_at(timing, timing->column, row) -
                                                          time_at(timing, timing->column, last)),
                        kind);
        timing->repeats += row != first && survey->hashes.items[row] == survey->hashes.items[last];
        last = row;
    }
    double span =
        timing->column == NO_COLUMN
            ? 0
            : (double)(time_at(timing, until != NO_COLUMN ? until : timing->column, last) -
                       time_at(timing, timing->column, first));
    if (span > 0)
        ARRAY_PUSH(timing->spans, span);
    ARRAY_PUSH(timing->lengths, rows);
}

static Length usual_length(const Spacing *spacing, double gap) {
    Length best = {0}, length;
    if (spacing->in_numbers) {
        bool even = spacing->least == gap || spacing->most == gap;
        length_parse(number_exact(even ? strtod(spacing_text(spacing, gap).text, NULL)
                                       : survey_round_up(gap / 1.4))
                         .text,
                     &best);
        return best;
    }
    for (size_t i = 0; i < COUNT_OF(USUAL_LENGTHS); i++)
        if (length_parse(USUAL_LENGTHS[i], &length) &&
            (!i || fabs(log(length.size / gap)) < fabs(log(best.size / gap))))
            best = length;
    return best;
}

Length propose_next_length(const Length *length, int direction) {
    Length next = *length, usual;
    if (!length->unit) {
        length_parse(number_exact(survey_next_round(length->size, direction)).text, &next);
        return next;
    }
    for (size_t i = 0; i < COUNT_OF(USUAL_LENGTHS); i++)
        if (length_parse(USUAL_LENGTHS[direction > 0 ? i : COUNT_OF(USUAL_LENGTHS) - 1 - i],
                         &usual) &&
            COMPARE(usual.size, length->size) == direction)
            return usual;
    return next;
}

/* For nine episodes in ten. `uncounted` is the part of an extent that is no step. */
static void propose_horizon_for(Survey *survey, Doubles *extents, double step, double uncounted) {
    if (!extents->count)
        ARRAY_PUSH(*extents, 1);
    ARRAY_SORT(*extents, order_doubles);
    propose_horizon(survey, (extents->items[extents->count * 9 / 10] - uncounted) / step,
                    ARRAY_LAST(*extents) / step);
}

/* Returns the length of a step in force; a zeroed one if a step is a row. */
static Length propose_length(Timing *timing) {
    Survey *survey = timing->survey;
    const Spacing *spacing = &survey->spacing;
    double gap = spacing_median(spacing, DBL_MIN);
    if (gap > 0)
        survey->usual_step = usual_length(spacing, gap);
    if (recipe_has_length(survey->given) || !(gap > 0))
        return survey->given->every;
    if (survey->proposal->inputs.values[SETTING_EVERY]) /* it was given as none */
        return (Length){0};
    bool numbered = survey->roles[ROLE_TIME] != NO_COLUMN,
         spells = survey->roles[ROLE_UNTIL] != NO_COLUMN;
    /* Rows that are evenly numbered are steps as they are, and gaps among numbered steps are
     * losses. */
    if (!spells && spacing->in_numbers && (numbered ? gap == 1 : spacing->least == spacing->most))
        return (Length){0};
    Length length = survey->usual_step;
    const char *subject = spells ? "spells last" : "rows are apart by";
    char *reason = spacing->least == spacing->most
                       ? string_format("%s %s", subject, spacing_text(spacing, gap).text)
                       : string_format("%s %s to %s, median %s", subject,
                                       spacing_text(spacing, spacing->least).text,
                                       spacing_text(spacing, spacing->most).text,
                                       spacing_text(spacing, gap).text);
    if (!spells &&
        header_suggests(survey_header(survey, survey->roles[ROLE_STATE]), SUGGESTS_ACTIVITY)) {
        candidates_add(&survey->proposal->questions, SETTING_EVERY,
                       string_copy(length_text(&length, 1).text),
                       string_format("for steps of time, and not of events; %s", reason));
        length = (Length){0};
    } else {
        survey_propose(survey, SETTING_EVERY, string_copy(length_text(&length, 1).text), reason);
    }
    free(reason);
    if (length.size > 0 && !spells && spacing->most > 1.5 * gap)
        candidates_add(&survey->proposal->questions, SETTING_OBSERVED_UNTIL, string_copy("last"),
                       string_copy("if a row is written only when the state changes"));
    return length;
}

void propose_step(Survey *survey) {
    const int *roles = survey->roles;
    bool transitions =
        roles[ROLE_NEXT_STATE] != NO_COLUMN || survey->given->shape == SHAPE_TRANSITIONS;
    Role key = roles[ROLE_TIME] != NO_COLUMN ? ROLE_TIME : ROLE_ORDER;
    Timing timing = {survey, .column = transitions ? NO_COLUMN : roles[key]};
    MomentKind kind = MOMENT_NUMBER;
    if (timing.column != NO_COLUMN) {
        const ColumnProfile *profile = sample_profile(&survey->table, timing.column);
        timing.digits_are_dates = holds_dates_as_digits(survey, timing.column);
        kind = timing.digits_are_dates || 2 * profile->numbers < profile->filled ? MOMENT_DATE
                                                                                 : MOMENT_NUMBER;
    }
    if (roles[ROLE_UNTIL] != NO_COLUMN)
        sample_profile(&survey->table, roles[ROLE_UNTIL]);
    for (int row = 0; row < survey->episodes.rows; row++)
        if (survey->episodes.previous[row] == NO_ROW)
            measure_episode(&timing, row, kind);
    Length length = propose_length(&timing);
    if (timing.repeats && timing.column != NO_COLUMN && length.size == 0)
        survey_propose(survey, SETTING_DISTINCT, string_copy("true"),
                       "some rows are written twice");
    if (survey->episodes.episodes > 1 && length.size > 0)
        propose_horizon_for(survey, &timing.spans, length.size, 0);
    else if (survey->episodes.episodes > 1)
        propose_horizon_for(survey, &timing.lengths, 1, !transitions);
    ARRAY_FREE(timing.spans);
    ARRAY_FREE(timing.lengths);
}
