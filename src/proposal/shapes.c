/* Recognises the shapes that have no row for each step: matrices, paths and wide files. */
#include "safemap/logs/shapes.h"

#include "safemap/logs/header_words.h"
#include "safemap/logs/role_guess.h"
#include "safemap/proposal/survey.h"
#include "safemap/table/items.h"
#include "safemap/table/matrix.h"
#include "safemap/table/table.h"

#include <ctype.h>
#include <math.h>

static void list_absorbing_states(Survey *survey, const Layout *layout) {
    Matrix matrix;
    Error impossible;          /* it was found to be one */
    StoredRecords lines = {0}; /* borrowed */
    ARRAY_EACH (row, layout->sample)
        if (stored_record_filled(row))
            ARRAY_PUSH(lines, *row);
    matrix_find(&matrix, &lines, layout->separator, NULL, &impossible);
    for (size_t to = 0; to < matrix.to.count; to++) {
        int from = strings_find(&matrix.from, matrix.to.items[to]);
        if (from < 0 ||
            matrix_number(&matrix, (size_t)from, to) == matrix_probability_scale(&matrix))
            candidates_add(&survey->proposal->failures, SETTING_UNSAFE,
                           candidate_state(matrix.to.items[to]), string_copy("never left"));
    }
    matrix_free(&matrix);
    ARRAY_FREE(lines);
}

bool propose_matrix(Survey *survey, const char *path) {
    Layout layout = {0};
    Error reported_later;
    TableHints hints = {.encoding = survey->given->encoding, .headerless = true};
    bool open = survey->given->shape == SHAPE_DEFAULT && !recipe_has(survey->given, SETTING_COLUMN);
    MatrixKind kind = open && table_peek(path, hints, &layout, &reported_later)
                          ? matrix_kind_of(&layout)
                          : NOT_A_MATRIX;
    survey->proposal->is_model = kind == MATRIX_OF_PROBABILITIES;
    if (kind == MATRIX_OF_PROBABILITIES)
        list_absorbing_states(survey, &layout);
    if (kind == MATRIX_OF_COUNTS)
        survey_propose(survey, SETTING_SHAPE, string_copy(SHAPE_NAMES[SHAPE_MATRIX]),
                       "counts, from a line's state to a column's");
    layout_free(&layout);
    return kind != NOT_A_MATRIX || survey->given->shape == SHAPE_MATRIX;
}

static void ask_how_episodes_end(Survey *survey) {
    candidates_add(&survey->proposal->failures, SETTING_AT_END, string_copy("unsafe"),
                   string_copy("if each episode ends in a failure that is not written; or goal"));
}

static void split_parts(const char *path, const char *separator, Strings *parts) {
    ItemCursor cursor;
    if (*separator)
        strings_split(parts, path, separator[strlen(separator) - 1]);
    else if (items_open(&cursor, slice_of(path)))
        for (Slice item; items_next(&cursor, &item);)
            ARRAY_PUSH(*parts, string_slice(item.start, item.length));
}

/* Paths differ in length, and are made of few names. Returns the length of a long one, or 0. */
static int path_length(Survey *survey, int column) {
    static const char *const WORDS[] = {"path",    "seq",     "trace", "variant",
                                        "journey", "traject", NULL};
    const ColumnProfile *profile = sample_profile(&survey->table, column);
    const char *separator = shape_path_separator(&survey->layout, column);
    bool named = string_contains_any(survey_header(survey, column), WORDS);
    if (!separator || profile->dates || profile->times_of_day ||
        2 * profile->numbers > profile->filled || (!named && *separator == ' '))
        return 0;
    Names names = {0};
    Ints lengths = {0};
    ARRAY_EACH (path, survey->table.columns.items[column].texts.list) {
        Strings parts = {0};
        split_parts(*path, separator, &parts);
        ARRAY_EACH (part, parts)
            names_add(&names, *part);
        ARRAY_PUSH(lengths, (int)parts.count);
        strings_free(&parts);
    }
    if (!lengths.count)
        return 0;
    ARRAY_SORT(lengths, order_ints);
    bool plain_sign = named || strchr(separator, '>'),
         varies = lengths.items[0] < ARRAY_LAST(lengths);
    bool paths = ARRAY_LAST(lengths) > 2 - plain_sign &&
                 (plain_sign || (varies && 2 * names_count(&names) <= profile->distinct));
    int length = paths ? lengths.items[lengths.count * 9 / 10] : 0;
    names_free(&names);
    ARRAY_FREE(lengths);
    return length;
}

static bool may_hold_counts(Survey *survey, int column) {
    static const char *const WORDS[] = {"count", "total",       "freq", "num",
                                        "cases", "conversions", "null", NULL};
    const ColumnProfile *profile = sample_profile(&survey->table, column);
    return profile->wholes == sample_rows(&survey->table) && survey_is_free(survey, column) &&
           string_contains_any(survey_header(survey, column), WORDS) &&
           !header_suggests(survey_header(survey, column), SUGGESTS_ID);
}

static int find_role(const Survey *survey, Role role) {
    int column = NO_COLUMN;
    Error ambiguous;
    role_find(&survey->layout.headers, &survey->given->columns, role, &column, NOWHERE, &ambiguous);
    return column < sample_width(&survey->table) ? column : NO_COLUMN;
}

bool propose_paths(Survey *survey) {
    int chosen = find_role(survey, ROLE_STATE), column = NO_COLUMN, length = 0;
    bool given = survey->given->shape == SHAPE_PATHS;
    for (int i = 0; !length && i < sample_width(&survey->table); i++)
        if ((chosen == NO_COLUMN || chosen == i) && (length = path_length(survey, i)))
            column = i;
    if (!given && (!length || find_role(survey, ROLE_NEXT_STATE) != NO_COLUMN))
        return false;
    survey_propose(survey, SETTING_SHAPE, string_copy(SHAPE_NAMES[SHAPE_PATHS]),
                   "a field holds a whole episode");
    if (column != NO_COLUMN)
        survey_propose_role(survey, ROLE_STATE, survey_header(survey, column));
    Strings *more = &survey->proposal->more_counts;
    bool counted =
        survey->given->columns.header[ROLE_COUNT] || find_role(survey, ROLE_COUNT) != NO_COLUMN;
    for (int i = 0, found = 0; !counted && i < sample_width(&survey->table); i++) {
        if (!may_hold_counts(survey, i))
            continue;
        if (found++)
            ARRAY_PUSH(*more, string_copy(survey_header(survey, i)));
        else
            survey_propose_role(survey, ROLE_COUNT, survey_header(survey, i));
    }
    ask_how_episodes_end(survey);
    propose_horizon(survey, length, HUGE_VAL);
    return true;
}

/* The kinds of a header's characters: Jul.93 and Aug.94 are both a.9. */
static bool headers_alike(const char *a, const char *b) {
    while (*a && *b) {
        int (*kind)(int) = isalpha((unsigned char)*a) ? isalpha : isdigit;
        if (!kind((unsigned char)*a) && *a++ != *b++)
            return false;
        if (!kind((unsigned char)*a) != !kind((unsigned char)*b))
            return false;
        while (kind((unsigned char)*a))
            a++;
        while (kind((unsigned char)*b))
            b++;
    }
    return !*a && !*b;
}

/* Whether the two columns could be neighbouring steps. */
static bool continues(Survey *survey, int left, int right) {
    Sample *table = &survey->table;
    const ColumnProfile *profile = sample_profile(table, right);
    if (!headers_alike(survey_header(survey, left), survey_header(survey, right)) ||
        role_guess_is_continuous(table, left) || role_guess_is_continuous(table, right))
        return false;
    int shared = 0;
    for (int id = 0; id < sample_distinct(table, right); id++) {
        const SampleValue *value = &table->columns.items[right].values.items[id];
        if (value->value.kind != VALUE_MISSING &&
            names_find(&table->columns.items[left].texts,
                       names_at(&table->columns.items[right].texts, id)) != NO_NAME)
            shared += value->rows;
    }
    bool numbered = survey->layout.header_kind != HEADER_NONE &&
                    strpbrk(survey_header(survey, right), "0123456789");
    return shared >= (numbered ? 0.1 : 0.5) * profile->filled;
}

/* The longest run of such columns, best with numbers in their headers. */
static void find_run(Survey *survey, int *best_first, int *best_last) {
    double best = 0;
    for (int first = 0, last = 0; first < sample_width(&survey->table); first = ++last) {
        while (last + 1 < sample_width(&survey->table) && continues(survey, last, last + 1))
            last++;
        double score =
            (last - first) * (strpbrk(survey_header(survey, first), "0123456789") ? 10 : 1);
        if (score > best) {
            best = score;
            *best_first = first;
            *best_last = last;
        }
    }
}

/* A log with a row for each step has a state, or episodes of several rows. */
static bool has_row_for_each_step(Survey *survey, int steps) {
    int roles[LOG_ROLES];
    for (Role role = 0; role < LOG_ROLES; role++)
        roles[role] = find_role(survey, role);
    if (survey->given->columns.header[ROLE_STATE] || roles[ROLE_STATE] != NO_COLUMN)
        return true;
    if (steps + 1 >= sample_width(&survey->table))
        return false;
    role_guess(roles, &survey->table);
    return roles[ROLE_EPISODE] != NO_COLUMN &&
           (roles[ROLE_ORDER] != NO_COLUMN || roles[ROLE_TIME] != NO_COLUMN) &&
           3 * sample_distinct(&survey->table, roles[ROLE_EPISODE]) <=
               2 * sample_rows(&survey->table);
}

bool propose_wide(Survey *survey) {
    int first = 0, last = 0;
    bool given = survey->given->shape == SHAPE_WIDE || recipe_has(survey->given, SETTING_STEPS);
    find_run(survey, &first, &last);
    bool numbered = survey->layout.header_kind != HEADER_NONE &&
                    strpbrk(survey_header(survey, first), "0123456789");
    int steps = last - first + 1;
    if (!given &&
        (steps < (numbered ? 2 : 3) || (!numbered && 2 * steps <= sample_width(&survey->table)) ||
         has_row_for_each_step(survey, steps)))
        return false;
    survey_propose(survey, SETTING_SHAPE, string_copy(SHAPE_NAMES[SHAPE_WIDE]),
                   "a row holds a whole episode");
    if (last > first) {
        Text range = {0};
        text_add(&range, "{from: ");
        yaml_add_scalar(&range, survey_header(survey, first));
        text_add(&range, ", to: ");
        yaml_add_scalar(&range, survey_header(survey, last));
        text_add(&range, "}");
        survey_propose(survey, SETTING_STEPS, text_release(&range),
                       "swap them if time runs the other way");
        propose_missing_codes(survey, first, last);
        propose_horizon(survey, steps - 1, steps - 1);
    }
    return true;
}
