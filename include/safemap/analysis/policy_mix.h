/* A cell's policy as a distribution over actions, and ways to change it. */
#ifndef SAFEMAP_ANALYSIS_POLICY_MIX_H
#define SAFEMAP_ANALYSIS_POLICY_MIX_H

#include "safemap/solver/backup.h"

/* Replaces `mix` by the cell's distribution: for `logged` the actions' frequencies (uniform if
   there are none), for `safest` the action chosen. Empty where there is no choice. */
void policy_mix_at(const Problem *problem, const Risks *risks, Cell cell, Backup *scratch,
                   Entries *mix);
double policy_mix_share(const Entries *mix, int action);
/* Gives the action that probability. The others keep their ratios, or share equally among those
   available if they had nothing. False if there is no other action to take the rest. */
bool policy_mix_rebalance(Entries *mix, int action, double probability, const Parts *available);
bool policy_mix_equal(const Entries *a, const Entries *b);

#endif
