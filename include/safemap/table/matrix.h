/* A table with a line for each state left, and a column for each state entered. */
#ifndef SAFEMAP_TABLE_MATRIX_H
#define SAFEMAP_TABLE_MATRIX_H

#include "safemap/table/layout.h"

/* How to read a file that may be a matrix: whether its first line is a header shows only later. */
#define MATRIX_HINTS ((TableHints){.headerless = true})

/* Points into the records that it was found in. */
typedef struct {
    Strings from, to; /* the states of its lines, and of its columns */
    const StoredRecord *lines;
    int first_column;
} Matrix;

/* Adds a line of the file. Fails past the limit on size. */
bool matrix_collect(StoredRecords *records, const Record *record, const char *file, Error *error);
/* Finds the names: in a header and a first column, in a header alone, or else 0, 1, 2. Totals in
   the margins are left out. The matrix must be freed even if this fails. */
bool matrix_find(Matrix *matrix, const StoredRecords *records, char separator, const char *file,
                 Error *error);
/* NAN unless the cell is a number, fraction or percentage; an empty one is 0. */
double matrix_number(const Matrix *matrix, size_t from, size_t to);
/* 1 if the lines hold probabilities, 100 if percentages, and else 0. */
double matrix_probability_scale(const Matrix *matrix);
void matrix_free(Matrix *matrix);

static inline const char *matrix_cell(const Matrix *matrix, size_t from, size_t to) {
    return stored_record_field(&matrix->lines[from], matrix->first_column + (int)to);
}

typedef enum { NOT_A_MATRIX, MATRIX_OF_COUNTS, MATRIX_OF_PROBABILITIES } MatrixKind;

/* What a file looks like that was read as an ordinary table. */
MatrixKind matrix_kind_of(const Layout *layout);

#endif
