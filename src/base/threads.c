#include "safemap/base/threads.h"

#ifdef _OPENMP
#include <omp.h>

static int chosen;

void threads_set(int count) {
    chosen = count;
}

int threads_count(void) {
    return chosen ? chosen : omp_get_max_threads();
}

int threads_self(void) {
    return omp_get_thread_num();
}
#else
void threads_set(int count) {
    (void)count;
}

int threads_count(void) {
    return 1;
}

int threads_self(void) {
    return 0;
}
#endif
