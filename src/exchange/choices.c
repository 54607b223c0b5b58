/* Makes a foreign model's choices into one distribution for each living state and action. */
#include "safemap/base/large_arrays.h"
#include "safemap/base/numerals.h"
#include "safemap/exchange/foreign.h"
#include "safemap/model/distribution.h"

static void loop_dead_ends(Foreign *foreign, const bool *terminal) {
    bool *moves = NEW(bool, foreign->states);
    ARRAY_EACH (choice, foreign->choices)
        moves[choice->state] = true;
    for (int state = 0; state < foreign->states; state++)
        if (!moves[state] && !terminal[state]) {
            notes_add(&foreign->notes, NOWHERE,
                      "state %d has no transitions, and was given a self-loop", state);
            foreign_add_choice(foreign, state, 0, NULL, 0);
            foreign_add_entry(foreign, (Entry){state, 1, 1});
        }
    free(moves);
}

typedef struct {
    int state, number;
    size_t position;
} Rank;

static Rank rank_of(const Foreign *foreign, size_t at) {
    return (Rank){foreign->choices.items[at].state, foreign->numbers.items[at], at};
}

static int order_ranks(const void *a, const void *b) {
    const Rank *left = a, *right = b;
    if (left->state != right->state)
        return COMPARE(left->state, right->state);
    return left->number != right->number ? COMPARE(left->number, right->number)
                                         : COMPARE(left->position, right->position);
}

static bool are_in_order(const Foreign *foreign) {
    for (size_t i = 1; i < foreign->choices.count; i++) {
        Rank before = rank_of(foreign, i - 1), after = rank_of(foreign, i);
        if (order_ranks(&before, &after) > 0)
            return false;
    }
    return true;
}

/* The entries move with their choices. */
static void sort_choices(Foreign *foreign) {
    size_t count = foreign->choices.count;
    Rank *ranks = LARGE_NEW(Rank, count);
    for (size_t i = 0; i < count; i++)
        ranks[i] = rank_of(foreign, i);
    memory_sort(ranks, count, sizeof *ranks, order_ranks);
    TableGroups choices = {0};
    Entries entries = {0};
    for (size_t i = 0; i < count; i++) {
        TableGroup choice = foreign->choices.items[ranks[i].position];
        Entries own = table_group_entries(&choice, &foreign->entries);
        choice.first = (uint32_t)entries.count;
        ARRAY_EACH (entry, own)
            LARGE_PUSH(entries, *entry);
        LARGE_PUSH(choices, choice);
        foreign->numbers.items[i] = ranks[i].number;
    }
    free(ranks);
    ARRAY_FREE(foreign->choices);
    ARRAY_FREE(foreign->entries);
    foreign->choices = choices;
    foreign->entries = entries;
}

/* Once they are in order, the pieces of a choice are neighbours, and so are their entries. */
static void join_choices(Foreign *foreign, const bool *terminal) {
    TableGroup *choices = foreign->choices.items;
    int *numbers = foreign->numbers.items;
    size_t kept = 0;
    for (size_t i = 0; i < foreign->choices.count; i++) {
        if (kept && choices[kept - 1].state == choices[i].state &&
            numbers[kept - 1] == numbers[i]) {
            choices[kept - 1].count += choices[i].count;
        } else if (!terminal[choices[i].state]) {
            numbers[kept] = numbers[i];
            choices[kept++] = choices[i];
        }
    }
    foreign->choices.count = foreign->numbers.count = kept;
}

typedef struct {
    Strings canonical; /* for each name in the file */
    Names given;
    Ints last_state; /* for each of those, the last to have a choice of that name */
    Text name;
} Namer;

static void add_number(Text *text, int number) {
    if (number < NUMERAL_COUNT)
        text_add(text, numeral_text(number));
    else
        text_addf(text, "%d", number);
}

/* Choices of one state must differ in name, or the later would replace the earlier. */
static int name_choice(Namer *namer, const TableGroup *choice, int number) {
    text_clear(&namer->name);
    if (choice->action == NO_ACTION)
        add_number(&namer->name, number);
    else
        text_add(&namer->name, namer->canonical.items[choice->action]);
    int id = names_find(&namer->given, namer->name.items);
    while (!namer->name.count || (id != NO_NAME && namer->last_state.items[id] == choice->state)) {
        text_add(&namer->name, "_");
        add_number(&namer->name, number);
        id = names_find(&namer->given, namer->name.items);
    }
    if (id == NO_NAME) {
        id = names_add(&namer->given, namer->name.items);
        ARRAY_PUSH(namer->last_state, 0);
    }
    namer->last_state.items[id] = choice->state;
    return id;
}

static void name_actions(Foreign *foreign) {
    Namer namer = {0};
    ARRAY_EACH (action, foreign->actions.list)
        ARRAY_PUSH(namer.canonical, name_canonical(*action));
    for (size_t i = 0; i < foreign->choices.count; i++) {
        TableGroup *choice = &foreign->choices.items[i];
        choice->action = name_choice(&namer, choice, foreign->numbers.items[i]);
    }
    names_free(&foreign->actions);
    foreign->actions = namer.given;
    strings_free(&namer.canonical);
    ARRAY_FREE(namer.last_state);
    ARRAY_FREE(namer.name);
}

/* It also closes the gaps that merged and dropped entries leave. */
static bool check_sums(Foreign *foreign, Error *error) {
    size_t kept = 0;
    ARRAY_EACH (choice, foreign->choices) {
        double low = 0, high = 0;
        Entries own = table_group_entries(choice, &foreign->entries);
        entries_merge(&own);
        choice->first = (uint32_t)kept;
        choice->count = (uint32_t)own.count;
        ARRAY_EACH (entry, own) {
            entry->high = MAX(entry->low, MIN(entry->high, 1));
            low += entry->low;
            high += entry->high;
            foreign->entries.items[kept++] = *entry;
        }
        if (low > 1 + ROUNDING_GAP || high < 1 - ROUNDING_GAP)
            return FAIL(error, (Place){foreign->path, choice->line},
                        "the probabilities out of state %d sum to %.9g; if they are rates, "
                        "continuous time cannot be represented: export a discrete-time model",
                        choice->state, low > 1 ? low : high);
    }
    foreign->entries.count = kept;
    return true;
}

bool foreign_settle(Foreign *foreign, const bool *terminal, Error *error) {
    loop_dead_ends(foreign, terminal);
    if (!are_in_order(foreign))
        sort_choices(foreign);
    join_choices(foreign, terminal);
    if (foreign->has_choices)
        name_actions(foreign);
    ARRAY_FREE(foreign->numbers);
    return check_sums(foreign, error);
}
