#include "safemap/logs/hiding.h"

#include "safemap/base/hash.h"
#include "safemap/base/random.h"

void line_set_add(LineSet *lines, long line) {
    while (lines->count <= (size_t)line / 64)
        ARRAY_PUSH(*lines, 0);
    lines->items[line / 64] |= (uint64_t)1 << line % 64;
}

bool line_sets_meet(const LineSet *a, const LineSet *b) {
    for (size_t at = 0; at < MIN(a->count, b->count); at++)
        if (a->items[at] & b->items[at])
            return true;
    return false;
}

Copies hiding_divide(uint64_t hash, int64_t copies, double share) {
    /* Saved policies rely on this staying as it is. It keeps the choice apart from the order of a
       replay, which comes from the same hash. */
    const uint64_t salt = 0x686f6c646f757421U;
    Random random = {hash_word(hash_word(hash) ^ salt)};
    int64_t hidden = random_binomial(&random, copies, share);
    return (Copies){copies - hidden, hidden};
}

int64_t hiding_samples(Copies divided, int64_t samples) {
    if (!divided.shown)
        return divided.hidden ? samples : 0;
    return samples / (divided.shown + divided.hidden) * divided.hidden;
}
