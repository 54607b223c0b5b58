/* Probability by slot. Visiting or clearing it takes time for the slots that have any, and hardly
   for the rest. */
#ifndef SAFEMAP_ANALYSIS_MASSES_H
#define SAFEMAP_ANALYSIS_MASSES_H

#include "safemap/base/memory.h"

enum { SLOTS_A_MARK = 16 };

/* A zeroed one has no slots. */
typedef struct {
    int slots;
    double *values;
    bool *marks; /* for each stretch of slots: one of them may have mass */
} Masses;

/* Leaves that many slots, all empty. */
void masses_clear(Masses *masses, int slots);
/* The first slot from `from` on that has mass; `slots` if there is none. */
int masses_find(const Masses *masses, int from);
void masses_free(Masses *masses);

static inline void masses_add(Masses *masses, int slot, double mass) {
    masses->values[slot] += mass;
    masses->marks[(unsigned)slot / SLOTS_A_MARK] = true;
}

#endif
