/* Keeps the rows of episodes in about 18 bytes each, and finds those of one id. */
#ifndef SAFEMAP_LOGS_PACKED_ROWS_H
#define SAFEMAP_LOGS_PACKED_ROWS_H

#include "safemap/logs/row_decoder.h"

typedef struct {
    long double key; /* its step, or its order */
    int64_t count;
    long line;
    uint64_t number : 48; /* of rows that were kept before it */
    short month_first_shift;
    int file;
    int state, action, next;   /* only a transition has the last */
    uint32_t hash;             /* of all its fields, where a repeat would matter */
    signed char zone_quarters; /* of an hour, that its clock is ahead of the key */
    Lack lack;
    bool bad : 1;
    bool placeless : 1; /* it has no key, and borrows that of the row before it */
    bool marker : 1;    /* no row of its own: it only keeps its neighbours apart */
    bool ends : 1;      /* `ends_when` holds */
    bool end_unsafe : 1, end_goal : 1, end_unknown : 1; /* what `at_end` says of it */
} EpisodeRow;

enum { IDS_A_GROUP = 256 };

typedef struct RowBlock RowBlock;

/* The rows of IDS_A_GROUP ids, in the order in which they came. Adding to a few groups keeps within
   a processor's caches, as adding to many ids would not. */
typedef struct {
    RowBlock *first, *last;
    size_t room; /* in the last */
} RowGroup;

/* Zeroed, it is empty. */
typedef struct {
    ARRAY(RowGroup) groups;
    ARRAY(RowBlock *) slabs; /* from which the groups take their blocks */
    size_t spare_blocks;     /* in the last */
    size_t count;
    int ids;            /* one more than the greatest */
    int64_t key_origin; /* from which whole keys are counted */
} PackedRows;

/* Gives the row the next number, whatever its own is. */
void packed_rows_add(PackedRows *rows, int id, const EpisodeRow *row);
void packed_rows_free(PackedRows *rows);

/* Finds each id's rows, fastest for ids in order. Set the first, and zero the rest. The rows must
   not change while it is used. */
typedef struct {
    const PackedRows *rows;
    const RowGroup *group;              /* whose rows are listed, */
    ARRAY(const unsigned char *) by_id; /* by id, */
    size_t starts[IDS_A_GROUP + 2];     /* with where each id's begin */
    size_t first;                       /* of the chosen id's */
} RowFinder;

/* Chooses an id below `ids`, and returns how many rows it has. */
size_t row_finder_choose(RowFinder *finder, int id);
/* The chosen id's row at `at`, in the order in which they came. */
void row_finder_read(const RowFinder *finder, size_t at, EpisodeRow *row);
void row_finder_free(RowFinder *finder);

#endif
