#include "safemap/settings/bound_list.h"

#include <stddef.h>

const char *const BOUND_NAMES[] = {"paper", "tight", "any-policy", "none", NULL};
