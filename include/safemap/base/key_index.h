/* Numbers distinct keys of four integers in order of arrival. */
#ifndef SAFEMAP_BASE_KEY_INDEX_H
#define SAFEMAP_BASE_KEY_INDEX_H

#include "safemap/base/large_arrays.h"

#include <assert.h>
#include <string.h>

typedef struct {
    int part[4];
} Key;

/* A zeroed index is empty. */
typedef struct {
    ARRAY(Key) keys;
    /* A slot is 0, or holds a position + 1 in its low bits. The bits that no position needs hold
       some of the key's hash, so that a search seldom looks at another key. */
    uint32_t *slots;
    size_t slot_count;
    size_t room; /* for so many keys, before the slots must grow */
} KeyIndex;

void key_index_grow(KeyIndex *index);
/* Forgets the keys and keeps the memory. */
void key_index_clear(KeyIndex *index);
/* Keeps only the keys, to save memory. None can be found until the next is added. */
void key_index_drop_slots(KeyIndex *index);
void key_index_free(KeyIndex *index);

static inline bool keys_equal(const Key *a, Key b) {
    return !((a->part[0] ^ b.part[0]) | (a->part[1] ^ b.part[1]) | (a->part[2] ^ b.part[2]) |
             (a->part[3] ^ b.part[3]));
}

static inline uint32_t key_hash(Key key) {
    uint64_t low = (uint32_t)key.part[0] | (uint64_t)(uint32_t)key.part[1] << 32;
    uint64_t high = (uint32_t)key.part[2] | (uint64_t)(uint32_t)key.part[3] << 32;
    uint64_t hash = low * 0x9e3779b97f4a7c15U + high * 0xc2b2ae3d27d4eb4fU;
    return (uint32_t)((hash ^ hash >> 32) * 0xd6e8feb86659fd93U >> 32);
}

static inline uint32_t key_index_mask(const KeyIndex *index) {
    return (uint32_t)(index->slot_count - 1);
}

static inline uint32_t *key_index_slot(const KeyIndex *index, Key key, uint32_t hash) {
    uint32_t mask = key_index_mask(index), at = hash & mask;
    for (uint32_t slot; (slot = index->slots[at]); at = (at + 1) & mask)
        if ((slot ^ hash) <= mask && keys_equal(&index->keys.items[(slot & mask) - 1], key))
            break;
    return &index->slots[at];
}

/* Starts to fetch the memory that adding the key will need. Unless such a function is inlined at
   once, GCC finds that it has no effect and drops the call. */
__attribute__((always_inline)) static inline void key_index_expect(const KeyIndex *index, Key key) {
    if (index->slots)
        __builtin_prefetch(&index->slots[key_hash(key) & key_index_mask(index)]);
}

/* The key's position, or -1. */
static inline long key_index_find(const KeyIndex *index, Key key) {
    if (!index->keys.count)
        return -1;
    assert(index->slots);
    return (long)(*key_index_slot(index, key, key_hash(key)) & key_index_mask(index)) - 1;
}

/* The key's position; a new key gets the next one. */
static inline size_t key_index_add(KeyIndex *index, Key key) {
    if (index->keys.count >= index->room)
        key_index_grow(index);
    uint32_t hash = key_hash(key), mask = key_index_mask(index);
    uint32_t *slot = key_index_slot(index, key, hash);
    if (!*slot) {
        LARGE_PUSH(index->keys, key);
        *slot = (hash & ~mask) | (uint32_t)index->keys.count;
    }
    return (*slot & mask) - 1;
}

#endif
