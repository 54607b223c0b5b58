/* The bounds that can be chosen. */
#ifndef SAFEMAP_SETTINGS_BOUND_LIST_H
#define SAFEMAP_SETTINGS_BOUND_LIST_H

typedef enum { BOUND_PAPER, BOUND_TIGHT, BOUND_ANY_POLICY, BOUND_NONE, BOUNDS } Bound;

/* Ends with NULL. */
extern const char *const BOUND_NAMES[];

#endif
