/* The keys that work in every view. */
#ifndef SAFEMAP_TUI_KEYS_H
#define SAFEMAP_TUI_KEYS_H

#include "safemap/tui/shared/controls.h"

extern const Binding SETTING_BINDINGS[], GENERAL_BINDINGS[];

#endif
