/* The verdict as a sentence, with time in the logs' own units. */
#ifndef SAFEMAP_WORDS_SENTENCE_H
#define SAFEMAP_WORDS_SENTENCE_H

#include "safemap/workspace/workspace.h"

/* These need a current verdict, and use JOB_REFUTATION if it is done. */

/* Whether even the best case is over the threshold, on logs that are not in doubt. */
bool is_shown_unsafe(const Workspace *workspace);
/* As verdict_label, but a verdict that fails is "UNSAFE" or only "NOT PROVEN". */
const char *describe_standing(const Workspace *workspace, const Evidence *evidence);
/* "Failure within 8 weeks has probability at most 0.23", or a shorter form if `brief`. */
char *describe_verdict(const Workspace *workspace, const Evidence *evidence, bool brief);

#endif
