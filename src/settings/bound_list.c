#include "safemap/settings/bound_list.h"

#include <stddef.h>

#define BOUND_NAME(constant, name, class) name,
const char *const BOUND_NAMES[] = {EACH_BOUND(BOUND_NAME) NULL};
