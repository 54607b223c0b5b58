#include "safemap/logs/log_format.h"

#include "safemap/logs/role_search.h"
#include "safemap/logs/shapes.h"

/* Those that every shape reads. */
static const uint64_t COMMON_KEYS = KEY(COLUMN) | KEY(SHAPE) | KEY(HEADER) | KEY(ENCODING);

static bool choose_shape(RoleSearch *search) {
    const Recipe *recipe = search->recipe;
    Shape *shape = &search->format->shape;
    *shape = recipe->shape == SHAPE_DEFAULT && recipe_has(recipe, SETTING_STEPS) ? SHAPE_WIDE
                                                                                 : recipe->shape;
    if (*shape != SHAPE_DEFAULT)
        return true;
    if (!role_search_find(search, ROLE_STATE) || !role_search_find(search, ROLE_NEXT_STATE))
        return false;
    *shape = log_format_has(search->format, ROLE_NEXT_STATE) ? SHAPE_TRANSITIONS : SHAPE_EPISODES;
    return true;
}

/* Whether the key is given, and says more than its absence would. */
static bool says_something(const Recipe *recipe, Setting setting) {
    char *value = recipe_get(recipe, setting);
    const char *const *words = SETTING_TABLE[setting].words;
    bool usual =
        !value || (words && setting != SETTING_DATE_ORDER && string_equal(value, words[0]));
    free(value);
    return !usual;
}

static bool check_keys(RoleSearch *search) {
    const Recipe *recipe = search->recipe;
    const LogFormat *format = search->format;
    const ShapeClass *shape = shape_class(format->shape);
    const char *name = SHAPE_NAMES[format->shape], *file = search->place.file;
    const char *remedy =
        format->shape == SHAPE_TRANSITIONS
            ? "leave it out, or pair the rows themselves with --column next_state=none"
            : "leave it out, or choose another shape";
    bool ok = true;
    for (Setting setting = KEYED_SETTINGS; ok && setting < SETTINGS; setting++)
        if (!((shape->keys | COMMON_KEYS) >> setting & 1) && says_something(recipe, setting))
            ok = role_search_misfit(search, setting, true,
                                    "%s does not apply to %s, whose shape is %s; %s",
                                    SETTING_TABLE[setting].key, file, name, remedy);
    for (Role role = 0; ok && role < LOG_ROLES; role++)
        if (!(shape->roles >> role & 1) && role_is_chosen(recipe, role))
            ok = role_search_misfit(search, SETTING_COLUMN, false,
                                    "the role %s does not apply to %s, whose shape is %s; leave "
                                    "'%.80s' out, or choose another shape",
                                    ROLE_NAMES[role], file, name, recipe->columns.header[role]);
    return ok;
}

static bool check_needs(RoleSearch *search) {
    const Recipe *recipe = search->recipe;
    const LogFormat *format = search->format;
    uint64_t keys = shape_class(format->shape)->keys;
    bool ordered = log_format_has(format, ROLE_ORDER);
    const struct {
        Setting setting;
        bool unmet;
        const char *need;
    } needs[] = {
        {SETTING_RESET_ROWS, recipe->reset_rows && !recipe->ends_when,
         "`ends_when`, to say where episodes end; add that"},
        {SETTING_OBSERVED_UNTIL, recipe->observed_until && !recipe_has_length(recipe),
         "`every`, the length of a step; add that"},
        {SETTING_EVERY, recipe_has_length(recipe) && !ordered,
         "the rows' times; choose their column with --column order=HEADER"},
        {SETTING_ACTION_AT, recipe->action_on_arrival && !log_format_has(format, ROLE_ACTION),
         "actions; choose their column with --column action=HEADER"},
        {SETTING_FIRST_STEP, recipe->first_step && !log_format_has(format, ROLE_TIME),
         "a column that numbers the steps; choose it with --column time=HEADER"},
        {SETTING_DATE_ORDER, recipe->date_order != DATE_ORDER_DEFAULT && !ordered,
         "a column of dates that orders the rows; choose it with --column order=HEADER"},
    };
    for (size_t i = 0; i < COUNT_OF(needs); i++)
        if (needs[i].unmet && keys >> needs[i].setting & 1 &&
            !role_search_misfit(search, needs[i].setting, true, "in %s, %s needs %s",
                                search->place.file, SETTING_TABLE[needs[i].setting].key,
                                needs[i].need))
            return false;
    return true;
}

bool log_format_find(LogFormat *format, const Layout *layout, const Recipe *recipe,
                     const char *file, Error *error) {
    RoleSearch search = {format, layout, recipe, {file, layout->header_line}, .error = error};
    *format = (LogFormat){.holds_counts = layout_holds_counts(layout)};
    columns_init(&format->table, layout);
    for (Role role = 0; role < LOG_ROLES; role++)
        format->columns[role] = NO_COLUMN;
    bool ok = choose_shape(&search) && check_keys(&search) &&
              shape_class(format->shape)->find_columns(&search) && role_search_finish(&search) &&
              check_needs(&search);
    for (Role role = 0; role < LOG_ROLES; role++)
        ARRAY_FREE(search.parts[role]);
    return ok;
}

static bool is_read(const LogFormat *format, int column) {
    bool read = header_is_index(format->table.headers.items[column]);
    for (Role role = 0; role < LOG_ROLES; role++)
        read = read || columns_draw_on(&format->table, format->columns[role], column);
    ARRAY_EACH (tested, format->tested)
        read = read || columns_draw_on(&format->table, *tested, column);
    return read;
}

void log_format_unread(const LogFormat *format, Ints *columns) {
    for (int column = 0; log_format_has(format, ROLE_STATE) && column < format->table.own; column++)
        if (!is_read(format, column))
            ARRAY_PUSH(*columns, column);
}

bool log_format_has_episodes(const LogFormat *format, const Recipe *recipe) {
    if (format->shape != SHAPE_TRANSITIONS)
        return shape_class(format->shape)->numbers_steps;
    return log_format_has(format, ROLE_EPISODE) || role_is_off(&recipe->columns, ROLE_EPISODE) ||
           recipe->ends_when;
}

void log_format_describe(const LogFormat *format, Text *description) {
    char *const *headers = format->table.headers.items;
    text_add(description, SHAPE_NAMES[format->shape]);
    const char *separator = "; ";
    for (Role role = 0; role < LOG_ROLES; role++)
        if (log_format_has(format, role)) {
            text_addf(description, "%s%s=%s", separator, ROLE_NAMES[role],
                      log_format_header(format, role));
            separator = ", ";
        }
    Ints unread = {0};
    Strings borrowed = {0};
    log_format_unread(format, &unread);
    ARRAY_EACH (column, unread)
        ARRAY_PUSH(borrowed, headers[*column]);
    char *list = headers_list(&borrowed);
    text_addf(description, "%s%s", *list ? "; not read: " : "", list);
    free(list);
    ARRAY_FREE(borrowed);
    ARRAY_FREE(unread);
    if (format->step_columns.count)
        text_addf(description, "%ssteps=%s to %s", separator,
                  headers[format->step_columns.items[0]],
                  headers[ARRAY_LAST(format->step_columns)]);
}

void log_format_copy(LogFormat *copy, const LogFormat *format) {
    *copy = *format;
    columns_copy(&copy->table, &format->table);
    ARRAY_COPY(copy->step_columns, format->step_columns);
    ARRAY_COPY(copy->tested, format->tested);
    copy->unused = (Strings){0};
    strings_append(&copy->unused, &format->unused);
}

void log_format_free(LogFormat *format) {
    columns_free(&format->table);
    ARRAY_FREE(format->step_columns);
    ARRAY_FREE(format->tested);
    strings_free(&format->unused);
}
