/* yajl uses what it allocates without a check, so it is given memory that is never NULL. */
#ifndef SAFEMAP_TABLE_YAJL_MEMORY_H
#define SAFEMAP_TABLE_YAJL_MEMORY_H

#include <yajl/yajl_common.h>

extern yajl_alloc_funcs YAJL_MEMORY;

#endif
