/* The verdict as a sentence, with time in the logs' own units. */
#ifndef SAFEMAP_WORDS_SENTENCE_H
#define SAFEMAP_WORDS_SENTENCE_H

#include "safemap/workspace/workspace.h"

/* How long a step is; NULL unless every log gives it the same length in a unit of time. */
const Length *step_length(const Workspace *workspace);
/* The same, if there is also a horizon to count down to. */
const Length *countdown_length(const Workspace *workspace);
/* "8 weeks", or "8 steps". */
Digits describe_steps(const Workspace *workspace, int steps);

/* These need a current verdict, and use JOB_REFUTATION if it is done. */

/* Whether even the best case is over the threshold. */
bool is_shown_unsafe(const Workspace *workspace);
/* As verdict_label, but a verdict that fails is "UNSAFE" or only "NOT PROVEN". */
const char *describe_standing(const Workspace *workspace, const Evidence *evidence);
/* "Failure within 8 weeks has probability at most 0.23", or a shorter form if `brief`. */
char *describe_verdict(const Workspace *workspace, bool brief);

#endif
