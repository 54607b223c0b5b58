/* The terminal application, as main sees it. */
#ifndef SAFEMAP_TUI_APPLICATION_H
#define SAFEMAP_TUI_APPLICATION_H

#include "safemap/base/path.h"
#include "safemap/settings/inputs.h"

#define FIRST_LESSON BUILTIN_PREFIX "lessons/method.yaml"

/* `lesson` may be NULL. If a signal ended it, that is given for the caller to raise again. */
bool application_run(const Inputs *inputs, const char *lesson, int *signal_number, Error *error);
/* Restores the terminal, if it is in use, before an emergency exit. */
void application_abandon(void);

#endif
