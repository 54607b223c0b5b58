#include "safemap/table/matrix.h"

#include "safemap/base/max_sizes.h"
#include "safemap/base/names.h"
#include "safemap/base/number.h"
#include "safemap/table/fields.h"

#include <math.h>

/* Besides its cells, a matrix may have titles, names, totals, and a separator after each line. */
enum { MOST_OTHER_LINES = 100, MOST_OTHER_FIELDS = 3 };

static bool refuse_size(Place place, Error *error) {
    return FAIL(error, place,
                "a matrix may have %d states at most; write a row for each transition instead",
                MAX_MATRIX_STATES);
}

bool matrix_collect(StoredRecords *records, const Record *record, const char *file, Error *error) {
    if (records->count > MAX_MATRIX_STATES + MOST_OTHER_LINES ||
        record->count > MAX_MATRIX_STATES + MOST_OTHER_FIELDS)
        return refuse_size((Place){file, record->line}, error);
    if (!record_is_blank(record))
        stored_records_add(records, record);
    return true;
}

static double cell_number(const char *cell) {
    if (is_digit(cell[0]) && !cell[1]) /* as most cells of a large matrix are */
        return cell[0] - '0';
    char *text = field_name(cell, ',', NULL);
    double number = 0;
    if (*text && !string_equal(text, "-") &&
        !number_parse_share(field_number(text, ';').text, &number))
        number = NAN;
    free(text);
    return number;
}

double matrix_number(const Matrix *matrix, size_t from, size_t to) {
    return cell_number(matrix_cell(matrix, from, to));
}

/* A spreadsheet fills a title's line up with empty fields. */
static bool is_title(const StoredRecord *line) {
    return line->fields.count == 1 ||
           (stored_record_filled(line) == 1 && isnan(cell_number(line->fields.items[0])));
}

/* Whether every line ends with a separator. In a bare square, that is a column of zeros. */
static bool has_closed_lines(const StoredRecord *lines, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (*ARRAY_LAST(lines[i].fields))
            return false;
    return count && (count != lines->fields.count || isnan(cell_number(lines->fields.items[0])));
}

static bool has_first_column(const StoredRecord *lines, size_t count, size_t width) {
    const char *corner = lines[0].fields.items[0];
    if (lines[0].fields.count + 1 == lines[count - 1].fields.count || header_is_index(corner))
        return true;
    for (size_t i = 1; i < count; i++)
        if (isnan(cell_number(lines[i].fields.items[0])))
            return true;
    return count != width + 1 && isnan(cell_number(corner));
}

static bool is_total(const char *name) {
    return headers_match(name, "total") || headers_match(name, "sum") || headers_match(name, "all");
}

static void drop_last(Strings *names) {
    free(names->items[--names->count]);
}

static void drop_totals(Matrix *matrix) {
    bool totals = matrix->to.count > 2 && is_total(ARRAY_LAST(matrix->to));
    for (size_t from = 0; totals && from < matrix->from.count; from++) {
        double sum = 0;
        for (size_t to = 0; to + 1 < matrix->to.count; to++)
            sum += matrix_number(matrix, from, to);
        totals = fabs(sum - matrix_number(matrix, from, matrix->to.count - 1)) <= 0.01 * sum;
    }
    if (totals)
        drop_last(&matrix->to);
    if (is_total(ARRAY_LAST(matrix->from)) &&
        strings_find(&matrix->to, ARRAY_LAST(matrix->from)) < 0)
        drop_last(&matrix->from);
}

static bool check_names(const Strings *names, Place place, Error *error) {
    Names seen = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < names->count; i++)
        ok = (*names->items[i] && names_add_new(&seen, names->items[i])) ||
             FAIL(error, place,
                  "the matrix names the state '%.80s' twice, or leaves one without a "
                  "name; give each line and column its own",
                  names->items[i]);
    names_free(&seen);
    return ok;
}

static bool find_of_any_size(Matrix *matrix, const StoredRecords *records, char separator,
                             const char *file, Error *error) {
    const StoredRecord *lines = records->items;
    size_t count = records->count;
    *matrix = (Matrix){0};
    for (; count && is_title(lines); count--)
        lines++;
    size_t closed = has_closed_lines(lines, count);
    size_t width = count ? lines[count - 1].fields.count - closed : 0;
    bool labelled = count >= 2 && has_first_column(lines, count, width);
    if (count < 2 || width < 2 || (!labelled && count != width && count != width + 1))
        return FAIL(
            error, (Place){file, 0},
            "this is no matrix: it has %zu lines of %zu fields; give each state a line and a "
            "column",
            count, width);
    bool headed = labelled || count == width + 1;
    size_t states = width - labelled;
    for (size_t i = 0; i < count; i++) {
        size_t fields = lines[i].fields.count - closed;
        if (fields != width && (i || !labelled || fields != states))
            return FAIL(error, (Place){file, lines[i].line},
                        "%zu fields where the matrix has %zu; mend the row", fields, width);
    }
    size_t first_name = lines->fields.count - closed - states;
    matrix->lines = lines + headed;
    matrix->first_column = labelled;
    for (size_t to = 0; to < states; to++)
        ARRAY_PUSH(matrix->to,
                   headed ? field_name(lines->fields.items[first_name + to], separator, NULL)
                          : string_format("%zu", to));
    for (size_t from = 0; from < count - headed; from++)
        ARRAY_PUSH(matrix->from,
                   labelled ? field_name(matrix->lines[from].fields.items[0], separator, NULL)
                            : string_copy(matrix->to.items[from]));
    drop_totals(matrix);
    Place place = {file, lines->line};
    return check_names(&matrix->to, place, error) && check_names(&matrix->from, place, error);
}

bool matrix_find(Matrix *matrix, const StoredRecords *records, char separator, const char *file,
                 Error *error) {
    if (!find_of_any_size(matrix, records, separator, file, error))
        return false;
    if (matrix->to.count > MAX_MATRIX_STATES)
        return refuse_size((Place){file, matrix->lines->line}, error);
    return matrix->from.count <= MAX_MATRIX_STATES ||
           refuse_size((Place){file, matrix->lines[MAX_MATRIX_STATES].line}, error);
}

double matrix_probability_scale(const Matrix *matrix) {
    size_t ones = 0, hundreds = 0, filled = 0;
    for (size_t from = 0; from < matrix->from.count; from++) {
        double sum = 0;
        for (size_t to = 0; to < matrix->to.count; to++)
            sum += matrix_number(matrix, from, to);
        filled += sum != 0;
        ones += fabs(sum - 1) < 0.05;
        hundreds += fabs(sum - 100) < 5;
    }
    if (2 * ones > filled)
        return 1;
    return 2 * hundreds > filled ? 100 : 0;
}

void matrix_free(Matrix *matrix) {
    strings_free(&matrix->from);
    strings_free(&matrix->to);
}

static MatrixKind kind_of(const Matrix *matrix) {
    bool whole = true;
    for (size_t from = 0; from < matrix->from.count; from++) {
        if (strings_find(&matrix->to, matrix->from.items[from]) < 0)
            return NOT_A_MATRIX;
        for (size_t to = 0; to < matrix->to.count; to++) {
            double number = matrix_number(matrix, from, to);
            if (!(number >= 0))
                return NOT_A_MATRIX;
            whole = whole && number == floor(number);
        }
    }
    if (!whole)
        return matrix_probability_scale(matrix) > 0 ? MATRIX_OF_PROBABILITIES : NOT_A_MATRIX;
    return matrix->first_column ? MATRIX_OF_COUNTS : NOT_A_MATRIX;
}

MatrixKind matrix_kind_of(const Layout *layout) {
    StoredRecords lines = {0}; /* borrowed */
    if (layout->header_kind == HEADER_LINE)
        ARRAY_PUSH(lines, (StoredRecord){layout->headers, layout->header_line});
    ARRAY_EACH (row, layout->sample)
        if (stored_record_filled(row))
            ARRAY_PUSH(lines, *row);
    Matrix matrix;
    Error ignored;
    MatrixKind kind = find_of_any_size(&matrix, &lines, layout->separator, NULL, &ignored)
                          ? kind_of(&matrix)
                          : NOT_A_MATRIX;
    matrix_free(&matrix);
    ARRAY_FREE(lines);
    return kind;
}
