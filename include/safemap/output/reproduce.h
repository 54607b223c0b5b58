/* How to ask a workspace's question again. */
#ifndef SAFEMAP_OUTPUT_REPRODUCE_H
#define SAFEMAP_OUTPUT_REPRODUCE_H

#include "safemap/analysis/state_order.h"
#include "safemap/workspace/workspace.h"

/* The inputs that give the same settings to a workspace that starts afresh. */
void reproduce_inputs(const Workspace *workspace, Inputs *inputs);
/* The shell's lines that write the report again; NULL if the edits are too many to spell out. Adds
   a sentence to `needs` for each thing that the lines cannot supply. */
char *reproduce_report(const Workspace *workspace, StateOrder order, Strings *needs);
/* As one word for a shell, in visible characters. */
char *shell_quoted(const char *word);

#endif
