/* A row is its length, its id within the group, and its contents, which say what follows: its key,
   its hash, and its whole numbers in as few bytes as each needs. */
#include "safemap/logs/packed_rows.h"

#include "safemap/base/large_arrays.h"

/* The values that most rows leave at zero, and that then take no space. */
enum {
    RARE_NEXT,
    RARE_ZONE,
    RARE_FILE,
    RARE_FLAGS,
    RARE_COUNT,
    RARE_SHIFT,
    RARE_LACK,
    RARE_VALUES
};

enum { HAS_WHOLE_KEY = 1, HAS_HASH = 2, HAS_FIRST_RARE = 4 };

enum {
    AT_LENGTH = 0,
    AT_ID = 1,
    AT_CONTENTS = 2,
    MOST_ROW_BYTES = AT_CONTENTS + 10 * (RARE_VALUES + 5) + sizeof(long double) + sizeof(uint32_t),
    BLOCK_BYTES = (4 << 10) - sizeof(void *),
    MOST_SLAB_DOUBLINGS = 10,
    READ_AHEAD = 8,
    CACHE_LINE_BYTES = 64,
};

struct RowBlock {
    RowBlock *next;
    unsigned char bytes[BLOCK_BYTES]; /* a length of 0 follows the last row */
};

/* Seven bits a byte, the lowest first. */
static unsigned char *put_unsigned(unsigned char *at, uint64_t value) {
    for (; value >= 0x80; value >>= 7)
        *at++ = (unsigned char)(value | 0x80);
    *at = (unsigned char)value;
    return at + 1;
}

static inline uint64_t get_unsigned(const unsigned char **at) {
    uint64_t value = *(*at)++;
    if (value < 0x80)
        return value;
    value &= 0x7f;
    for (int shift = 7;; shift += 7) {
        uint64_t byte = *(*at)++;
        value |= (byte & 0x7f) << shift;
        if (byte < 0x80)
            return value;
    }
}

/* The sign is the lowest bit. */
static unsigned char *put_signed(unsigned char *at, int64_t value) {
    return put_unsigned(at, value < 0 ? ~((uint64_t)value << 1) : (uint64_t)value << 1);
}

static inline int64_t get_signed(const unsigned char **at) {
    uint64_t value = get_unsigned(at);
    return value & 1 ? ~(int64_t)(value >> 1) : (int64_t)(value >> 1);
}

static unsigned char *put_bytes(unsigned char *at, const void *bytes, size_t length) {
    memcpy(at, bytes, length);
    return at + length;
}

static void get_bytes(const unsigned char **at, void *bytes, size_t length) {
    memcpy(bytes, *at, length);
    *at += length;
}

/* Whole, and small enough that the difference of two cannot overflow. */
static bool is_whole(long double key, int64_t *whole) {
    if (!(key > -4e18L && key < 4e18L))
        return false;
    *whole = (int64_t)key;
    return (long double)*whole == key;
}

static int flags_of(const EpisodeRow *row) {
    return row->bad | row->placeless << 1 | row->marker << 2 | row->ends << 3 |
           row->end_unsafe << 4 | row->end_goal << 5 | row->end_unknown << 6;
}

static size_t pack(PackedRows *rows, const EpisodeRow *row, unsigned char *bytes) {
    const int64_t rare[RARE_VALUES] = {[RARE_NEXT] = row->next,
                                       [RARE_ZONE] = row->zone_quarters,
                                       [RARE_FILE] = row->file,
                                       [RARE_FLAGS] = flags_of(row),
                                       [RARE_COUNT] = row->count - 1,
                                       [RARE_SHIFT] = row->month_first_shift,
                                       [RARE_LACK] = row->lack - LACKS_NOTHING};
    int64_t key = 0;
    unsigned contents = is_whole(row->key, &key) ? HAS_WHOLE_KEY : 0;
    contents |= row->hash ? HAS_HASH : 0;
    for (int i = 0; i < RARE_VALUES; i++)
        contents |= rare[i] ? (unsigned)HAS_FIRST_RARE << i : 0;
    if (!rows->count)
        rows->key_origin = key;
    unsigned char *at = put_unsigned(bytes, contents);
    at = contents & HAS_WHOLE_KEY ? put_signed(at, key - rows->key_origin)
                                  : put_bytes(at, &row->key, sizeof row->key);
    if (row->hash)
        at = put_bytes(at, &row->hash, sizeof row->hash);
    at = put_unsigned(at, rows->count);
    at = put_signed(at, row->line - (int64_t)rows->count);
    at = put_signed(at, row->state);
    at = put_signed(at, row->action);
    for (unsigned left = contents / HAS_FIRST_RARE; left; left &= left - 1)
        at = put_signed(at, rare[__builtin_ctz(left)]);
    return (size_t)(at - bytes);
}

static void unpack_rare(const unsigned char **at, unsigned present, EpisodeRow *row) {
    int64_t rare[RARE_VALUES] = {0};
    for (; present; present &= present - 1)
        rare[__builtin_ctz(present)] = get_signed(at);
    row->next = (int)rare[RARE_NEXT];
    row->zone_quarters = (signed char)rare[RARE_ZONE];
    row->file = (int)rare[RARE_FILE];
    row->count = rare[RARE_COUNT] + 1;
    row->month_first_shift = (short)rare[RARE_SHIFT];
    row->lack = (Lack)(rare[RARE_LACK] + LACKS_NOTHING);
    int64_t flags = rare[RARE_FLAGS];
    row->bad = flags & 1;
    row->placeless = flags >> 1 & 1;
    row->marker = flags >> 2 & 1;
    row->ends = flags >> 3 & 1;
    row->end_unsafe = flags >> 4 & 1;
    row->end_goal = flags >> 5 & 1;
    row->end_unknown = flags >> 6 & 1;
}

static void unpack(const PackedRows *rows, const unsigned char *at, EpisodeRow *row) {
    unsigned contents = (unsigned)get_unsigned(&at);
    *row = (EpisodeRow){.count = 1, .lack = LACKS_NOTHING};
    if (contents & HAS_WHOLE_KEY)
        row->key = (long double)(get_signed(&at) + rows->key_origin);
    else
        get_bytes(&at, &row->key, sizeof row->key);
    if (contents & HAS_HASH)
        get_bytes(&at, &row->hash, sizeof row->hash);
    uint64_t number = get_unsigned(&at);
    row->number = number & ((UINT64_C(1) << 48) - 1);
    row->line = (long)(get_signed(&at) + (int64_t)number);
    row->state = (int)get_signed(&at);
    row->action = (int)get_signed(&at);
    if (contents >= HAS_FIRST_RARE)
        unpack_rare(&at, contents / HAS_FIRST_RARE, row);
}

static void add_block(PackedRows *rows, RowGroup *group) {
    if (!rows->spare_blocks) {
        rows->spare_blocks = (size_t)1 << MIN(rows->slabs.count, MOST_SLAB_DOUBLINGS);
        ARRAY_PUSH(rows->slabs, LARGE_NEW(RowBlock, rows->spare_blocks));
    }
    RowBlock *block = ARRAY_LAST(rows->slabs) + --rows->spare_blocks;
    *(group->last ? &group->last->next : &group->first) = block;
    group->last = block;
    group->room = BLOCK_BYTES;
}

void packed_rows_add(PackedRows *rows, int id, const EpisodeRow *row) {
    while (rows->groups.count <= (size_t)id / IDS_A_GROUP)
        ARRAY_PUSH(rows->groups, (RowGroup){0});
    RowGroup *group = &rows->groups.items[id / IDS_A_GROUP];
    if (group->room <= MOST_ROW_BYTES)
        add_block(rows, group);
    unsigned char *bytes = group->last->bytes + BLOCK_BYTES - group->room;
    __builtin_prefetch(bytes + CACHE_LINE_BYTES, 1);
    size_t length = AT_CONTENTS + pack(rows, row, bytes + AT_CONTENTS);
    bytes[AT_LENGTH] = (unsigned char)length;
    bytes[AT_ID] = (unsigned char)(id % IDS_A_GROUP);
    group->room -= length;
    rows->ids = MAX(rows->ids, id + 1);
    rows->count++;
}

void packed_rows_free(PackedRows *rows) {
    ARRAY_EACH (slab, rows->slabs)
        free(*slab);
    ARRAY_FREE(rows->slabs);
    ARRAY_FREE(rows->groups);
    *rows = (PackedRows){0};
}

/* A counting sort. */
static void list_by_id(RowFinder *finder, const RowGroup *group) {
    size_t *starts = finder->starts;
    memset(starts, 0, sizeof finder->starts);
    for (const RowBlock *block = group->first; block; block = block->next) {
        for (size_t at = 0; block->next && at < BLOCK_BYTES; at += CACHE_LINE_BYTES)
            __builtin_prefetch(block->next->bytes + at);
        for (const unsigned char *row = block->bytes; row[AT_LENGTH]; row += row[AT_LENGTH])
            starts[row[AT_ID] + 2]++;
    }
    for (int id = 0; id < IDS_A_GROUP; id++)
        starts[id + 2] += starts[id + 1];
    finder->by_id.count = starts[IDS_A_GROUP + 1];
    ARRAY_RESERVE(finder->by_id, finder->by_id.count);
    for (const RowBlock *block = group->first; block; block = block->next)
        for (const unsigned char *row = block->bytes; row[AT_LENGTH]; row += row[AT_LENGTH])
            finder->by_id.items[starts[row[AT_ID] + 1]++] = row;
    finder->group = group;
}

size_t row_finder_choose(RowFinder *finder, int id) {
    const RowGroup *group = &finder->rows->groups.items[id / IDS_A_GROUP];
    if (finder->group != group)
        list_by_id(finder, group);
    finder->first = finder->starts[id % IDS_A_GROUP];
    return finder->starts[id % IDS_A_GROUP + 1] - finder->first;
}

void row_finder_read(const RowFinder *finder, size_t at, EpisodeRow *row) {
    at += finder->first;
    if (at + READ_AHEAD < finder->by_id.count)
        __builtin_prefetch(finder->by_id.items[at + READ_AHEAD]);
    unpack(finder->rows, finder->by_id.items[at] + AT_CONTENTS, row);
}

void row_finder_free(RowFinder *finder) {
    ARRAY_FREE(finder->by_id);
    finder->group = NULL;
}
