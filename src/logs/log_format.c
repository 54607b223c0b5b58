#include "safemap/logs/log_format.h"

#include "safemap/base/names.h"
#include "safemap/table/fields.h"
#include "safemap/table/moment.h"

#include <math.h>

static bool find_role(LogFormat *format, const Layout *layout, const LogSpec *spec, Role role,
                      Place place, Error *error) {
    return role_find(&layout->headers, &spec->columns, role, &format->columns[role], place, error);
}

static bool holds_fractions_or_dates(const Layout *layout, int column) {
    ARRAY_EACH (row, layout->sample) {
        Moment moment;
        if (moment_parse(stored_record_field(row, column), layout->separator, &moment) &&
            (moment.kind != MOMENT_NUMBER || moment.value != floorl(moment.value)))
            return true;
    }
    return false;
}

static bool refuse_probabilities(const LogFormat *format, const Layout *layout, const LogSpec *spec,
                                 Place place, Error *error) {
    if (log_format_has(format, ROLE_COUNT) || role_is_off(&spec->columns, ROLE_COUNT))
        return true;
    unsigned roles = roles_recognised(&layout->headers, &spec->columns),
             interval = 1U << ROLE_LOWER | 1U << ROLE_UPPER;
    if (!(roles & 1U << ROLE_PROBABILITY) && (roles & interval) != interval)
        return true;
    return FAIL(error, place,
                "this is a table of probabilities, not a log; name it under `transitions` in a "
                "model, or pass --column count=none if each row is one observed step");
}

static bool refuse_missing(const LogFormat *format, const Layout *layout, Role role, Place place,
                           Error *error) {
    int proposed[LOG_ROLES];
    memcpy(proposed, format->columns, sizeof proposed);
    log_format_propose(proposed, layout);
    char *list = headers_list(&layout->headers);
    const char *example =
        proposed[role] == NO_COLUMN ? "HEADER" : layout->headers.items[proposed[role]];
    if (role == ROLE_STATE)
        error_set(error, place,
                  "no column holds the state; choose one with --column state=%.80s, or pass "
                  "--shape wide. The columns are: %s",
                  example, list);
    else
        error_set(error, place,
                  "with no next_state column rows are paired by episode, but no column holds it; "
                  "choose one with --column episode=%.80s, or pass --column episode=none if the "
                  "file is one episode. The columns are: %s",
                  example, list);
    free(list);
    return false;
}

/* Steps may well be headed 1, 2, 3 where the states are numbers too, but not 1, 1, 2. */
static bool heads_with_state(const LogFormat *format, const Layout *layout) {
    Names headers = {0};
    bool suspect = false;
    ARRAY_EACH (column, format->step_columns)
        suspect = suspect || (*layout->headers.items[*column] &&
                              !names_add_new(&headers, layout->headers.items[*column]));
    int first = format->step_columns.items[0], second = format->step_columns.items[1];
    ARRAY_EACH (row, layout->sample) /* a row that repeats both headers is a joined file's header */
        suspect = suspect ||
                  (!is_digit(*layout->headers.items[first]) &&
                   string_equal(stored_record_field(row, first), layout->headers.items[first]) &&
                   !string_equal(stored_record_field(row, second), layout->headers.items[second]));
    names_free(&headers);
    return suspect;
}

static bool find_wide(LogFormat *format, const Layout *layout, const LogSpec *spec, Place place,
                      Error *error) {
    if (!find_role(format, layout, spec, ROLE_EPISODE, place, error))
        return false;
    for (int column = 0; column < (int)layout->headers.count; column++)
        if (column != format->columns[ROLE_EPISODE] &&
            !(header_is_index(layout->headers.items[column]) && !format->step_columns.count))
            ARRAY_PUSH(format->step_columns, column);
    if (format->step_columns.count >= 2 && heads_with_state(format, layout))
        return FAIL(
            error, place,
            "the first line holds states, not the names of columns; add a header such as t0,t1,t2");
    return format->step_columns.count >= 2 ||
           FAIL(error, place,
                "the wide shape needs a column for each step, at least two; check the separator "
                "and the shape");
}

static bool find_pairing(LogFormat *format, const Layout *layout, const LogSpec *spec, Place place,
                         Error *error) {
    if (!find_role(format, layout, spec, ROLE_EPISODE, place, error))
        return false;
    if (!log_format_has(format, ROLE_EPISODE) && !role_is_off(&spec->columns, ROLE_EPISODE))
        return refuse_missing(format, layout, ROLE_EPISODE, place, error);
    return true;
}

static bool find_timing(LogFormat *format, const Layout *layout, const LogSpec *spec, Place place,
                        Error *error) {
    int *columns = format->columns, moved = NO_COLUMN;
    if (!find_role(format, layout, spec, ROLE_TIME, place, error))
        return false;
    format->time_became_order =
        log_format_has(format, ROLE_TIME) && holds_fractions_or_dates(layout, columns[ROLE_TIME]);
    if (format->time_became_order) {
        moved = columns[ROLE_TIME];
        columns[ROLE_TIME] = NO_COLUMN;
    }
    if (format->shape != SHAPE_EPISODES || log_format_has(format, ROLE_TIME))
        return true;
    if (!find_role(format, layout, spec, ROLE_ORDER, place, error))
        return false;
    if (moved == NO_COLUMN || role_is_off(&spec->columns, ROLE_ORDER))
        return true;
    if (!log_format_has(format, ROLE_ORDER))
        columns[ROLE_ORDER] = moved;
    const char *order = layout->headers.items[columns[ROLE_ORDER]];
    format->time_became_order = columns[ROLE_ORDER] == moved;
    /* A date beside a time of day orders nothing unless the two are joined. */
    return format->time_became_order || spec->columns.header[ROLE_ORDER] ||
           headers_match(order, "order") ||
           FAIL(error, place,
                "both '%.80s' and '%.80s' could give the order; choose with --column order=HEADER, "
                "or join them into one column",
                order, layout->headers.items[moved]);
}

static bool check_distinct(const LogFormat *format, const Layout *layout, Place place,
                           Error *error) {
    for (Role role = 0; role < LOG_ROLES; role++)
        for (Role other = 0; other < role; other++)
            if (log_format_has(format, role) && format->columns[role] == format->columns[other])
                return FAIL(error, place,
                            "'%.80s' is both the %s and the %s; give each role a column of its own",
                            layout->headers.items[format->columns[role]], ROLE_NAMES[other],
                            ROLE_NAMES[role]);
    return true;
}

bool log_format_find(LogFormat *format, const Layout *layout, const LogSpec *spec, const char *file,
                     Error *error) {
    Place place = {file, layout->header_line};
    *format = (LogFormat){.shape = spec->shape};
    for (Role role = 0; role < LOG_ROLES; role++)
        format->columns[role] = NO_COLUMN;
    if (spec->shape == SHAPE_WIDE)
        return find_wide(format, layout, spec, place, error);
    if (!find_role(format, layout, spec, ROLE_STATE, place, error) ||
        (spec->shape != SHAPE_EPISODES &&
         !find_role(format, layout, spec, ROLE_NEXT_STATE, place, error)))
        return false;
    format->shape = log_format_has(format, ROLE_NEXT_STATE) ? SHAPE_TRANSITIONS : SHAPE_EPISODES;
    if (!find_role(format, layout, spec, ROLE_ACTION, place, error) ||
        !find_role(format, layout, spec, ROLE_COUNT, place, error) ||
        !find_timing(format, layout, spec, place, error) ||
        !refuse_probabilities(format, layout, spec, place, error))
        return false;
    if (!log_format_has(format, ROLE_STATE))
        return refuse_missing(format, layout, ROLE_STATE, place, error);
    if (spec->shape == SHAPE_TRANSITIONS && format->shape != SHAPE_TRANSITIONS)
        return FAIL(error, place,
                    "the transitions shape needs a next_state column; choose one with --column "
                    "next_state=HEADER");
    return (format->shape == SHAPE_TRANSITIONS ||
            find_pairing(format, layout, spec, place, error)) &&
           check_distinct(format, layout, place, error);
}

void log_format_ignored(const LogFormat *format, const Layout *layout, Strings *headers) {
    for (int column = 0; format->shape != SHAPE_WIDE && column < (int)layout->headers.count;
         column++) {
        bool read = header_is_index(layout->headers.items[column]);
        for (Role role = 0; role < LOG_ROLES; role++)
            read = read || format->columns[role] == column;
        if (!read)
            ARRAY_PUSH(*headers, string_copy(layout->headers.items[column]));
    }
}

void log_format_describe(const LogFormat *format, const Layout *layout, Text *description) {
    text_add(description, SHAPE_NAMES[format->shape]);
    const char *separator = "; ";
    for (Role role = 0; role < LOG_ROLES; role++)
        if (log_format_has(format, role)) {
            const char *header = layout->headers.items[format->columns[role]];
            text_addf(description, "%s%s=%s", separator, ROLE_NAMES[role], header);
            separator = ", ";
        }
    Strings ignored = {0};
    log_format_ignored(format, layout, &ignored);
    char *list = headers_list(&ignored);
    text_addf(description, "%s%s", *list ? "; not read: " : "", list);
    free(list);
    strings_free(&ignored);
    if (format->shape == SHAPE_WIDE)
        text_addf(description, "%ssteps=%s to %s", separator,
                  layout->headers.items[format->step_columns.items[0]],
                  layout->headers.items[ARRAY_LAST(format->step_columns)]);
}

void log_format_free(LogFormat *format) {
    ARRAY_FREE(format->step_columns);
}
