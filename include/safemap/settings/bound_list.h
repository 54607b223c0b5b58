/* The one list of bounds. */
#ifndef SAFEMAP_SETTINGS_BOUND_LIST_H
#define SAFEMAP_SETTINGS_BOUND_LIST_H

/* Each line gives a constant, the name that people type, and the BoundClass that a file in
   src/solver/bounds defines. The first is the default, and outputs keep this order. */
#define EACH_BOUND(X)                                                                              \
    X(BOUND_PAPER, "paper", PAPER_BOUND)                                                           \
    X(BOUND_TIGHT, "tight", TIGHT_BOUND)                                                           \
    X(BOUND_ANY_POLICY, "any-policy", ANY_POLICY_BOUND)                                            \
    X(BOUND_NONE, "none", NO_BOUND)                                                                \
    X(BOUND_REPLAY, "replay", REPLAY_BOUND)

#define BOUND_CONSTANT(constant, name, class) constant,
typedef enum { EACH_BOUND(BOUND_CONSTANT) BOUNDS } Bound;
#undef BOUND_CONSTANT

/* Ends with NULL. */
extern const char *const BOUND_NAMES[];

#endif
