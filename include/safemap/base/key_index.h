/* Numbers distinct keys of four integers in order of arrival. */
#ifndef SAFEMAP_BASE_KEY_INDEX_H
#define SAFEMAP_BASE_KEY_INDEX_H

#include "safemap/base/memory.h"

#include <string.h>

typedef struct {
    int part[4];
} Key;

/* A zeroed index is empty. */
typedef struct {
    ARRAY(Key) keys;
    uint32_t *slots; /* position + 1, or 0 */
    size_t slot_count;
} KeyIndex;

void key_index_grow(KeyIndex *index);
/* Forgets the keys and keeps the memory. */
void key_index_clear(KeyIndex *index);
void key_index_free(KeyIndex *index);

static inline bool keys_equal(const Key *a, Key b) {
    return !((a->part[0] ^ b.part[0]) | (a->part[1] ^ b.part[1]) | (a->part[2] ^ b.part[2]) |
             (a->part[3] ^ b.part[3]));
}

static inline uint32_t *key_index_slot(const KeyIndex *index, Key key) {
    uint64_t low = (uint32_t)key.part[0] | (uint64_t)(uint32_t)key.part[1] << 32;
    uint64_t high = (uint32_t)key.part[2] | (uint64_t)(uint32_t)key.part[3] << 32;
    uint64_t hash = low * 0x9e3779b97f4a7c15U + high * 0xc2b2ae3d27d4eb4fU;
    hash = (hash ^ hash >> 32) * 0xd6e8feb86659fd93U;
    size_t mask = index->slot_count - 1, at = (size_t)(hash >> 32) & mask;
    while (index->slots[at] && !keys_equal(&index->keys.items[index->slots[at] - 1], key))
        at = (at + 1) & mask;
    return &index->slots[at];
}

/* The key's position, or -1. */
static inline long key_index_find(const KeyIndex *index, Key key) {
    return index->slot_count ? (long)*key_index_slot(index, key) - 1 : -1;
}

/* The key's position; a new key gets the next one. */
static inline size_t key_index_add(KeyIndex *index, Key key) {
    /* A small index is kept nearly empty: a second probe is a mispredicted branch. */
    if (index->keys.count * (index->slot_count < 1 << 15 ? 12 : 3) >= index->slot_count)
        key_index_grow(index);
    uint32_t *slot = key_index_slot(index, key);
    if (!*slot) {
        ARRAY_PUSH(index->keys, key);
        *slot = (uint32_t)index->keys.count;
    }
    return *slot - 1;
}

#endif
