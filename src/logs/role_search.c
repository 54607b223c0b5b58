#include "safemap/logs/role_search.h"

#include "safemap/logs/role_guess.h"
#include "safemap/table/matrix.h"
#include "safemap/table/moment.h"

#include <math.h>

bool role_search_misfit(RoleSearch *search, Setting setting, bool harmless, const char *format,
                        ...) {
    Text cause = {0};
    va_list arguments;
    va_start(arguments, format);
    text_addv(&cause, format, arguments);
    va_end(arguments);
    /* Files of format 1 may hold such settings, and must keep opening. */
    bool in_file = recipe_place(search->recipe, setting).line > 0;
    bool tolerated = recipe_is_plain(search->recipe) && (harmless || in_file);
    if (tolerated)
        ARRAY_PUSH(search->format->unused, text_release(&cause));
    else
        error_set(search->error, recipe_place(search->recipe, setting), "%s", text_string(&cause));
    ARRAY_FREE(cause);
    return tolerated;
}

static bool find_parts(RoleSearch *search, Role role, const Strings *names) {
    Columns *table = &search->format->table;
    ARRAY_EACH (name, *names) {
        int column = columns_find(table, search->layout, *name);
        if (column == NO_COLUMN) {
            char *absence = columns_explain_absence(table, *name, search->place.file);
            error_set(search->error, recipe_place(search->recipe, SETTING_COLUMN),
                      "for the role %s, %s", ROLE_NAMES[role], absence);
            free(absence);
            return false;
        }
        ARRAY_PUSH(search->parts[role], column);
    }
    bool joins = role == ROLE_STATE || role == ROLE_NEXT_STATE || role == ROLE_ACTION ||
                 role == ROLE_EPISODE;
    return joins || names->count == 1 ||
           FAIL(search->error, recipe_place(search->recipe, SETTING_COLUMN),
                "the %s takes one column; only state, next_state, action and episode may have "
                "several",
                ROLE_NAMES[role]);
}

bool role_search_find(RoleSearch *search, Role role) {
    const Strings *headers = &search->layout->headers;
    const char *choice = search->recipe->columns.header[role];
    int *column = &search->format->columns[role], index = 0;
    Strings names = {0};
    if (role_is_chosen(search->recipe, role) && headers_find(headers, choice) == NO_COLUMN)
        role_choice_parts(choice, &names);
    bool ok = true;
    search->parts[role].count = 0;
    if (names.count > 1 || (names.count && header_item(names.items[0], &index))) {
        ok = find_parts(search, role, &names);
        *column = ok ? search->parts[role].items[0] : NO_COLUMN;
    } else {
        ok = role_find(headers, &search->recipe->columns, role, column, search->place,
                       search->error);
        if (*column != NO_COLUMN)
            ARRAY_PUSH(search->parts[role], *column);
    }
    strings_free(&names);
    return ok;
}

static void switch_off(RoleSearch *search, Role role) {
    search->format->columns[role] = NO_COLUMN;
    search->parts[role].count = 0;
}

static bool has_other_role(const RoleSearch *search, Role role) {
    for (Role other = 0; other < LOG_ROLES; other++)
        if (other != role && search->format->columns[other] == search->format->columns[role])
            return true;
    return false;
}

bool role_search_try(RoleSearch *search, Role role) {
    bool found = role_search_find(search, role);
    if (!found || (!role_is_chosen(search->recipe, role) && has_other_role(search, role)))
        switch_off(search, role);
    if (found || !role_is_chosen(search->recipe, role))
        return true;
    Error cause = *search->error;
    bool tolerated = role_search_misfit(search, SETTING_COLUMN, false,
                                        "there is no column '%.80s' for the role %s; correct it",
                                        search->recipe->columns.header[role], ROLE_NAMES[role]);
    *search->error = cause;
    return tolerated;
}

/* Where the state is some items of a list, a next state that is such a list gives the same ones. */
static bool mirror_items(RoleSearch *search) {
    Columns *table = &search->format->table;
    Ints *next = &search->parts[ROLE_NEXT_STATE];
    int list = next->items[0], origin = columns_origin(table, search->parts[ROLE_STATE].items[0]);
    ARRAY_EACH (part, search->parts[ROLE_STATE])
        if (*part < table->own || columns_derived(table, *part)->sources.items[0] != origin)
            return false;
    next->count = 0;
    ARRAY_EACH (part, search->parts[ROLE_STATE])
        ARRAY_PUSH(*next, columns_add_item(table, list, columns_derived(table, *part)->index));
    search->format->columns[ROLE_NEXT_STATE] = next->items[0];
    return true;
}

bool role_search_states(RoleSearch *search, bool with_next) {
    const Ints *state = &search->parts[ROLE_STATE], *next = &search->parts[ROLE_NEXT_STATE];
    if (!role_search_find(search, ROLE_STATE) ||
        (with_next && !role_search_find(search, ROLE_NEXT_STATE)))
        return false;
    if (!state->count || !next->count ||
        (!role_is_chosen(search->recipe, ROLE_NEXT_STATE) && mirror_items(search)))
        return true;
    return state->count == next->count ||
           FAIL(search->error, recipe_place(search->recipe, SETTING_COLUMN),
                "the state has %zu part%s but the next state, from '%.80s', has %zu; give "
                "next_state the "
                "same parts in the same order, or none",
                state->count, plural((double)state->count),
                log_format_header(search->format, ROLE_NEXT_STATE), next->count);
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

bool role_search_timing(RoleSearch *search, bool order_needed) {
    LogFormat *format = search->format;
    const Recipe *recipe = search->recipe;
    bool has_length = recipe_has_length(recipe);
    if (!role_search_find(search, ROLE_TIME))
        return false;
    int time = format->columns[ROLE_TIME];
    if (time != NO_COLUMN && !has_length && !holds_fractions_or_dates(search->layout, time)) {
        bool ok = !role_is_chosen(recipe, ROLE_ORDER) ||
                  (role_search_try(search, ROLE_ORDER) &&
                   role_search_misfit(search, SETTING_COLUMN, true,
                                      "the order is not used, as '%.80s' numbers the steps; switch "
                                      "that off with --column time=none",
                                      log_format_header(format, ROLE_TIME)));
        switch_off(search, ROLE_ORDER);
        return ok;
    }
    switch_off(search, ROLE_TIME);
    format->time_became_order = time != NO_COLUMN && !has_length;
    if (!(order_needed ? role_search_find : role_search_try)(search, ROLE_ORDER))
        return false;
    if (time == NO_COLUMN || role_is_off(&recipe->columns, ROLE_ORDER))
        return true;
    if (!log_format_has(format, ROLE_ORDER) ||
        (has_length && role_is_chosen(recipe, ROLE_TIME) && !role_is_chosen(recipe, ROLE_ORDER))) {
        search->parts[ROLE_ORDER].count = 0;
        ARRAY_PUSH(search->parts[ROLE_ORDER], format->columns[ROLE_ORDER] = time);
        return true;
    }
    const char *order = log_format_header(format, ROLE_ORDER);
    format->time_became_order = format->time_became_order && !order_needed;
    /* A date beside a time of day orders nothing unless the two are joined. */
    return !order_needed || recipe->columns.header[ROLE_ORDER] || headers_match(order, "order") ||
           !holds_fractions_or_dates(search->layout, time) ||
           FAIL(search->error, search->place,
                "both '%.80s' and '%.80s' could give the order; choose with --column order=HEADER, "
                "or join them into one column",
                order, format->table.headers.items[time]);
}

bool role_search_cut(RoleSearch *search, int *column, const Bins *bins) {
    Columns *table = &search->format->table;
    bool any_value = false;
    if (!columns_hold_numbers(table, search->layout, &search->recipe->missing, *column,
                              &any_value) &&
        any_value)
        return FAIL(search->error, recipe_place(search->recipe, SETTING_BINS),
                    "'%.80s' in %s holds mostly text, which has no bins; choose a column of "
                    "numbers, or an item such as %.80s[0]",
                    table->headers.items[*column], search->place.file,
                    table->headers.items[*column]);
    *column = columns_add_bins(table, *column, bins);
    return true;
}

static bool cut_parts(RoleSearch *search, const Bins *bins) {
    Ints *parts = search->parts;
    int column = columns_find(&search->format->table, search->layout, bins->header);
    bool used = false, ok = true;
    for (size_t i = 0; i < parts[ROLE_STATE].count; i++)
        if (parts[ROLE_STATE].items[i] == column) {
            used = true;
            ok = ok && role_search_cut(search, &parts[ROLE_STATE].items[i], bins) &&
                 (!parts[ROLE_NEXT_STATE].count ||
                  role_search_cut(search, &parts[ROLE_NEXT_STATE].items[i], bins));
        }
    ARRAY_EACH (part, parts[ROLE_ACTION])
        if (*part == column) {
            used = true;
            ok = ok && role_search_cut(search, part, bins);
        }
    if (used)
        return ok;
    char *absence =
        columns_explain_absence(&search->format->table, bins->header, search->place.file);
    if (column != NO_COLUMN)
        string_replace(&absence, string_format("'%.80s' is no part of the state or the action; "
                                               "make it one with --column state=%.80s",
                                               bins->header, bins->header));
    error_set(search->error, recipe_place(search->recipe, SETTING_BINS), "%s", absence);
    free(absence);
    return false;
}

bool role_search_finish(RoleSearch *search) {
    LogFormat *format = search->format;
    for (size_t i = 0; !format->step_columns.count && i < search->recipe->bins.count; i++)
        if (!cut_parts(search, &search->recipe->bins.items[i]))
            return false;
    for (Role role = 0; role < LOG_ROLES; role++)
        if (search->parts[role].count)
            format->columns[role] = columns_add_join(&format->table, &search->parts[role]);
    for (Role role = 0; role < LOG_ROLES; role++)
        for (Role other = 0; other < role; other++)
            if (log_format_has(format, role) && format->columns[role] == format->columns[other])
                return FAIL(search->error, search->place,
                            "'%.80s' is both the %s and the %s; give each role a column of its own",
                            log_format_header(format, role), ROLE_NAMES[other], ROLE_NAMES[role]);
    return true;
}

bool role_search_refuse_probabilities(RoleSearch *search) {
    const RoleChoices *choices = &search->recipe->columns;
    if (log_format_has(search->format, ROLE_COUNT) || role_is_off(choices, ROLE_COUNT))
        return true;
    unsigned roles = roles_recognised(&search->layout->headers, choices),
             interval = 1U << ROLE_LOWER | 1U << ROLE_UPPER;
    if (!(roles & 1U << ROLE_PROBABILITY) && (roles & interval) != interval)
        return true;
    return FAIL(search->error, search->place,
                "this is a table of probabilities, not a log; name it under `transitions` in a "
                "model, or pass --column count=none if each row is one observed step");
}

bool role_search_lacks(RoleSearch *search, Role role) {
    const Layout *layout = search->layout;
    MatrixKind matrix = matrix_kind_of(layout);
    if (matrix == MATRIX_OF_COUNTS)
        return FAIL(search->error, search->place,
                    "this looks like a matrix of counts; pass --shape matrix");
    if (matrix == MATRIX_OF_PROBABILITIES)
        return FAIL(search->error, search->place,
                    "this looks like a matrix of probabilities, not a log; name it under "
                    "`transitions` in a model, as `safemap init` does");
    int guessed[LOG_ROLES];
    for (Role other = 0; other < LOG_ROLES; other++)
        guessed[other] = columns_origin(&search->format->table, search->format->columns[other]);
    role_guess_from_layout(guessed, layout);
    char *list = headers_list(&layout->headers);
    const char *example =
        guessed[role] == NO_COLUMN ? "HEADER" : layout->headers.items[guessed[role]];
    if (role == ROLE_STATE)
        error_set(
            search->error, search->place,
            "no column holds the state; choose one with --column state=%.80s, or let `safemap "
            "init` propose how to read the file. The columns are: %s",
            example, list);
    else
        error_set(search->error, search->place,
                  "with no next_state column rows are paired by episode, but no column holds it; "
                  "choose one with --column episode=%.80s, or pass --column episode=none if the "
                  "file is one episode. The columns are: %s",
                  example, list);
    free(list);
    return false;
}
