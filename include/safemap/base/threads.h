/* How many threads share a loop. Results never depend on it. */
#ifndef SAFEMAP_BASE_THREADS_H
#define SAFEMAP_BASE_THREADS_H

/* 0 means every core. */
void threads_set(int count);
int threads_count(void);
/* Within a parallel loop, the caller's number from 0. */
int threads_self(void);

#endif
