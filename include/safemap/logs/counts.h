/* The samples as rows that the solver can use. */
#ifndef SAFEMAP_LOGS_COUNTS_H
#define SAFEMAP_LOGS_COUNTS_H

#include "safemap/logs/tally.h"
#include "safemap/model/model.h"

/* Each cell has a row for every action seen in it, and one under NO_ACTION of all its samples. */
typedef struct {
    Rules rules;
    Schedule schedule;
    bool built;
} Counts;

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
