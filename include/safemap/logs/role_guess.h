/* Guesses roles from what the columns hold. These are proposals for a person to confirm: no
   result rests on them. */
#ifndef SAFEMAP_LOGS_ROLE_GUESS_H
#define SAFEMAP_LOGS_ROLE_GUESS_H

#include "safemap/table/layout.h"
#include "safemap/table/sample.h"

/* Fills the episode, the order and the state where they are NO_COLUMN and some column looks the
   part. `columns` are the sample's. */
void role_guess(int columns[LOG_ROLES], Sample *sample);
void role_guess_from_layout(int columns[LOG_ROLES], const Layout *layout);
/* Whether a role has the column, or it only numbers the rows. */
bool role_guess_is_taken(const int columns[LOG_ROLES], const Sample *sample, int column);
/* Whether its values are measurements, too many to be states. */
bool role_guess_is_continuous(Sample *sample, int column);

#endif
