/* Doubts and warnings about how states are entered and left. */
#include "safemap/base/number.h"
#include "safemap/logs/doubts/doubts.h"
#include "safemap/logs/shapes.h"

void find_unclear_order(const Reading *reading) {
    const Openings *first = NULL;
    double starts = 0;
    for (int state = 0; state < (int)reading->logs->openings.count; state++) {
        const Openings *openings = &reading->logs->openings.items[state];
        if (openings->count && reading_is_unsafe(reading, state)) {
            first = first ? first : openings;
            starts += (double)openings->count;
        }
    }
    if (first && starts > reading->accounts.failures)
        signs_raise(reading->signs, DOUBT_UNCLEAR_ORDER,
                    log_data_place(reading->logs, first->file, first->line),
                    "%s episode%s in an unsafe state, but only %s reach one, as when rows are in "
                    "the wrong order "
                    "or clock times cross midnight; choose a column of full times with --column "
                    "order=HEADER",
                    number_grouped(starts).text, starts == 1 ? " starts" : "s start",
                    number_grouped(reading->accounts.failures).text);
}

/* A wrong order, an id spelt in two ways and an episode cut between files all leave this trace. */
void find_unsafe_start(const Reading *reading) {
    for (int state = 0; state < (int)reading->logs->openings.count; state++) {
        const Openings *openings = &reading->logs->openings.items[state];
        if (openings->count && reading_is_unsafe(reading, state))
            signs_raise(reading->signs, WARNING_UNSAFE_START,
                        log_data_place(reading->logs, openings->file, openings->line),
                        "%s episode%s with the unsafe state '%.80s', so no step into it is "
                        "counted; check the order "
                        "and the episode ids, and that no episode is split between files",
                        number_grouped((double)openings->count).text,
                        openings->count == 1 ? " starts" : "s start",
                        names_at(&reading->logs->states, state));
    }
}

void find_after_terminal(const Reading *reading) {
    const Tally *tally = &reading->logs->tally;
    bool any_episodes = false;
    ARRAY_EACH (file, reading->logs->files)
        any_episodes =
            any_episodes || (file->encoding && shape_class(file->format.shape)->numbers_steps);
    double revivals = 0;
    int example = UNKNOWN;
    for (size_t i = 0; any_episodes && i < tally->amounts.count; i++) {
        Event event = tally_event(tally, i);
        Amount amount = tally->amounts.items[i];
        if (event.next >= 0 && !reading_is_living(reading, event.state) &&
            reading_is_living(reading, event.next)) {
            revivals += (double)(amount.samples ? amount.samples : amount.rows);
            example = example == UNKNOWN ? event.state : example;
        }
    }
    if (revivals > 0)
        signs_raise(
            reading->signs, WARNING_AFTER_TERMINAL, NOWHERE,
            "episodes go on after a terminal state such as '%.80s', %s time%s. That is right for "
            "repairs; if ids "
            "are reused, say where episodes end with --ends-when, or add a column to the episode",
            names_at(&reading->logs->states, example), number_grouped(revivals).text,
            plural(revivals));
}

enum { NAMED = 1, STAYED = 2, LEFT = 4 };

/* For each of the model's states, what the logs and the model's transitions show of it. */
static unsigned char *survey_states(const Reading *reading) {
    const Tally *tally = &reading->logs->tally;
    unsigned char *seen = NEW(unsigned char, names_count(&reading->model->states));
    for (int i = 0; i < names_count(&reading->logs->states); i++)
        seen[reading->ids.states[i]] |= NAMED;
    ARRAY_EACH (target, reading->model->transitions.store.targets)
        seen[*target] |= NAMED | LEFT;
    for (size_t i = 0; i < tally->amounts.count; i++) {
        Event event = tally_event(tally, i);
        if (event.next >= 0 && tally->amounts.items[i].samples)
            seen[reading->ids.states[event.state]] |= event.next == event.state ? STAYED : LEFT;
    }
    return seen;
}

/* Numbers and tuples of them are seldom misspelt: where others are reached, this one just was not.
 */
static void tell_of_unseen(const Reading *reading, const char *name, const Names *others) {
    Suggestion suggestion = {.typed = name};
    bool numeric = !name[strspn(name, "0123456789-.,/()[]<>=~ ")];
    if (numeric && reading->accounts.failures > 0)
        notes_add(reading->notes, NOWHERE, "the unsafe state '%.80s' is never reached in the logs",
                  name);
    else
        signs_raise(reading->signs, WARNING_UNSEEN_UNSAFE, NOWHERE,
                    "the unsafe state '%.80s' is in no log; %s", name,
                    names_suggest(others, &suggestion,
                                  "if the logs call it something else, make that unsafe"));
}

void find_unseen_unsafe(const Reading *reading) {
    const Model *model = reading->model;
    const Vocabulary *vocabulary = &reading->file->states;
    if (vocabulary->declared)
        return;
    unsigned char *seen = survey_states(reading);
    Names others = {0};
    for (int state = 0; state < names_count(&reading->logs->states); state++)
        if (!reading_is_unsafe(reading, state))
            names_add(&others, names_at(&reading->logs->states, state));
    ARRAY_EACH (state, model->unsafe) {
        const char *name = names_at(&model->states, *state);
        if (!(seen[*state] & NAMED) &&
            !(vocabulary->has_recipe_terminals && string_equal(name, UNSAFE_STATE)))
            tell_of_unseen(reading, name, &others);
    }
    names_free(&others);
    free(seen);
}

void find_never_left(const Reading *reading) {
    const Model *model = reading->model;
    unsigned char *seen = survey_states(reading);
    ARRAY_EACH (state, model->living)
        if (model->unsafe.count && seen[*state] == (NAMED | STAYED))
            signs_raise(reading->signs, WARNING_NEVER_LEFT, NOWHERE,
                        "the logs never leave '%.80s', which counts as living; if it is a failure, "
                        "make it unsafe",
                        names_at(&model->states, *state));
    free(seen);
}

void find_continuous_states(const Reading *reading) {
    enum { LEAST_STATES = 20 };
    const Names *states = &reading->logs->states;
    int measured = 0, example = 0;
    for (int state = 0; state < names_count(states); state++) {
        const char *point = strchr(names_at(states, state), '.');
        if (point && is_digit(point[1]) && !measured++)
            example = state;
    }
    if (measured >= LEAST_STATES && measured >= reading->accounts.samples / 2)
        signs_raise(reading->signs, WARNING_CONTINUOUS_STATES, NOWHERE,
                    "the states are measurements, such as '%.60s', and hardly one recurs; cut them "
                    "into `bins`, as `safemap init` proposes",
                    names_at(states, example));
}
