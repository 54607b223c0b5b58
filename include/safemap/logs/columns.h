/* A log's columns: those of the file, then items of lists, bins, and joins of several. */
#ifndef SAFEMAP_LOGS_COLUMNS_H
#define SAFEMAP_LOGS_COLUMNS_H

#include "safemap/settings/bins.h"
#include "safemap/table/fields.h"
#include "safemap/table/layout.h"

typedef enum { DERIVED_ITEM, DERIVED_BIN, DERIVED_JOIN } DerivedKind;

typedef struct {
    DerivedKind kind;
    Ints sources;     /* earlier columns; only a join has several */
    int index;        /* of an item */
    const Bins *bins; /* the recipe's */
} DerivedColumn;

typedef struct {
    Strings headers;
    int own; /* how many are the file's */
    ARRAY(DerivedColumn) derived;
} Columns;

void columns_init(Columns *columns, const Layout *layout);
/* The column with that header or, for a name such as obs[2], that item of one. Else NO_COLUMN. */
int columns_find(Columns *columns, const Layout *layout, const char *name);
/* "there is no column 'x' in FILE; did you mean ...?". */
char *columns_explain_absence(const Columns *columns, const char *name, const char *file);
int columns_add_item(Columns *columns, int source, int index);
int columns_add_bins(Columns *columns, int source, const Bins *bins);
/* One source is its own join. */
int columns_add_join(Columns *columns, const Ints *sources);
/* The first of the file's columns that it is made from. */
int columns_origin(const Columns *columns, int column);
/* Whether it is `source`, or made from it. */
bool columns_draw_on(const Columns *columns, int column, int source);
/* Of the sampled rows that have a value there, whether most have a number. */
bool columns_hold_numbers(const Columns *columns, const Layout *layout, const MissingCodes *missing,
                          int column, bool *any_value);
void columns_copy(Columns *copy, const Columns *columns);
void columns_free(Columns *columns);

static inline const DerivedColumn *columns_derived(const Columns *columns, int column) {
    return column >= columns->own ? &columns->derived.items[column - columns->own] : NULL;
}

/* Adds the derived fields to records. Set the first three, and zero the rest. */
typedef struct {
    const Columns *columns;
    const MissingCodes *missing;
    char separator;
    RecordBuilder builder;
    Text joined;
    Ints faults; /* for each derived field, the one that could not be made, or NO_COLUMN */
} Deriver;

/* Valid until the next call. A field that cannot be made is empty. */
Record deriver_extend(Deriver *deriver, const Record *record);
/* Writes why the last record's field could not be made, with a remedy. False if it was. */
bool deriver_explain_fault(const Deriver *deriver, int column, char *text, size_t size);
void deriver_free(Deriver *deriver);

#endif
