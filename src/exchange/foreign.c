#include "safemap/exchange/foreign.h"

#include "safemap/base/large_arrays.h"
#include "safemap/base/max_sizes.h"
#include "safemap/base/number.h"
#include "safemap/checkers/checker_file.h"

#include <math.h>
#include <strings.h>

bool foreign_set_type(Foreign *foreign, const char *type, Place place, Error *error) {
    static const struct {
        const char *type, *what; /* NULL for those that can be represented */
    } TYPES[] = {
        {"DTMC", NULL},
        {"IDTMC", NULL},
        {"MDP", NULL},
        {"IMDP", NULL},
        {"CTMC", "continuous time"},
        {"CTMDP", "continuous time"},
        {"MA", "continuous time"},
        {"Markov Automaton", "continuous time"},
        {"POMDP", "partial observability"},
        {"IPOMDP", "partial observability"},
        {"LTS", "no probabilities"},
    };
    const char *what = "features that safemap lacks";
    for (size_t i = 0; i < COUNT_OF(TYPES); i++)
        if (strcasecmp(type, TYPES[i].type) == 0)
            what = TYPES[i].what;
    foreign->has_choices = string_ends(type, "MDP");
    return !what || FAIL(error, place,
                         "a model of type %.40s has %s, which cannot be represented; export a "
                         "discrete-time Markov chain or decision process",
                         type, what);
}

bool foreign_set_states(Foreign *foreign, const char *count, Place place, Error *error) {
    int64_t states = 0;
    if (!number_parse_whole(count, 1, MAX_STATES, &states))
        return FAIL(error, place,
                    "'%.40s' is not a number of states from 1 to the limit of %d; check the file's "
                    "first lines",
                    count, MAX_STATES);
    foreign->states = (int)states;
    return true;
}

bool foreign_parse_state(const Foreign *foreign, const char *text, int *state, Place place,
                         Error *error) {
    int64_t number = 0;
    if (!number_parse_whole(text, 0, foreign->states - 1, &number))
        return FAIL(error, place, "'%.40s' is not a state from 0 to %d; export the model again",
                    text, foreign->states - 1);
    *state = (int)number;
    return true;
}

static bool parse_probability(char *text, double most, double *value, Place place, Error *error) {
    char *number = skip_blanks(text);
    for (size_t length = strlen(number); length && is_blank(number[length - 1]);)
        number[--length] = '\0';
    if (!number_parse_share(number, value))
        return FAIL(error, place,
                    "'%.60s' is not a number, and parameters cannot be represented; give them "
                    "values and export again",
                    number);
    return (*value >= 0 && *value <= most) ||
           FAIL(error, place,
                "%.40s is not a probability; if these are rates, continuous time cannot be "
                "represented: export a discrete-time model",
                number);
}

bool foreign_check_size(int64_t count, const char *what, Place place, Error *error) {
    return count <= MAX_ENTRIES ||
           FAIL(error, place, "more than the limit of %d %s; use a smaller model", MAX_ENTRIES,
                what);
}

void foreign_expect(Foreign *foreign, int64_t choices, int64_t entries) {
    enum { MOST_BELIEVED = 1 << 22 };
    LARGE_RESERVE(foreign->choices, (size_t)CLAMP(choices, 0, MOST_BELIEVED));
    LARGE_RESERVE(foreign->numbers, (size_t)CLAMP(choices, 0, MOST_BELIEVED));
    LARGE_RESERVE(foreign->entries, (size_t)CLAMP(entries, 0, MOST_BELIEVED));
}

void foreign_add_choice(Foreign *foreign, int state, int number, const char *action, long line) {
    LARGE_PUSH(foreign->choices,
               (TableGroup){.state = state,
                            .action = action ? names_add(&foreign->actions, action) : NO_ACTION,
                            .steps = ALL_STEPS,
                            .line = line,
                            .first = (uint32_t)foreign->entries.count});
    LARGE_PUSH(foreign->numbers, number);
}

void foreign_add_entry(Foreign *foreign, Entry entry) {
    LARGE_PUSH(foreign->entries, entry);
    ARRAY_LAST(foreign->choices).count++;
}

bool foreign_add_move(Foreign *foreign, const char *target, char *probability, Place place,
                      Error *error) {
    Entry entry = {0};
    char *low = probability, *high = *low == '[' || *low == '(' ? strchr(low, ',') : NULL;
    /* An open interval has the same worst case as its closure. */
    if (high && strchr("])", high[strlen(high) - 1])) {
        *high++ = '\0';
        high[strlen(high) - 1] = '\0';
        low++;
    } else {
        high = low;
    }
    if (!foreign_parse_state(foreign, target, &entry.target, place, error) ||
        !parse_probability(low, 1 + 1e-6, &entry.low, place, error))
        return false;
    entry.high = entry.low;
    if ((high != low && !parse_probability(high, INFINITY, &entry.high, place, error)) ||
        !foreign_check_size((int64_t)foreign->entries.count + 1, "transitions", place, error))
        return false;
    /* PRISM's own rounding can carry one limit just past the other. */
    const double rounding = 1e-9;
    foreign_add_entry(
        foreign, (Entry){entry.target, MIN(entry.low, entry.high), MAX(entry.low, entry.high)});
    return entry.low <= entry.high + rounding ||
           FAIL(error, place, "the interval descends; write the lower limit first");
}

Ints *foreign_label(Foreign *foreign, const char *label) {
    size_t id = (size_t)names_add(&foreign->labels, label);
    if (id == foreign->members.count)
        ARRAY_PUSH(foreign->members, (Ints){0});
    return &foreign->members.items[id];
}

void foreign_add_label(Foreign *foreign, const char *label, int state) {
    Ints *members = foreign_label(foreign, label);
    ARRAY_PUSH(*members, state);
}

static void label_dead_ends(Foreign *foreign) {
    bool *moves = NEW(bool, foreign->states);
    ARRAY_EACH (choice, foreign->choices)
        moves[choice->state] = true;
    for (int state = 0; state < foreign->states; state++)
        if (!moves[state])
            foreign_add_label(foreign, "deadlock", state);
    free(moves);
}

bool foreign_read(Foreign *foreign, const char *path, Error *error) {
    CheckerFormat format = checker_format(path);
    *foreign = (Foreign){.path = path, .variables = valuations_new()};
    if (format == CHECKER_NONE)
        return FAIL(error, (Place){path, 0},
                    "cannot tell the format; give PRISM's .tra file (with its .lab beside it) or "
                    "Storm's .drn file");
    if (!(format == CHECKER_TRA ? foreign_read_tra : foreign_read_drn)(foreign, error))
        return false;
    if (*foreign->variables_fault.message) {
        valuations_free(foreign->variables);
        foreign->variables = NULL;
    }
    label_dead_ends(foreign);
    ARRAY_EACH (members, foreign->members)
        ints_sort_unique(members);
    return true;
}

void foreign_free(Foreign *foreign) {
    strings_free(&foreign->companions);
    valuations_free(foreign->variables);
    ARRAY_EACH (members, foreign->members)
        ARRAY_FREE(*members);
    ARRAY_FREE(foreign->choices);
    ARRAY_FREE(foreign->numbers);
    ARRAY_FREE(foreign->entries);
    names_free(&foreign->actions);
    ARRAY_FREE(foreign->members);
    names_free(&foreign->labels);
    notes_free(&foreign->notes);
}
