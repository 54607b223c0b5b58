/* What Tab offers on the `:` line. */
#ifndef SAFEMAP_TUI_COMPLETION_H
#define SAFEMAP_TUI_COMPLETION_H

#include "safemap/base/text.h"

void command_complete(const char *line, Strings *candidates);

#endif
