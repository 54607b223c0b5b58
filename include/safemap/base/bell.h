/* Lets one thread wait for another: at first by spinning, which answers within a microsecond, and
   then asleep. What was written before a ring is seen by the thread that hears it. */
#ifndef SAFEMAP_BASE_BELL_H
#define SAFEMAP_BASE_BELL_H

#include <pthread.h>
#include <stdatomic.h>

typedef struct {
    atomic_uint rings;
    unsigned heard;
    atomic_bool asleep;
    pthread_mutex_t lock;
    pthread_cond_t wake;
} Bell;

#define SILENT_BELL ((Bell){.lock = PTHREAD_MUTEX_INITIALIZER, .wake = PTHREAD_COND_INITIALIZER})

void bell_ring(Bell *bell);
/* Returns once it has rung since the last wait. One thread waits at a time. */
void bell_wait(Bell *bell, double spin_seconds);

#endif
