/* :certify, and the box that shows its verdict. */
#ifndef SAFEMAP_TUI_CERTIFICATE_H
#define SAFEMAP_TUI_CERTIFICATE_H

#include "safemap/tui/shared/app.h"

void certificate_open(App *app, const char *rest);
/* The last one's verdict as scripts have it; NULL until there is one. */
const char *certificate_outcome(const App *app);

#endif
