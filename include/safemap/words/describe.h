/* Results in words, for the command line and the application alike. Each adds lines; those that
   are not indented are headings. */
#ifndef SAFEMAP_WORDS_DESCRIBE_H
#define SAFEMAP_WORDS_DESCRIBE_H

#include "safemap/analysis/evidence.h"
#include "safemap/workspace/workspace.h"

/* Uses JOB_SPLIT, JOB_ENDS and JOB_PATH as far as they are done, and asks for them. */
void describe_cell(Workspace *workspace, Cell cell, Strings *lines);
/* What to do when the verdict says nothing useful; NULL if there is no need. `keys` names the
   application's keys in place of flags. */
char *describe_way_out(const Workspace *workspace, bool keys);
/* Whether describe_way_out should be asked only once JOB_SPLIT is done, to name the right cause. */
bool way_out_needs_split(const Workspace *workspace, bool keys);
char *describe_ends(const Ends *ends, const Settings *settings);
/* The conclusion on δ, in one line. The evidence may be NULL. */
char *describe_drift(const Evidence *evidence, const Settings *settings);
char *describe_scarce(const Problem *problem, const Scarce *scarce);
char *describe_edit(const Model *model, const Edit *edit);
void describe_coverage(const Coverage *coverage, Strings *lines);

/* A living state's name, with its variables if it has any: "7 (x=1, y=2)". */
char *describe_state(const Model *model, int slot);

#endif
