#include "safemap/words/time_unit.h"

#include <math.h>
#include <stdio.h>

static const Length ONE_STEP = {.amount = 1, .unit = "step"};

/* Of rows that are evenly spaced in time, if that is exactly what people would call it. */
static Length row_length(const Spacing *spacing) {
    Length length;
    bool even = spacing_is_known(spacing) && spacing->in_seconds && spacing->least == spacing->most;
    return even && length_parse(duration_text(spacing->least).text, &length) &&
                   fabs(length.size - spacing->least) <= 1e-9 * spacing->least
               ? length
               : ONE_STEP;
}

static TimeUnit unit_of_file(const LogFile *file, const Spacing *spacing) {
    const Recipe *recipe = file->spec.recipe;
    if (!recipe_has_length(recipe))
        return (TimeUnit){row_length(spacing), ""};
    return (TimeUnit){recipe->every,
                      recipe->every.unit ? "" : log_format_header(&file->format, ROLE_ORDER)};
}

TimeUnit time_unit_of(const System *system, const Settings *settings) {
    TimeUnit steps = {ONE_STEP, ""}, common = steps;
    bool first = true;
    ARRAY_EACH (file, system->logs.files) {
        if (settings->source != FROM_LOGS || !file->encoding)
            continue;
        TimeUnit own = unit_of_file(file, &system->logs.spacing);
        if (!first &&
            (common.length.size != own.length.size || !string_equal(common.column, own.column)))
            return steps;
        common = own;
        first = false;
    }
    return common;
}

bool time_unit_counts_down(const TimeUnit *unit, const Settings *settings) {
    return !settings->unbounded && unit->length.unit != ONE_STEP.unit;
}

TimeText time_unit_span(const TimeUnit *unit, int steps) {
    TimeText span;
    Digits amount = length_text(&unit->length, steps);
    if (unit->length.unit)
        snprintf(span.text, sizeof span.text, "%s", amount.text);
    else
        snprintf(span.text, sizeof span.text, "%s unit%s of %.80s", amount.text,
                 plural(unit->length.amount * steps), unit->column);
    return span;
}

TimeText time_unit_name(const TimeUnit *unit) {
    TimeText name;
    snprintf(name.text, sizeof name.text, "%.80s%s",
             unit->length.unit ? unit->length.unit : unit->column, unit->length.unit ? "s" : "");
    return name;
}
