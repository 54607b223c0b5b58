/* The processor's cores, as far as this process may use them. */
#ifndef SAFEMAP_BASE_CORES_H
#define SAFEMAP_BASE_CORES_H

/* Those of the affinity mask, but no more than a container's quota can keep busy. */
int cores_available(void);
/* The one that the calling thread is on, or -1. */
int cores_present(void);
/* Keeps the calling thread off this core, if it may use another. Linux tends to wake a thread on
   the core of the one that woke it, and takes longer to move it than a whole solve lasts. */
void cores_keep_off(int core);

#endif
