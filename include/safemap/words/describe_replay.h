/* Where a replayed cell's risk comes from, in words. */
#ifndef SAFEMAP_WORDS_DESCRIBE_REPLAY_H
#define SAFEMAP_WORDS_DESCRIBE_REPLAY_H

#include "safemap/workspace/workspace.h"

/* Whether the runs gave the cell its risk, and not the backup. */
bool replay_gave_risk(const Problem *problem, const ReplayAccount *account);
/* "state s3, action ease, t=2", with as much as applies. */
char *describe_shortage(const Model *model, Shortage shortage);
/* Adds nothing unless the cell has been replayed. */
void describe_replay(const Workspace *workspace, Cell cell, Strings *lines);

#endif
