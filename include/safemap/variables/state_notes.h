/* The variables of a built model's states, to be shown. A state's text is written out when it is
   first asked for, by any thread. */
#ifndef SAFEMAP_VARIABLES_STATE_NOTES_H
#define SAFEMAP_VARIABLES_STATE_NOTES_H

#include "safemap/variables/valuations.h"

/* Zeroed, no state has any. */
typedef struct {
    size_t count; /* of the states; 0 if the model has no variables */
    Valuations *valuations;
    int *numbers; /* for each state its position among those plus 1, or 0 */
    _Atomic(char *) *texts;
} StateNotes;

/* Shares the valuations; no state has one yet. */
void state_notes_begin(StateNotes *notes, Valuations *valuations, int states);
void state_notes_assign(StateNotes *notes, int state, int position);
bool state_notes_has(const StateNotes *notes, int state);
/* Such as "x=1, y=2", lasting as long as the notes do; NULL if the state has no variables. */
const char *state_notes_text(const StateNotes *notes, int state);
void state_notes_free(StateNotes *notes);

#endif
