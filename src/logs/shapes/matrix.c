/* A square of counts: a line for each state left, and a column for each state entered. */
#include "safemap/table/matrix.h"

#include "safemap/logs/shapes.h"

static bool find_columns(RoleSearch *search) {
    (void)search;
    return true;
}

static void take_row(Intake *intake, const TestedRow *row) {
    Error error;
    if (!matrix_collect(&intake->kept, &row->fields, NULL, &error)) {
        intake->decoder.fatal = true;
        row_decoder_refuse(&intake->decoder, "%s", error.message);
    }
}

static int learn_state(RowDecoder *decoder, const char *name) {
    RecordBuilder builder = {0};
    record_builder_add(&builder, name, strlen(name));
    Record record = record_builder_view(&builder, 0);
    int state = row_decoder_name(decoder, &decoder->states, &record, 0, ROLE_STATE);
    record_builder_free(&builder);
    if (state == UNKNOWN)
        row_decoder_refuse(decoder,
                           "'%.80s' means no value; declare it under `states` if it is one", name);
    return state;
}

static void count_line(RowDecoder *decoder, const Matrix *matrix, size_t from,
                       const Ints *targets) {
    char separator = decoder->file->layout.separator;
    int state = learn_state(decoder, matrix->from.items[from]);
    for (size_t to = 0; !*decoder->bad && to < targets->count; to++) {
        const char *cell = matrix_cell(matrix, from, to);
        int64_t count = 0;
        if (matrix_number(matrix, from, to) != 0 &&
            (field_is_ambiguous_number(cell, separator) ||
             !number_parse_whole(field_number(cell, separator).text, 0, MAX_COUNT, &count)))
            row_decoder_refuse(decoder,
                               "'%.40s' is not a count in plain digits; a matrix of probabilities "
                               "belongs under `transitions`",
                               cell);
        else if (count || !to)
            log_sink_add(&decoder->sink, (Event){UNKNOWN, state, UNKNOWN, targets->items[to]},
                         (Amount){count, !to}, matrix->lines[from].line);
    }
}

static bool count_kept(const Intake *intake, const LogSink *sink, Error *error) {
    Place place = log_sink_place(sink, 0);
    Matrix matrix;
    RowDecoder decoder;
    Ints targets = {0};
    row_decoder_init(&decoder, sink, NULL);
    bool ok =
        matrix_find(&matrix, &intake->kept, decoder.file->layout.separator, place.file, error);
    for (size_t to = 0; ok && to < matrix.to.count; to++)
        ARRAY_PUSH(targets, learn_state(&decoder, matrix.to.items[to]));
    for (size_t from = 0; ok && !*decoder.bad && from < matrix.from.count; from++) {
        place.line = matrix.lines[from].line;
        count_line(&decoder, &matrix, from, &targets);
    }
    ok = ok && (!*decoder.bad || FAIL(error, place, "%s", decoder.bad));
    ARRAY_FREE(targets);
    row_decoder_free(&decoder);
    matrix_free(&matrix);
    return ok;
}

const ShapeClass MATRIX_SHAPE = {
    .step = "one transition of the matrix",
    .reads_own_header = true,
    .find_columns = find_columns,
    .take_row = take_row,
    .count_kept = count_kept,
};
