/* Patterns of file names. Unlike glob(3), it never passes over a folder that it cannot enter. */
#ifndef SAFEMAP_BASE_GLOB_H
#define SAFEMAP_BASE_GLOB_H

#include "safemap/base/error.h"

/* Adds the paths that match, sorted. `folder` is empty or ends in a slash, and is no pattern. */
bool glob_expand(const char *folder, const char *pattern, Strings *paths, Error *error);

#endif
