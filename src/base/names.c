#include "safemap/base/names.h"

#include "safemap/base/unicode.h"

/* A short name is its own mark, so that finding it touches no memory but its slot. The last byte
   of a mark is the length, or LONG_NAME where the others are a hash. */
enum { MARK_BYTES = 8, LONG_NAME = 0xFF };

struct NameSlot {
    unsigned char mark[MARK_BYTES];
    int number; /* id + 1, or 0 */
};

static uint64_t mark_of(const char *bytes, size_t length) {
    uint64_t mark = length < MARK_BYTES ? 0 : 0xcbf29ce484222325U;
    for (size_t i = 0; i < length; i++)
        mark = (mark ^ (unsigned char)bytes[i]) * (length < MARK_BYTES ? 256 : 0x100000001b3U);
    return length < MARK_BYTES ? mark | length : mark | LONG_NAME;
}

static NameSlot *slot_for(const Names *names, uint64_t mark, const char *bytes, size_t length) {
    size_t mask = names->slot_count - 1;
    for (size_t at = (size_t)((mark ^ mark >> 29) * 0x9e3779b97f4a7c15U >> 32) & mask;;
         at = (at + 1) & mask) {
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

int names_find_bytes(const Names *names, const char *bytes, size_t length) {
    return names->slot_count ? slot_for(names, mark_of(bytes, length), bytes, length)->number - 1
                             : NO_NAME;
}

int names_find(const Names *names, const char *name) {
    return names_find_bytes(names, name, strlen(name));
}

/* The name's slot, marked for it if it was free. */
static NameSlot *claim(Names *names, const char *name) {
    size_t length = strlen(name);
    uint64_t mark = mark_of(name, length);
    NameSlot *slot = slot_for(names, mark, name, length);
    memcpy(slot->mark, &mark, MARK_BYTES);
    return slot;
}

static void grow(Names *names) {
    free(names->slots);
    names->slot_count = MAX(64, names->slot_count * 2);
    names->slots = NEW(NameSlot, names->slot_count);
    for (int id = 0; id < names_count(names); id++)
        claim(names, names_at(names, id))->number = id + 1;
}

int names_add(Names *names, const char *name) {
    if (names->list.count * 2 >= names->slot_count)
        grow(names);
    NameSlot *slot = claim(names, name);
    if (!slot->number) {
        ARRAY_PUSH(names->list, string_copy(name));
        slot->number = names_count(names);
    }
    return slot->number - 1;
}

bool names_add_new(Names *names, const char *name) {
    int before = names_count(names);
    return names_add(names, name) == before;
}

void names_add_all(Names *names, const Names *from) {
    ARRAY_EACH (name, from->list)
        names_add(names, *name);
}

void names_add_sorted(Names *names, const Names *from, NameOrder order) {
    Names borrowed = {0};
    ARRAY_COPY(borrowed.list, from->list);
    strings_sort(&borrowed.list, order);
    names_add_all(names, &borrowed);
    ARRAY_FREE(borrowed.list);
}

const char *names_suggest(const Names *names, Suggestion *suggestion, const char *otherwise) {
    enum { MOST_SEARCHED = 2000 };
    for (int id = 0; id < MIN(names_count(names), MOST_SEARCHED); id++)
        if (!is_digit(*names_at(names, id)))
            suggestion_offer(suggestion, names_at(names, id));
    return suggestion_phrase(suggestion, otherwise);
}

void names_free(Names *names) {
    strings_free(&names->list);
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
    if (id != NO_NAME || !name[strspn(name, "0123456789")])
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
