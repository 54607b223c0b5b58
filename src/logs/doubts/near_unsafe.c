/* Living states that are probably failures, or no states at all. */
#include "safemap/base/number.h"
#include "safemap/base/unicode.h"
#include "safemap/logs/doubts/doubts.h"
#include "safemap/table/items.h"

#include <assert.h>
#include <ctype.h>

/* Adds what is left of a name once the way of printing it is taken away. */
static void add_essence(Text *essence, Slice name, int depth) {
    ItemCursor cursor;
    if (depth < MAX_JSON_DEPTH && items_open(&cursor, name)) {
        for (Slice item; items_next(&cursor, &item);)
            add_essence(essence, item, depth + 1);
        return;
    }
    name = item_unwrap(name);
    char *text = string_slice(name.start, name.length);
    Value value = field_value(text, ',', &(MissingCodes){.chosen = true});
    const char *dot = strrchr(text, '.'), *word = text;
    if (dot && dot > text && isupper((unsigned char)text[*text == '<']) &&
        isalpha((unsigned char)dot[1]))
        word = dot + 1; /* a member of an enum: State.FAILED, or <State.FAILED: 3> */
    text_add(essence, "|");
    if (value_is_number(value))
        text_add(essence, value.kind == VALUE_WHOLE && llabs(value.whole) > MAX_COUNT
                              ? text
                              : number_exact(value.real).text);
    for (const char *at = word; !value_is_number(value) && *at && !(word > text && *at == ':');
         at++) {
        bool joins_words = *at == '-' && at > word && isalpha((unsigned char)at[-1]) &&
                           isalpha((unsigned char)at[1]);
        bool ends_sentence = strchr(".!", *at) && !at[1];
        if (!joins_words && !ends_sentence && !strchr(" _", *at))
            text_add_bytes(essence, at, 1);
    }
    free(text);
}

static char *essence_of(const char *name) {
    Text essence = {0};
    add_essence(&essence, slice_of(name), 0);
    char *folded = unicode_normal(text_string(&essence), true);
    ARRAY_FREE(essence);
    return folded;
}

static bool is_within_unsafe_range(const Reading *reading, const char *name, const double **range) {
    const Doubles *ranges = &reading->file->unsafe_ranges;
    long double number = 0;
    for (size_t i = 0; i < ranges->count && number_parse(name, &number); i += 2) {
        *range = &ranges->items[i];
        if (number >= (*range)[0] && number <= (*range)[1])
            return true;
    }
    return false;
}

/* Signs such as + and - are often states, but seldom one without the other. */
static bool is_code_for_nothing(const Reading *reading, const char *name) {
    bool chosen = true;
    ARRAY_EACH (file, reading->logs->files)
        chosen = chosen && file->spec.recipe->missing.chosen;
    return !chosen && !name[strspn(name, "!\"#%&'()*,-./:;?@[\\]_`{|}")] &&
           !(string_equal(name, "-") && names_find(&reading->logs->states, "+") != NO_NAME);
}

static bool holds_bare_null(const Node *node, const char *name) {
    bool found = node && node->kind == NODE_TEXT && node->place.line && !node->quoted &&
                 node_is_word(node, name);
    for (size_t i = 0; node && !found && i < node->items.count; i++)
        found = holds_bare_null(node->items.items[i], name);
    return found;
}

static void judge_null(const Reading *reading, const char *name) {
    static const char *const KEYS[] = {"goal", "start", "states"};
    for (size_t i = 0; i < COUNT_OF(KEYS); i++) {
        const Node *set = model_file_get(reading->file, KEYS[i]);
        if (holds_bare_null(set, name))
            signs_raise(reading->signs, DOUBT_NEAR_UNSAFE, set->place,
                        "`%s: %s` names a state, and the logs' missing values have become it; "
                        "remove the key, or put "
                        "'%s' in quotes if it is one",
                        KEYS[i], name, name);
    }
}

static void judge_unnamed(const Reading *reading, const char *name, const Names *essences,
                          const Ints *owners) {
    const double *range = NULL;
    char *essence = essence_of(name);
    int twin = names_find(essences, essence);
    free(essence);
    assert(twin == NO_NAME || owners->items);
    if (is_within_unsafe_range(reading, name, &range))
        signs_raise(reading->signs, DOUBT_NEAR_UNSAFE, NOWHERE,
                    "the state '%.80s' counts as living, as the unsafe range %.0f..%.0f holds "
                    "whole numbers only; say "
                    "what failure is with --unsafe-when",
                    name, range[0], range[1]);
    else if (twin != NO_NAME)
        signs_raise(reading->signs, DOUBT_NEAR_UNSAFE, NOWHERE,
                    "the state '%.80s' counts as living, but is the unsafe '%.80s' printed another "
                    "way; add it to `unsafe`",
                    name, names_at(&reading->model->states, owners->items[twin]));
    else if (is_code_for_nothing(reading, name))
        signs_raise(reading->signs, DOUBT_NEAR_UNSAFE, NOWHERE,
                    "'%.20s' has become a living state; if it stands for no value, list it under "
                    "`missing`, and otherwise under `states`",
                    name);
}

/* A spreadsheet's last row, which in a log of paths looks like a path of one state. */
static bool is_row_of_totals(const Reading *reading, int state) {
    const char *name = names_at(&reading->logs->states, state);
    const Tally *tally = &reading->logs->tally;
    bool totals = false;
    ARRAY_EACH (file, reading->logs->files)
        totals = totals || file->format.shape == SHAPE_PATHS;
    totals = totals && (headers_match(name, "total") || headers_match(name, "totals") ||
                        headers_match(name, "grand total") || headers_match(name, "sum"));
    for (size_t i = 0; totals && i < tally->amounts.count; i++) {
        Event event = tally_event(tally, i);
        totals = event.state < 0 || event.next != state || !tally->amounts.items[i].samples;
    }
    return totals;
}

/* A name that the model itself mentions is meant to be a state of its own. */
void find_near_unsafe(const Reading *reading) {
    const Model *model = reading->model;
    Names essences = {0};
    Ints owners = {0};
    ARRAY_EACH (state, model->unsafe) {
        char *essence = essence_of(names_at(&model->states, *state));
        if (names_add_new(&essences, essence))
            ARRAY_PUSH(owners, *state);
        free(essence);
    }
    for (int state = 0; state < names_count(&reading->logs->states); state++) {
        const char *name = names_at(&model->states, reading->ids.states[state]);
        if (yaml_is_null(name) && !reading_is_unsafe(reading, state))
            judge_null(reading, name);
        if (!reading_is_living(reading, state) ||
            names_find(&reading->file->states.names, name) != NO_NAME)
            continue;
        if (is_row_of_totals(reading, state))
            signs_raise(reading->signs, DOUBT_NEAR_UNSAFE, NOWHERE,
                        "'%.20s' has become a state that no path enters; if it is a row of totals, "
                        "leave it out with `where`, and otherwise list it under `states`",
                        name);
        else
            judge_unnamed(reading, name, &essences, &owners);
    }
    names_free(&essences);
    ARRAY_FREE(owners);
}
