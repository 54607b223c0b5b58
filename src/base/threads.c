#define _GNU_SOURCE
#include "safemap/base/threads.h"

#include "safemap/base/clock.h"
#include "safemap/base/memory.h"

#include <sched.h>

static void run_alone(Task task, void *context, int first, int end) {
    for (int index = first; index < end; index++)
        task(context, index, 0);
}

#ifdef _OPENMP
#include <omp.h>

static int chosen;

void threads_set(int count) {
    chosen = count;
}

int threads_count(void) {
    return chosen ? chosen : omp_get_max_threads();
}

#ifdef __linux__
static int present_core(void) {
    return sched_getcpu();
}

/* Linux tends to wake a helper on the core of the thread that woke it, and takes longer to move
   it than a whole solve lasts. */
static void keep_off(int core) {
    static _Thread_local cpu_set_t allowed;
    static _Thread_local int avoided = -1;
    if (core == avoided || core < 0 ||
        (avoided < 0 && sched_getaffinity(0, sizeof allowed, &allowed) != 0))
        return;
    cpu_set_t others = allowed;
    CPU_CLR((size_t)core, &others);
    if (CPU_COUNT(&others))
        sched_setaffinity(0, sizeof others, &others);
    avoided = core;
}
#else
static int present_core(void) {
    return -1;
}

static void keep_off(int core) {
    (void)core;
}
#endif

void threads_run(Task task, void *context, int first, int end, bool even) {
    /* On a busy machine, waiting for a helper that has no core costs more than it saves. */
    static _Thread_local double alone_until;
    static _Thread_local int long_waits;
    const double long_wait = 0.001, longest_rest = 0.1;
    double began = clock_now(), own_end = began;
    if (end - first < 2 || threads_count() == 1 || began < alone_until) {
        run_alone(task, context, first, end);
        return;
    }
    int core = present_core();
#pragma omp parallel num_threads(threads_count())
    {
        int thread = omp_get_thread_num();
        if (thread)
            keep_off(core);
        omp_set_schedule(even ? omp_sched_static : omp_sched_dynamic, 0);
#pragma omp for schedule(runtime) nowait
        for (int index = first; index < end; index++)
            task(context, index, thread);
        if (!thread)
            own_end = clock_now();
    }
    double now = clock_now(), waited = now - own_end;
    long_waits =
        waited > fmax(long_wait, own_end - began) ? long_waits + 4 : MAX(long_waits - 1, 0);
    if (long_waits > 4) {
        alone_until = now + fmin(20 * waited, longest_rest);
        long_waits = 4;
    }
}
#else
void threads_set(int count) {
    (void)count;
}

int threads_count(void) {
    return 1;
}

void threads_run(Task task, void *context, int first, int end, bool even) {
    (void)even;
    run_alone(task, context, first, end);
}
#endif
