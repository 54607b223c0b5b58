#include "safemap/model/rows.h"

static int order_shares(const void *a, const void *b) {
    const Share *left = a, *right = b;
    return left->target != right->target ? COMPARE(left->target, right->target)
                                         : COMPARE(left->high, right->high);
}

void shares_merge(Shares *shares) {
    bool sorted = true;
    for (size_t i = 1; sorted && i < shares->count; i++)
        sorted = shares->items[i - 1].target <= shares->items[i].target;
    if (!sorted)
        ARRAY_SORT(*shares, order_shares);
    size_t kept = 0;
    ARRAY_EACH (share, *shares) {
        if (kept && shares->items[kept - 1].target == share->target) {
            shares->items[kept - 1].low += share->low;
            shares->items[kept - 1].high += share->high;
        } else if (share->high > 0) {
            shares->items[kept++] = *share;
        }
    }
    shares->count = kept;
}

int row_store_add(RowStore *store, const Shares *shares) {
    Row row = {.first = store->targets.count, .length = (int)shares->count};
    ARRAY_EACH (share, *shares) {
        ARRAY_PUSH(store->targets, share->target);
        ARRAY_PUSH(store->weights, share->low);
        row.total += share->low;
        row.slack += share->high - share->low;
        row.interval = row.interval || share->low != share->high;
    }
    if (row.interval) {
        while (store->uppers.count < row.first)
            ARRAY_PUSH(store->uppers, 0);
        ARRAY_EACH (share, *shares)
            ARRAY_PUSH(store->uppers, share->high);
    }
    ARRAY_PUSH(store->rows, row);
    return (int)store->rows.count - 1;
}

void row_store_copy(RowStore *copy, const RowStore *store) {
    ARRAY_COPY(copy->rows, store->rows);
    ARRAY_COPY(copy->targets, store->targets);
    ARRAY_COPY(copy->weights, store->weights);
    ARRAY_COPY(copy->uppers, store->uppers);
}

void row_store_free(RowStore *store) {
    ARRAY_FREE(store->rows);
    ARRAY_FREE(store->targets);
    ARRAY_FREE(store->weights);
    ARRAY_FREE(store->uppers);
}

Share row_find(const RowStore *store, const Row *row, int target) {
    const int *targets = store->targets.items + row->first;
    const int *found = bsearch(&target, targets, (size_t)row->length, sizeof target, order_ints);
    return found ? row_share(store, row, (int)(found - targets)) : (Share){target, 0, 0};
}

void row_central_law(const RowStore *store, const Row *row, Shares *law) {
    law->count = 0;
    for (int i = 0; i < row->length; i++) {
        Share share = row_share(store, row, i);
        double mass = row_central_mass(row, share.low, share.high);
        ARRAY_PUSH(*law, (Share){share.target, mass, mass});
    }
}
