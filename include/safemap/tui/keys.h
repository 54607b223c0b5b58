/* The keys that work in every view. */
#ifndef SAFEMAP_TUI_KEYS_H
#define SAFEMAP_TUI_KEYS_H

#include "safemap/tui/shared/controls.h"

extern const Binding SETTING_BINDINGS[], GENERAL_BINDINGS[];

/* The binding whose first key this is; the table must have it. */
const Binding *binding_for(const Binding *table, int key);

#endif
