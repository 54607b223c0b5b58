#include "safemap/solver/kernel.h"

const Kernel *kernel_for(const Problem *problem, Workload workload) {
    if (problem_has_intervals(problem))
        return &RANKED_KERNEL;
    for (int i = 0; i < MOST_KERNELS; i++) {
        const Kernel *kernel = problem->sampling.bound->kernels[i];
        if (kernel && (!kernel->suits || kernel->suits(workload)))
            return kernel;
    }
    return &PLAIN_KERNEL;
}
