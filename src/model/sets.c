#include "safemap/model/sets.h"

#include "safemap/base/large_arrays.h"
#include "safemap/base/max_sizes.h"
#include "safemap/base/number.h"
#include "safemap/base/numerals.h"

#include <inttypes.h>
#include <stdio.h>

const char *const BUILTIN_GROUP_NAMES[] = {"all", "living", "unsafe", "goal", NULL};

typedef struct {
    int prefix_length, width;
    int64_t first, last;
} Range;

Scope scope_of_states(Names *names, const Node *groups, bool open) {
    return (Scope){.names = names,
                   .noun = "state",
                   .limit = MAX_STATES,
                   .open = open,
                   .groups = groups,
                   .matcher = {.names = names}};
}

Scope scope_of_actions(Names *names, const Node *groups, bool open) {
    Scope scope = scope_of_states(names, groups, open);
    scope.noun = "action";
    scope.limit = MAX_ACTIONS;
    return scope;
}

void scope_free(Scope *scope) {
    name_matcher_free(&scope->matcher);
    names_free(&scope->group_names);
    ARRAY_FREE(scope->stamps);
}

static bool check_name(const Scope *scope, const char *name, Place place, Error *error) {
    if (!*name)
        return FAIL(error, place, "the %s is missing; name it", scope->noun);
    return strlen(name) <= MAX_NAME_BYTES ||
           FAIL(error, place, "a name is over the limit of %d bytes; shorten it", MAX_NAME_BYTES);
}

static bool check_id(const Scope *scope, int id, Place place, Error *error) {
    return id < scope->limit || FAIL(error, place, "more than the limit of %d %ss; merge some",
                                     scope->limit, scope->noun);
}

bool scope_add_to_table(const Scope *scope, TableNames *table, const char *name, Place place,
                        int *id, Error *error) {
    if (!check_name(scope, name, place, error))
        return false;
    *id = table_names_add(table, name, place.line);
    return check_id(scope, *id, place, error);
}

bool scope_find(Scope *scope, const char *name, Place place, int *id, Error *error) {
    if (!check_name(scope, name, place, error))
        return false;
    *id = scope->open ? names_add(scope->names, name) : name_matcher_find(&scope->matcher, name);
    if (!check_id(scope, *id, place, error))
        return false;
    if (*id != NO_NAME)
        return true;
    Suggestion suggestion = {.typed = name};
    return FAIL(error, place, "'%.80s' is not one of the %ss; %s", name, scope->noun,
                names_suggest(scope->names, &suggestion, "declare it, or correct the name"));
}

/* Digits, perhaps signed; too many of them give a number past every limit. */
static bool read_range_end(const char *start, const char *end, int64_t *value) {
    const char *digits = start + (*start == '-');
    if (digits >= end || strspn(digits, "0123456789") < (size_t)(end - digits))
        return false;
    long long parsed = strtoll(start, NULL, 10);
    *value = CLAMP(parsed, INT64_MIN / 4, INT64_MAX / 4);
    return true;
}

static bool range_parse(const char *text, Range *range) {
    const char *dots = strstr(text, "..");
    if (!dots)
        return false;
    const char *first_end = dots, *second = dots + 2 + strspn(dots + 2, " ");
    while (first_end > text && first_end[-1] == ' ')
        first_end--;
    const char *first = first_end;
    while (first > text && is_digit(first[-1]))
        first--;
    if (first == text + 1 && *text == '-')
        first--;
    *range = (Range){.prefix_length = (int)(first - text),
                     .width = *first == '0' ? (int)(first_end - first) : 0};
    if (strncmp(second, text, (size_t)range->prefix_length) == 0)
        second += range->prefix_length;
    return read_range_end(first, first_end, &range->first) &&
           read_range_end(second, second + strlen(second), &range->last);
}

static bool names_file(const char *text) {
    return string_ends(text, ".csv") || string_ends(text, ".tsv") || string_ends(text, ".gz");
}

bool node_is_file(const Node *node) {
    return node->kind == NODE_TEXT && !node->literal && names_file(node->text);
}

bool name_needs_tag(const char *name) {
    static const char *const KEYWORDS[] = {"logged", "uniform", "safest", "riskiest", "~", NULL};
    Range range;
    return name[0] == '$' || range_parse(name, &range) || names_file(name) ||
           string_index(KEYWORDS, name) >= 0;
}

static void add_member(Scope *scope, int id, Ints *ids) {
    while ((int)scope->stamps.count <= id)
        LARGE_PUSH(scope->stamps, 0);
    if (scope->stamps.items[id] != scope->stamp)
        LARGE_PUSH(*ids, id);
    scope->stamps.items[id] = scope->stamp;
    scope->work++;
}

static bool add_name(Scope *scope, const char *name, Place place, Ints *ids, Error *error) {
    int id = NO_NAME;
    if (!scope_find(scope, name, place, &id, error))
        return false;
    add_member(scope, id, ids);
    return true;
}

static bool add_range(Scope *scope, const char *text, Range range, Place place, Ints *ids,
                      Error *error) {
    if (range.last < range.first)
        return FAIL(error, place, "the range %.80s descends; write the smaller number first", text);
    if (scope->ranges && !range.prefix_length) {
        ARRAY_PUSH(*scope->ranges, (double)range.first);
        ARRAY_PUSH(*scope->ranges, (double)range.last);
    }
    if (range.last - range.first >= scope->limit || range.last == INT64_MAX / 4 ||
        range.first == INT64_MIN / 4)
        return FAIL(error, place, "the range %.80s is over the limit of %d %ss; use fewer", text,
                    scope->limit, scope->noun);
    bool ok = true, numerals = !range.prefix_length && range.width <= 1 && range.first >= 0 &&
                               range.last < NUMERAL_COUNT;
    for (int64_t number = range.first; ok && number <= range.last; number++) {
        char name[MAX_NAME_BYTES + 2];
        if (!numerals)
            snprintf(name, sizeof name, "%.*s%0*" PRId64, range.prefix_length, text, range.width,
                     number);
        ok = add_name(scope, numerals ? numeral_text((int)number) : name, place, ids, error);
    }
    return ok;
}

static bool add_set(Scope *scope, const Node *set, int depth, Ints *ids, Error *error);

/* NULL if there is no such group. The keys of `groups` are distinct texts. */
static const Node *find_group(Scope *scope, const char *name) {
    const Node *groups = scope->groups;
    if (groups && !names_count(&scope->group_names))
        for (size_t i = 0; i < groups->items.count; i += 2)
            names_add(&scope->group_names, groups->items.items[i]->text);
    int group = names_find(&scope->group_names, name);
    return groups && group != NO_NAME ? groups->items.items[2 * (size_t)group + 1] : NULL;
}

static bool add_group(Scope *scope, const char *name, Place place, int depth, Ints *ids,
                      Error *error) {
    int builtin = string_index(BUILTIN_GROUP_NAMES, name);
    if (builtin >= 0 && !scope->builtin[builtin])
        return FAIL(error, place, "$%s cannot be used here; list the %ss", name, scope->noun);
    if (builtin >= 0) {
        ARRAY_EACH (id, *scope->builtin[builtin])
            add_member(scope, *id, ids);
        return true;
    }
    const Node *members = find_group(scope, name);
    if (members)
        return add_set(scope, members, depth + 1, ids, error);
    Suggestion suggestion = {.typed = name};
    for (int i = 0; i < BUILTIN_GROUPS; i++)
        suggestion_offer(&suggestion, BUILTIN_GROUP_NAMES[i]);
    for (size_t i = 0; scope->groups && i < scope->groups->items.count; i += 2)
        suggestion_offer(&suggestion, scope->groups->items.items[i]->text);
    return FAIL(error, place, "there is no group $%.80s; %s", name,
                suggestion_phrase(&suggestion, "define it under `groups`"));
}

static bool add_word(Scope *scope, const Node *word, int depth, Ints *ids, Error *error) {
    if (numeral_of(word->text) != NO_NUMERAL)
        return add_name(scope, word->text, word->place, ids, error);
    char *name = name_canonical(word->text);
    Range range;
    bool ok = false;
    if (!word->literal && name[0] == '$')
        ok = add_group(scope, name + 1, word->place, depth, ids, error);
    else if (!word->literal && range_parse(name, &range))
        ok = add_range(scope, name, range, word->place, ids, error);
    else
        ok = add_name(scope, name, word->place, ids, error);
    free(name);
    return ok;
}

static bool add_set(Scope *scope, const Node *set, int depth, Ints *ids, Error *error) {
    if (depth > MAX_YAML_DEPTH)
        return FAIL(
            error, set->place,
            "a group contains itself, or groups are nested more than %d deep; list the members",
            MAX_YAML_DEPTH);
    if (++scope->work > 4 * (int64_t)MAX_STATES)
        return FAIL(error, set->place,
                    "this set names over %d members, repeats included; simplify the groups",
                    4 * MAX_STATES);
    if (set->kind == NODE_MAP)
        return FAIL(error, set->place,
                    "a set of %ss is expected here; write a name, a range such as 1..20, a $group "
                    "or a list",
                    scope->noun);
    if (set->kind == NODE_TEXT)
        return add_word(scope, set, depth, ids, error);
    ARRAY_EACH (item, set->items)
        if (!add_set(scope, *item, depth + 1, ids, error))
            return false;
    return true;
}

bool scope_read_set(Scope *scope, const Node *set, Ints *ids, Error *error) {
    ids->count = 0;
    scope->stamp++;
    scope->work = 0;
    return add_set(scope, set, 0, ids, error);
}

static bool step_parse(const char *text, size_t length, int *step) {
    char *slice = string_slice(text, length), *trimmed = name_canonical(slice);
    int64_t value = STEP_LAST;
    bool ok = string_equal(trimmed, "last") || number_parse_whole(trimmed, 0, MAX_HORIZON, &value);
    free(slice);
    free(trimmed);
    *step = (int)value;
    return ok;
}

bool span_parse(const char *text, Span *span, Place place, Error *error) {
    const char *dots = strstr(text, ".."), *second = dots ? dots + 2 : text;
    if (step_parse(text, dots ? (size_t)(dots - text) : strlen(text), &span->first) &&
        step_parse(second, strlen(second), &span->last) &&
        (span->last == STEP_LAST || (span->first != STEP_LAST && span->first <= span->last)))
        return true;
    return FAIL(
        error, place,
        "'%.80s' is not a time; write a step from 0 to %d, a rising range such as 0..4, or last",
        text, MAX_HORIZON);
}

bool spans_read(const Node *time, Spans *spans, Error *error) {
    spans->count = 0;
    if (!time)
        ARRAY_PUSH(*spans, ALL_STEPS);
    for (size_t i = 0; time && i < node_count(time); i++) {
        Span span;
        if (!span_parse(node_item(time, i)->text, &span, node_item(time, i)->place, error))
            return false;
        ARRAY_PUSH(*spans, span);
    }
    return true;
}
