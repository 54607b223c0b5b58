/* Files that are no tables, known by their first bytes. */
#ifndef SAFEMAP_TABLE_FOREIGN_FILES_H
#define SAFEMAP_TABLE_FOREIGN_FILES_H

#include "safemap/base/text.h"

/* What the file is and how to convert it; NULL if it may be a table. */
const char *foreign_file_remedy(const Text *start);

#endif
