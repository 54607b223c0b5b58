/* Keys that step a setting up and down. The opposite key goes back through the same values, even
   where those are not among the usual ones. */
#ifndef SAFEMAP_TUI_STEPPING_H
#define SAFEMAP_TUI_STEPPING_H

#include "safemap/tui/shared/app.h"

/* Each is a Binding's `act`, for the keys that lower and raise. */
void step_delta(App *app, int which);
void step_beta(App *app, int which);
void step_threshold(App *app, int which);
void step_horizon(App *app, int which);

#endif
