/* Reading distributions, and the rules on their sums. */
#ifndef SAFEMAP_MODEL_DISTRIBUTION_H
#define SAFEMAP_MODEL_DISTRIBUTION_H

#include "safemap/model/sets.h"

/* How far from 1 rounding may take a sum. The slack keeps one that is typed exactly on the limit,
   such as 0.995, inside it. */
#define ROUNDING_GAP (0.005 + 1e-12)

typedef struct {
    Scope *scope;
    bool intervals;       /* whether [lo, hi] is allowed */
    int shortfall_target; /* takes what a sum lacks; NO_NAME to rescale instead */
    Notes *notes;
} DistributionRules;

bool probability_parse(const char *text, double *value, Place place, Error *error);
/* Replaces `shares` by those of a set or a map, merged and settled. */
bool distribution_read(const DistributionRules *rules, const Node *node, Entries *entries,
                       Error *error);
/* Merges the shares and makes them sum to 1, or refuses them. */
bool distribution_settle(const DistributionRules *rules, Entries *entries, Place place,
                         Error *error);

#endif
