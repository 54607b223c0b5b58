/* The samples as rows that the solver can use. */
#ifndef SAFEMAP_LOGS_COUNTS_H
#define SAFEMAP_LOGS_COUNTS_H

#include "safemap/logs/trails.h"
#include "safemap/model/model.h"

typedef struct Timeline Timeline;

/* Where each row's samples lie on a timeline: positions[starts[row]] to before those of the next
   row, rising. Zeroed, their order is not known. */
typedef struct {
    const Timeline *timeline;
    int *starts, *positions;
    OrderFault fault; /* why there is no timeline, if the logs have episodes */
} SampleOrder;

/* Each cell has a row for every action seen in it, and one under NO_ACTION of all its samples. */
typedef struct {
    Rules rules;
    Schedule schedule;
    SampleOrder order;
    bool built, by_step;
} Counts;

/* The order has one row more, of the episodes' living first states. */
static inline int counts_opening_row(const Counts *counts) {
    return (int)counts->rules.store.rows.count;
}

/* From the tally's ids to the model's; a NULL array leaves ids as they are. */
typedef struct {
    int *states, *actions;
} Translation;

static inline int translate(const int *ids, int id) {
    return ids && id >= 0 ? ids[id] : id;
}

void counts_build(Counts *counts, const Tally *tally, const Model *model, Translation ids,
                  bool by_step);
void counts_free(Counts *counts);

#endif
