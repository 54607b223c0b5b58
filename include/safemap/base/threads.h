/* Loops that a pool of threads shares. Results never depend on how many there are. */
#ifndef SAFEMAP_BASE_THREADS_H
#define SAFEMAP_BASE_THREADS_H

#include <stdbool.h>

/* 0 means OMP_NUM_THREADS, or else every core that the process may use. */
void threads_set(int count);
/* The same whether or not so many can start. */
int threads_count(void);

/* `thread` runs from 0 to threads_count() - 1. Within one loop, tasks with the same `thread` run
   one after another. A task may have only half a MiB of stack, and must not wait for another. */
typedef void (*Task)(void *context, int index, int thread);

/* Runs the task for every index from `first` to before `end`. With `even`, each thread takes an
   equal stretch, and so keeps its data in its cache; otherwise whichever is free takes the next.
   Any thread may call this, and so may a task: a caller that finds the pool busy works alone. */
void threads_run(Task task, void *context, int first, int end, bool even);

#endif
