/* Where a replayed cell's risk comes from, in words. */
#ifndef SAFEMAP_WORDS_DESCRIBE_REPLAY_H
#define SAFEMAP_WORDS_DESCRIBE_REPLAY_H

#include "safemap/workspace/workspace.h"

/* Whether the runs gave the cell its risk, and not the backup. */
bool replay_gave_risk(const Problem *problem, const ReplayAccount *account);
/* "s3", "s3 under ease" or "s3 at t=2". */
char *describe_shortage(const Model *model, Shortage shortage);
/* Adds nothing unless the cell has been replayed. */
void describe_replay(const Workspace *workspace, Cell cell, Strings *lines);

#endif
