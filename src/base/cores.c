#define _GNU_SOURCE
#include "safemap/base/cores.h"

#include "safemap/base/cpu_quota.h"

#include <math.h>
#include <unistd.h>

#ifdef __linux__
#include <sched.h>

static long cores_of_mask(void) {
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 0;
}

int cores_present(void) {
    return sched_getcpu();
}

void cores_keep_off(int core) {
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
#ifdef __FreeBSD__
#include <sys/param.h>

/* sys/cpuset.h needs the one above. */
#include <sys/cpuset.h>

static long cores_of_mask(void) {
    cpuset_t allowed;
    int failed = cpuset_getaffinity(CPU_LEVEL_WHICH, CPU_WHICH_PID, -1, sizeof allowed, &allowed);
    return failed ? 0 : CPU_COUNT(&allowed);
}
#else
static long cores_of_mask(void) {
    return 0;
}
#endif

int cores_present(void) {
    return -1;
}

void cores_keep_off(int core) {
    (void)core;
}
#endif

int cores_available(void) {
    long cores = cores_of_mask();
    if (!cores)
        cores = sysconf(_SC_NPROCESSORS_ONLN);
    return (int)fmax(1, fmin((double)cores, ceil(cpu_quota(""))));
}
