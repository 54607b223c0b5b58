/* All that the shell knows of the views. */
#ifndef SAFEMAP_TUI_VIEWS_VIEW_LIST_H
#define SAFEMAP_TUI_VIEWS_VIEW_LIST_H

#include "safemap/tui/shared/view.h"

/* Ends with NULL. */
extern const View *const VIEWS[];

#endif
