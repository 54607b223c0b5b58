/* A field holds a whole episode, such as a > b > c. */
#include "safemap/logs/shapes.h"
#include "safemap/table/items.h"

/* The earlier win, as the later also occur within names. */
static const char *const SEPARATORS[] = {"->", "=>", "→", ">", "|", ";", ",", "-", " ", NULL};

const char *shape_path_separator(const Layout *layout, int column) {
    size_t lists = 0;
    ARRAY_EACH (row, layout->sample)
        lists += items_count(slice_of(stored_record_field(row, column))) > 0 &&
                 !strstr(stored_record_field(row, column), ")-(") &&
                 !strchr(stored_record_field(row, column), '>');
    if (2 * lists > layout->sample.count)
        return "";
    for (const char *const *separator = SEPARATORS; *separator; separator++)
        ARRAY_EACH (row, layout->sample)
            if (strstr(stored_record_field(row, column), *separator))
                return *separator;
    return NULL;
}

static bool find_columns(RoleSearch *search) {
    static const char *const USUAL_HEADERS[] = {"path", "sequence", "trace", "variant", "journey"};
    LogFormat *format = search->format;
    if (!role_search_find(search, ROLE_STATE) || !role_search_find(search, ROLE_COUNT) ||
        !role_search_try(search, ROLE_EPISODE))
        return false;
    for (size_t i = 0; i < COUNT_OF(USUAL_HEADERS) && !log_format_has(format, ROLE_STATE); i++)
        format->columns[ROLE_STATE] =
            format->table.own == 1 ? 0 : headers_find(&search->layout->headers, USUAL_HEADERS[i]);
    if (!log_format_has(format, ROLE_STATE))
        return role_search_lacks(search, ROLE_STATE);
    const char *separator = search->recipe->path_separator;
    if (!separator)
        separator = shape_path_separator(search->layout, format->columns[ROLE_STATE]);
    return snprintf(format->path_separator, sizeof format->path_separator, "%s",
                    separator ? separator : ">") < (int)sizeof format->path_separator ||
           FAIL(search->error, recipe_place(search->recipe, SETTING_PATH_SEPARATOR),
                "path_separator is longer than %zu bytes; give just the sign between two states",
                sizeof format->path_separator - 1);
}

/* A minus that starts a number is its sign. */
static const char *part_end(const char *at, const char *separator) {
    const char *start = at + strspn(at, " ");
    bool signed_number = *separator == '-' && start[0] == '-' && is_digit(start[1]);
    const char *end = strstr(start + signed_number, separator);
    return end ? end : at + strlen(at);
}

static void split_path(RecordBuilder *parts, const char *path, const char *separator) {
    ItemCursor cursor;
    record_builder_clear(parts);
    if (!*separator && items_open(&cursor, slice_of(path))) {
        for (Slice item; parts->spans.count <= MAX_FIELD_ITEMS && items_next(&cursor, &item);)
            record_builder_add(parts, item.start, item.length);
        return;
    }
    for (const char *end = NULL; parts->spans.count <= MAX_FIELD_ITEMS && (!end || *end);
         path = end + (*end ? strlen(separator) : 0)) {
        end = *separator ? part_end(path, separator) : path + strlen(path);
        record_builder_add(parts, path, (size_t)(end - path));
    }
}

static void take_row(Intake *intake, const TestedRow *row) {
    RowDecoder *decoder = &intake->decoder;
    const LogFormat *format = &decoder->file->format;
    const char *path = record_field(&row->fields, format->columns[ROLE_STATE]);
    split_path(&intake->parts, path, format->path_separator);
    Record parts = record_builder_view(&intake->parts, row->fields.line);
    if (parts.count > MAX_FIELD_ITEMS)
        row_decoder_refuse(decoder,
                           "the path has more than the limit of %d states; give it a row for each",
                           MAX_FIELD_ITEMS);
    else if (strlen(path) != row->fields.spans[format->columns[ROLE_STATE]].length)
        row_decoder_refuse(decoder, "the path holds a NUL character; mend the row");
    else if (!decoder->file->spec.recipe->path_separator && strchr(path, '>') &&
             !strchr(format->path_separator, '>'))
        row_decoder_refuse(decoder, "this path has a >, which the first rows lack; say what parts "
                                    "the states with --path-separator");
    const Deriver *deriver = decoder->deriver;
    decoder->deriver = NULL; /* the parts are no columns */
    intake->states.count = 0;
    for (int part = 0; !*decoder->bad && part < parts.count; part++)
        ARRAY_PUSH(intake->states,
                   row_decoder_name(decoder, &decoder->states, &parts, part, ROLE_STATE));
    decoder->deriver = deriver;
    shape_count_sequence(intake, row, false);
}

const ShapeClass PATHS_SHAPE = {
    .roles = ROLE(STATE) | ROLE(EPISODE) | ROLE(COUNT),
    .keys = KEY(MISSING) | KEY(WHERE) | KEY(DISTINCT) | KEY(AT_END) | KEY(PATH_SEPARATOR),
    .step = "one move along a path",
    .numbers_steps = true,
    .find_columns = find_columns,
    .take_row = take_row,
};
