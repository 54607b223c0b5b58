/* The help, made from the tables of keys, commands and settings. */
#ifndef SAFEMAP_TUI_HELP_H
#define SAFEMAP_TUI_HELP_H

#include "safemap/tui/shared/app.h"

void help_open(App *app);

#endif
