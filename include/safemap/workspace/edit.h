/* Edits of the policy. Each is one entry of the history, and changes nothing if it fails. */
#ifndef SAFEMAP_WORKSPACE_EDIT_H
#define SAFEMAP_WORKSPACE_EDIT_H

#include "safemap/workspace/workspace.h"

typedef struct {
    Ints slots;
    Span steps;
} Region;

/* Gives the action that probability in every cell of the region where it is available. */
bool edit_probability(Workspace *workspace, const Region *region, int action, double probability,
                      Error *error);
/* Makes the region follow one of the POLICY_ keywords. */
bool edit_keyword(Workspace *workspace, const Region *region, int keyword, Error *error);
/* Gives the cells of one of the question's edits back to the policy without edits. */
bool edit_revert(Workspace *workspace, int maker, Error *error);

#endif
