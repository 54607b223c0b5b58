/* Starts threads that leave signals to the main thread, with the same stack on every system. */
#ifndef SAFEMAP_BASE_THREAD_START_H
#define SAFEMAP_BASE_THREAD_START_H

#include <pthread.h>
#include <stdbool.h>

typedef enum { STACK_SMALL = 512 << 10, STACK_LARGE = 8 << 20 } StackBytes;

/* False if the system refuses. */
bool thread_start(pthread_t *thread, StackBytes stack, void *(*run)(void *), void *context);

#endif
