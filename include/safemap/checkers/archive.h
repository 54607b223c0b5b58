/* The one file in a tar archive or an xz file. libarchive is loaded only when one is opened,
   because the many libraries that it needs would slow every start. */
#ifndef SAFEMAP_CHECKERS_ARCHIVE_H
#define SAFEMAP_CHECKERS_ARCHIVE_H

#include "safemap/table/source.h"

enum { TAR_HEADER_BYTES = 512 };

typedef struct Archive Archive;

/* Whether a file that starts so is a tar archive. */
bool archive_is_tar(const Text *start);
/* The path must outlast the archive. NULL on error. */
Archive *archive_open(const char *path, Error *error);
/* The size that the archive states for its file; 0 if it states none. */
uint64_t archive_stated_size(const Archive *archive);
/* Adds up to `most` bytes. A second file is a fault, which is met at the end of the first. */
ReadStatus archive_read(Archive *archive, Text *bytes, size_t most, Error *error);
void archive_close(Archive *archive);

#endif
