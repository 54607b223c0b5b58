/* Sentences on how the episodes ended. They are for a workspace whose verdict is current, and are
   NULL where there is nothing to say. */
#ifndef SAFEMAP_WORDS_DESCRIBE_EPISODES_H
#define SAFEMAP_WORDS_DESCRIBE_EPISODES_H

#include "safemap/workspace/workspace.h"

/* The slot may be FROM_THEIR_START. */
char *describe_episodes(const Workspace *workspace, Cell from);
/* The doubt `not-markov`, with what accepts it: a flag or a command. */
char *describe_markov_doubt(const Workspace *workspace, bool keys);

#endif
