/* Time, for jobs that run a few milliseconds at once. */
#ifndef SAFEMAP_BASE_CLOCK_H
#define SAFEMAP_BASE_CLOCK_H

#include <math.h>
#include <stdbool.h>
#include <time.h>

/* A moment on the clock below. A job given a deadline that has passed still makes some progress. */
typedef double Deadline;

#define NO_DEADLINE ((Deadline)INFINITY)

/* Seconds since an arbitrary moment. */
static inline double clock_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static inline bool deadline_passed(Deadline deadline) {
    return deadline != NO_DEADLINE && clock_now() >= deadline;
}

#endif
