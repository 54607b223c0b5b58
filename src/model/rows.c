#include "safemap/model/rows.h"

#include "safemap/base/large_arrays.h"

static int order_entries(const void *a, const void *b) {
    const Entry *left = a, *right = b;
    return left->target != right->target ? COMPARE(left->target, right->target)
                                         : COMPARE(left->high, right->high);
}

void entries_merge(Entries *entries) {
    bool sorted = true;
    for (size_t i = 1; sorted && i < entries->count; i++)
        sorted = entries->items[i - 1].target <= entries->items[i].target;
    if (!sorted)
        ARRAY_SORT(*entries, order_entries);
    size_t kept = 0;
    ARRAY_EACH (entry, *entries) {
        if (kept && entries->items[kept - 1].target == entry->target) {
            entries->items[kept - 1].low += entry->low;
            entries->items[kept - 1].high += entry->high;
        } else if (entry->high > 0) {
            entries->items[kept++] = *entry;
        }
    }
    entries->count = kept;
}

int row_store_add(SparseRows *store, const Entries *entries) {
    SparseRow row = {.first = store->targets.count, .length = (int)entries->count};
    ARRAY_EACH (entry, *entries) {
        ARRAY_PUSH(store->targets, entry->target);
        ARRAY_PUSH(store->weights, entry->low);
        row.total += entry->low;
        row.slack += entry->high - entry->low;
        row.interval = row.interval || entry->low != entry->high;
    }
    if (row.interval) {
        while (store->uppers.count < row.first)
            LARGE_PUSH(store->uppers, 0);
        ARRAY_EACH (entry, *entries)
            LARGE_PUSH(store->uppers, entry->high);
    }
    ARRAY_PUSH(store->rows, row);
    return (int)store->rows.count - 1;
}

void row_store_copy(SparseRows *copy, const SparseRows *store) {
    ARRAY_COPY(copy->rows, store->rows);
    ARRAY_COPY(copy->targets, store->targets);
    ARRAY_COPY(copy->weights, store->weights);
    ARRAY_COPY(copy->uppers, store->uppers);
}

void row_store_free(SparseRows *store) {
    ARRAY_FREE(store->rows);
    ARRAY_FREE(store->targets);
    ARRAY_FREE(store->weights);
    ARRAY_FREE(store->uppers);
}

Entry row_find(const SparseRows *store, const SparseRow *row, int target) {
    const int *targets = store->targets.items + row->first;
    const int *found = bsearch(&target, targets, (size_t)row->length, sizeof target, order_ints);
    return found ? row_entry(store, row, (int)(found - targets)) : (Entry){target, 0, 0};
}

void row_central_law(const SparseRows *store, const SparseRow *row, Entries *law) {
    law->count = 0;
    for (int i = 0; i < row->length; i++) {
        Entry entry = row_entry(store, row, i);
        double mass = row_central_mass(row, entry.low, entry.high);
        ARRAY_PUSH(*law, (Entry){entry.target, mass, mass});
    }
}
