/* The overlay with the claim in full, the doubts and the notes. */
#ifndef SAFEMAP_TUI_NOTES_H
#define SAFEMAP_TUI_NOTES_H

#include "safemap/tui/shared/app.h"

void notes_open(App *app, int which);

#endif
