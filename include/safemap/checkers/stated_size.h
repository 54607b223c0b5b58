/* How large a file is once unpacked, as far as can be told without unpacking it. */
#ifndef SAFEMAP_CHECKERS_STATED_SIZE_H
#define SAFEMAP_CHECKERS_STATED_SIZE_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint64_t bytes; /* at least so many; 0 if nothing is known, as of a pipe */
    bool doubtful;  /* a file that was cut short might say the same */
} StatedSize;

/* That of a plain file, or the one that ends a gzip or an xz file. */
StatedSize stated_size(const char *path);

#endif
