#include "safemap/base/names.h"

#include "safemap/base/hash.h"
#include "safemap/base/large_arrays.h"
#include "safemap/base/numerals.h"
#include "safemap/base/unicode.h"

/* A short name is its own mark, so that finding it touches no memory but its slot. The last byte
   of a mark is the length, or LONG_NAME where the others are a hash. */
enum { MARK_BYTES = 8, LONG_NAME = 0xFF };

struct NameSlot {
    unsigned char mark[MARK_BYTES];
    int number; /* id + 1, or 0 */
};

/* Holds names one after another, which costs far less than allocating each. */
struct NameBlock {
    NameBlock *older;
    size_t used, size;
    char bytes[];
};

static uint64_t mark_of(const char *bytes, size_t length) {
    if (length >= MARK_BYTES)
        return hash_bytes(bytes, length, 0) | LONG_NAME;
    uint64_t mark = 0;
    for (size_t i = 0; i < length; i++)
        mark = (mark | (unsigned char)bytes[i]) << 8;
    return mark | length;
}

/* The hash's highest bits, so that the slots keep their order as they grow. */
static size_t home_of(const Names *names, uint64_t mark) {
    return (size_t)(((mark ^ mark >> 29) * 0x9e3779b97f4a7c15U >> 32) * names->slot_count >> 32);
}

static size_t after(const Names *names, size_t at) {
    return at + 1 < names->slot_count ? at + 1 : 0;
}

static NameSlot *slot_for(const Names *names, uint64_t mark, const char *bytes, size_t length) {
    for (size_t at = home_of(names, mark);; at = after(names, at)) {
        NameSlot *slot = &names->slots[at];
        if (!slot->number)
            return slot;
        if (memcmp(slot->mark, &mark, MARK_BYTES) != 0)
            continue;
        if (length < MARK_BYTES)
            return slot;
        const char *name = names_at(names, slot->number - 1);
        if (strlen(name) == length && memcmp(name, bytes, length) == 0)
            return slot;
    }
}

/* A table has no slots for as long as its names are 0, 1, 2 and so on, each its own id. */
int names_find_bytes(const Names *names, const char *bytes, size_t length) {
    if (names->slot_count)
        return slot_for(names, mark_of(bytes, length), bytes, length)->number - 1;
    int numeral = numeral_of_bytes(bytes, length);
    return numeral != NO_NUMERAL && numeral < names_count(names) ? numeral : NO_NAME;
}

int names_find(const Names *names, const char *name) {
    return names_find_bytes(names, name, strlen(name));
}

static void grow(Names *names) {
    NameSlot *old = names->slots;
    size_t old_count = names->slot_count;
    /* Their bytes stay just under a power of two, and so fill whole pages. */
    names->slot_count = MAX(1024 / sizeof(NameSlot), old_count * 2);
    names->slots = LARGE_NEW(NameSlot, names->slot_count);
    for (size_t i = 0; i < old_count; i++) {
        if (!old[i].number)
            continue;
        uint64_t mark = 0;
        memcpy(&mark, old[i].mark, MARK_BYTES);
        size_t at = home_of(names, mark);
        while (names->slots[at].number)
            at = after(names, at);
        names->slots[at] = old[i];
    }
    free(old);
}

static void append(Names *names, const char *name, size_t length) {
    enum { SMALLEST_BLOCK = 128, LARGEST_BLOCK = 1 << 16 };
    NameBlock *block = names->blocks;
    if (!block || block->size - block->used <= length) {
        size_t size = length + (block ? MIN(2 * block->size, LARGEST_BLOCK) : SMALLEST_BLOCK);
        block = memory_resize(NULL, 1, sizeof *block + size);
        *block = (NameBlock){names->blocks, 0, size};
        names->blocks = block;
    }
    ARRAY_PUSH(names->list, memcpy(block->bytes + block->used, name, length + 1));
    block->used += length + 1;
}

static void give_numerals_slots(Names *names) {
    while (names->list.count * 3 >= names->slot_count * 2)
        grow(names);
    for (int id = 0; id < names_count(names); id++) {
        const char *name = names_at(names, id);
        uint64_t mark = mark_of(name, strlen(name));
        NameSlot *slot = slot_for(names, mark, name, strlen(name));
        memcpy(slot->mark, &mark, MARK_BYTES);
        slot->number = id + 1;
    }
}

int names_add(Names *names, const char *name) {
    if (!names->slot_count) {
        int numeral = numeral_of(name);
        if (numeral == names_count(names))
            LARGE_PUSH(names->list, (char *)numeral_text(numeral));
        if (numeral != NO_NUMERAL && numeral < names_count(names))
            return numeral;
        give_numerals_slots(names);
    }
    if (names->list.count * 3 >= names->slot_count * 2)
        grow(names);
    size_t length = strlen(name);
    uint64_t mark = mark_of(name, length);
    NameSlot *slot = slot_for(names, mark, name, length);
    if (!slot->number) {
        append(names, name, length);
        memcpy(slot->mark, &mark, MARK_BYTES);
        slot->number = names_count(names);
    }
    return slot->number - 1;
}

bool names_add_new(Names *names, const char *name) {
    int before = names_count(names);
    return names_add(names, name) == before;
}

static void add_each(Names *names, const Strings *list) {
    ARRAY_EACH (name, *list)
        names_add(names, *name);
}

void names_add_all(Names *names, const Names *from) {
    LARGE_RESERVE(names->list, from->list.count);
    if (names->list.count || !from->slots) {
        add_each(names, &from->list);
        return;
    }
    names->slots = LARGE_NEW(NameSlot, from->slot_count);
    memcpy(names->slots, from->slots, from->slot_count * sizeof *from->slots);
    names->slot_count = from->slot_count;
    ARRAY_EACH (name, from->list)
        append(names, *name, strlen(*name));
}

void names_add_sorted(Names *names, const Names *from, NameOrder order) {
    Strings borrowed = {0};
    ARRAY_COPY(borrowed, from->list);
    strings_sort(&borrowed, order);
    add_each(names, &borrowed);
    ARRAY_FREE(borrowed);
}

const char *names_suggest(const Names *names, Suggestion *suggestion, const char *otherwise) {
    enum { MOST_SEARCHED = 2000 };
    for (int id = 0; id < MIN(names_count(names), MOST_SEARCHED); id++)
        if (!is_digit(*names_at(names, id)))
            suggestion_offer(suggestion, names_at(names, id));
    return suggestion_phrase(suggestion, otherwise);
}

void names_free(Names *names) {
    for (NameBlock *block = names->blocks, *older; block; block = older) {
        older = block->older;
        free(block);
    }
    ARRAY_FREE(names->list);
    free(names->slots);
    *names = (Names){0};
}

/* The length of the blank that starts (or ends) the text; a stray byte-order mark is one too. */
static size_t blank_length(const char *text, size_t length, bool at_end) {
    static const char *const BLANKS[] = {" ",      "\t",     "\r",     "\n",    "\u00a0",
                                         "\u202f", "\u3000", "\u200b", "\ufeff"};
    for (size_t i = 0; i < COUNT_OF(BLANKS); i++) {
        size_t size = strlen(BLANKS[i]);
        if (size <= length && memcmp(at_end ? text + length - size : text, BLANKS[i], size) == 0)
            return size;
    }
    return 0;
}

char *name_canonical(const char *typed) {
    size_t length = strlen(typed);
    for (size_t size; (size = blank_length(typed, length, false)); length -= size)
        typed += size;
    for (size_t size; (size = blank_length(typed, length, true));)
        length -= size;
    char *name = string_slice(typed, length);
    char *digits = name + (*name == '-'), *point = digits + strspn(digits, "0123456789");
    if (point > digits && point[0] == '.' && point[1] && !point[1 + strspn(point + 1, "0")])
        *point = '\0';
    string_replace(&name, unicode_normal(name, false));
    return name;
}

int name_matcher_find(NameMatcher *matcher, const char *name) {
    int id = names_find(matcher->names, name);
    if (id != NO_NAME || !name[strspn(name, "0123456789")] || !matcher->names->slot_count)
        return id;
    for (; matcher->indexed < names_count(matcher->names); matcher->indexed++) {
        char *folded = unicode_normal(names_at(matcher->names, matcher->indexed), true);
        size_t at = (size_t)names_add(&matcher->folded, folded);
        if (at == matcher->owners.count)
            ARRAY_PUSH(matcher->owners, matcher->indexed);
        else
            matcher->owners.items[at] = NO_NAME;
        free(folded);
    }
    char *folded = unicode_normal(name, true);
    int at = names_find(&matcher->folded, folded);
    free(folded);
    return at == NO_NAME ? NO_NAME : matcher->owners.items[at];
}

void name_matcher_free(NameMatcher *matcher) {
    names_free(&matcher->folded);
    ARRAY_FREE(matcher->owners);
    matcher->indexed = 0;
}
