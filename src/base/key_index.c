#include "safemap/base/key_index.h"

enum { FEWEST_SLOTS = 256, FETCHED_AHEAD = 16 };

/* A small index is kept nearly empty, as a second probe is a mispredicted branch. */
static size_t room_in(size_t slot_count) {
    if (slot_count < 1 << 15)
        return slot_count / 12;
    return slot_count < 1 << 19 ? slot_count / 3 : slot_count / 2;
}

void key_index_grow(KeyIndex *index) {
    size_t slot_count = FEWEST_SLOTS, count = index->keys.count;
    while (room_in(slot_count) <= count)
        slot_count *= 2;
    free(index->slots);
    index->slots = LARGE_NEW(uint32_t, slot_count);
    index->slot_count = slot_count;
    index->room = room_in(slot_count);
    uint32_t mask = key_index_mask(index);
    for (size_t i = 0; i < count; i++) {
        if (i + FETCHED_AHEAD < count)
            key_index_expect(index, index->keys.items[i + FETCHED_AHEAD]);
        uint32_t hash = key_hash(index->keys.items[i]), at = hash & mask;
        while (index->slots[at])
            at = (at + 1) & mask;
        index->slots[at] = (hash & ~mask) | (uint32_t)(i + 1);
    }
}

void key_index_clear(KeyIndex *index) {
    index->keys.count = 0;
    if (index->slots)
        memset(index->slots, 0, index->slot_count * sizeof *index->slots);
}

void key_index_drop_slots(KeyIndex *index) {
    free(index->slots);
    *index = (KeyIndex){.keys = index->keys};
}

void key_index_free(KeyIndex *index) {
    key_index_drop_slots(index);
    ARRAY_FREE(index->keys);
}
