#include "safemap/analysis/masses.h"

#include <string.h>

static int mark_count(const Masses *masses) {
    return masses->slots / SLOTS_A_MARK + 1;
}

/* The first that is set from `from` on; mark_count if none is. */
static int find_mark(const Masses *masses, int from) {
    int count = mark_count(masses);
    const bool *found = memchr(masses->marks + from, true, (size_t)(count - from));
    return found ? (int)(found - masses->marks) : count;
}

void masses_clear(Masses *masses, int slots) {
    if (masses->slots != slots) {
        masses_free(masses);
        masses->slots = slots;
        masses->values = NEW(double, mark_count(masses) * SLOTS_A_MARK);
        masses->marks = NEW(bool, mark_count(masses));
    }
    for (int mark = 0; (mark = find_mark(masses, mark)) < mark_count(masses);) {
        masses->marks[mark] = false;
        memset(masses->values + (size_t)mark * SLOTS_A_MARK, 0, SLOTS_A_MARK * sizeof(double));
    }
}

int masses_find(const Masses *masses, int from) {
    for (int slot = from; slot < masses->slots; slot++) {
        if (!masses->marks[slot / SLOTS_A_MARK])
            slot = find_mark(masses, slot / SLOTS_A_MARK) * SLOTS_A_MARK;
        if (slot < masses->slots && masses->values[slot] > 0)
            return slot;
    }
    return masses->slots;
}

void masses_free(Masses *masses) {
    free(masses->values);
    free(masses->marks);
    *masses = (Masses){0};
}
