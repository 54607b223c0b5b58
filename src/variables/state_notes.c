#include "safemap/variables/state_notes.h"

#include "safemap/base/large_arrays.h"

#include <stdatomic.h>

void state_notes_begin(StateNotes *notes, Valuations *valuations, int states) {
    *notes = (StateNotes){.count = (size_t)states,
                          .valuations = valuations_hold(valuations),
                          .numbers = LARGE_NEW(int, states),
                          .texts = LARGE_NEW(_Atomic(char *), states)};
}

void state_notes_assign(StateNotes *notes, int state, int position) {
    notes->numbers[state] =
        valuations_is_empty(notes->valuations, (size_t)position) ? 0 : position + 1;
}

bool state_notes_has(const StateNotes *notes, int state) {
    return notes->count && notes->numbers[state];
}

const char *state_notes_text(const StateNotes *notes, int state) {
    if (!state_notes_has(notes, state))
        return NULL;
    char *known = notes->texts[state];
    if (known)
        return known;
    Text room = {0};
    char *text =
        string_copy(valuations_text(notes->valuations, (size_t)notes->numbers[state] - 1, &room));
    ARRAY_FREE(room);
    if (atomic_compare_exchange_strong(&notes->texts[state], &known, text))
        return text;
    free(text); /* another thread was first */
    return known;
}

void state_notes_free(StateNotes *notes) {
    for (size_t state = 0; state < notes->count; state++)
        free(notes->texts[state]);
    valuations_free(notes->valuations);
    free(notes->numbers);
    free((void *)notes->texts);
    *notes = (StateNotes){0};
}
