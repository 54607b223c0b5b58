/* The verdict in the header: a badge, a sentence, and the range of the risk drawn against p. */
#ifndef SAFEMAP_TUI_VERDICT_LINES_H
#define SAFEMAP_TUI_VERDICT_LINES_H

#include "safemap/tui/shared/app.h"

/* Takes two rows, or one for the badge and the figures alone. Returns the brief claim if it found
   no room; else NULL. */
char *verdict_lines_draw(App *app, Rect area);
/* The badge's word, for a current verdict. */
const char *verdict_badge(App *app);

#endif
