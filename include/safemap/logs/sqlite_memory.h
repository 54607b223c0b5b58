/* Makes SQLite run out of memory as the rest of the program does. Otherwise that would read as a
   fault of the condition, or of one row. */
#ifndef SAFEMAP_LOGS_SQLITE_MEMORY_H
#define SAFEMAP_LOGS_SQLITE_MEMORY_H

/* Once, before SQLite starts. */
void sqlite_memory_install(void);

#endif
