/* The bytes of a model checker's file, out of gzip, xz, or a tar archive of one file. A file over
   the limit of size is refused as soon as that can be known. */
#ifndef SAFEMAP_CHECKERS_UNPACKER_H
#define SAFEMAP_CHECKERS_UNPACKER_H

#include "safemap/table/source.h"

/* Damage to a packed file shows late. It is looked for this far before another fault is named. */
enum { DAMAGE_SEARCH_BYTES = 64 << 20 };

typedef struct Unpacker Unpacker;

/* The path must outlast the unpacker. NULL on error. */
Unpacker *unpacker_open(const char *path, Error *error);
/* Adds a block; READ_DATA may add nothing. */
ReadStatus unpacker_read(Unpacker *unpacker, Text *bytes, Error *error);
void unpacker_close(Unpacker *unpacker);

#endif
