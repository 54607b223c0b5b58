/* The terminal application, as main sees it. */
#ifndef SAFEMAP_TUI_TUI_H
#define SAFEMAP_TUI_TUI_H

#include "safemap/settings/inputs.h"

/* `lesson` may be NULL. If a signal ended it, that is given for the caller to raise again. */
bool tui_run(const Inputs *inputs, const char *lesson, int *signal_number, Error *error);
/* Restores the terminal, if it is in use, before an emergency exit. */
void tui_abandon(void);

#endif
