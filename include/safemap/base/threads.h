/* Loops that threads share, through OpenMP. Results never depend on how many there are. */
#ifndef SAFEMAP_BASE_THREADS_H
#define SAFEMAP_BASE_THREADS_H

#include <stdbool.h>

/* 0 means every core. */
void threads_set(int count);
int threads_count(void);

/* `thread` runs from 0 to threads_count() - 1. */
typedef void (*Task)(void *context, int index, int thread);

/* Runs the task for every index from `first` to before `end`. With `even`, each thread takes an
   equal stretch, and so keeps its data in its cache; otherwise whichever is free takes the next. */
void threads_run(Task task, void *context, int first, int end, bool even);

#endif
