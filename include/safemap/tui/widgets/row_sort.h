/* Puts the heatmap's states in order: a resumable job, as a million take a second. */
#ifndef SAFEMAP_TUI_WIDGETS_ROW_SORT_H
#define SAFEMAP_TUI_WIDGETS_ROW_SORT_H

#include "safemap/base/clock.h"
#include "safemap/solver/ranking.h"
#include "safemap/solver/risks.h"

typedef enum { SORT_MODEL, SORT_RISK, SORT_NAME, SORTS } Sort;

typedef enum { ROWS_IDLE, ROWS_LISTING, ROWS_SCORING, ROWS_MERGING, ROWS_PLACING } RowSortStage;

/* A zeroed job is idle. */
typedef struct {
    Sort sort;
    RowSortStage stage;
    int count, done; /* states, and those that the pass in hand has dealt with */
    int step;        /* whose risks are being read */
    int width;       /* of the sorted runs that are being merged in pairs, */
    int left, right; /* and the next item of each */
    ARRAY(RankedItem) ranked, spare;
    Ints order, rows; /* the result: the slot in each row, and the row of each slot */
} RowSort;

void row_sort_start(RowSort *job, Sort sort, const Risks *risks);
/* True once the result is there. The states must be those of the start. */
bool row_sort_run(RowSort *job, const Model *model, const Risks *risks, Deadline deadline);
void row_sort_free(RowSort *job);

#endif
