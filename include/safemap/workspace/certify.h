/* Judges a policy on the episodes that were hidden while it was chosen. */
#ifndef SAFEMAP_WORKSPACE_CERTIFY_H
#define SAFEMAP_WORKSPACE_CERTIFY_H

#include "safemap/workspace/workspace.h"

/* Makes `judge` a workspace whose verdict is that of the present policy on the hidden episodes, and
   records in `workspace` that they have been used. What `judge` held is freed, unless this is
   refused at once; the two may be one. It needs a question. */
bool certify_begin(Workspace *workspace, Workspace *judge, Error *error);

#endif
