/* Makes a foreign model's choices into one distribution for each living state and action. */
#include "safemap/exchange/foreign.h"
#include "safemap/model/distribution.h"

#include <math.h>

static int order_choices(const void *a, const void *b) {
    const ForeignChoice *left = a, *right = b;
    if (left->state != right->state)
        return COMPARE(left->state, right->state);
    return left->number != right->number ? COMPARE(left->number, right->number)
                                         : COMPARE(left->line, right->line);
}

static void loop_dead_ends(Foreign *foreign, const bool *terminal) {
    bool *moves = NEW(bool, foreign->states);
    ARRAY_EACH (choice, foreign->choices)
        moves[choice->state] = true;
    for (int state = 0; state < foreign->states; state++)
        if (!moves[state] && !terminal[state]) {
            notes_add(&foreign->notes, NOWHERE,
                      "state %d has no transitions, and was given a self-loop", state);
            ARRAY_PUSH(foreign->choices, (ForeignChoice){.state = state});
            ARRAY_PUSH(ARRAY_LAST(foreign->choices).to, (Entry){state, 1, 1});
        }
    free(moves);
}

static void join_choices(Foreign *foreign, const bool *terminal) {
    ARRAY_SORT(foreign->choices, order_choices);
    size_t kept = 0;
    ARRAY_EACH (piece, foreign->choices) {
        ForeignChoice choice = *piece, *last = kept ? &foreign->choices.items[kept - 1] : NULL;
        bool continues = last && last->state == choice.state && last->number == choice.number;
        *piece = (ForeignChoice){0};
        if (!continues && !terminal[choice.state]) {
            foreign->choices.items[kept++] = choice;
            continue;
        }
        for (size_t i = 0; continues && i < choice.to.count; i++)
            ARRAY_PUSH(last->to, choice.to.items[i]);
        free(choice.action);
        ARRAY_FREE(choice.to);
    }
    foreign->choices.count = kept;
}

/* Choices of one state must differ in name, or the later would replace the earlier. */
static void name_actions(Foreign *foreign) {
    Names taken = {0};
    for (size_t i = 0; foreign->has_choices && i < foreign->choices.count; i++) {
        ForeignChoice *choice = &foreign->choices.items[i];
        if (i && choice[-1].state != choice->state)
            names_free(&taken);
        string_replace(&choice->action, choice->action ? name_canonical(choice->action)
                                                       : string_format("%d", choice->number));
        while (!*choice->action || names_find(&taken, choice->action) != NO_NAME)
            string_replace(&choice->action, string_format("%s_%d", choice->action, choice->number));
        names_add(&taken, choice->action);
    }
    names_free(&taken);
}

static bool check_sums(Foreign *foreign, Error *error) {
    ARRAY_EACH (choice, foreign->choices) {
        double low = 0, high = 0;
        entries_merge(&choice->to);
        ARRAY_EACH (entry, choice->to) {
            entry->high = fmax(entry->low, fmin(entry->high, 1));
            low += entry->low;
            high += entry->high;
        }
        if (low > 1 + ROUNDING_GAP || high < 1 - ROUNDING_GAP)
            return FAIL(error, (Place){foreign->path, choice->line},
                        "the probabilities out of state %d sum to %.9g; if they are rates, "
                        "continuous time cannot be represented: export a discrete-time model",
                        choice->state, low > 1 ? low : high);
    }
    return true;
}

bool foreign_settle(Foreign *foreign, const bool *terminal, Error *error) {
    loop_dead_ends(foreign, terminal);
    join_choices(foreign, terminal);
    name_actions(foreign);
    return check_sums(foreign, error);
}
