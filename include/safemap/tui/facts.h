/* What stands beside the verdict: the policy, the limits, and the risk that is not judged. */
#ifndef SAFEMAP_TUI_FACTS_H
#define SAFEMAP_TUI_FACTS_H

#include "safemap/tui/shared/app.h"

void facts_gather(App *app, Strings *facts);
/* From column x of the line; what does not fit goes on `spare`, which may be empty. */
void facts_draw(App *app, Rect line, int x, Rect spare);

#endif
