#include "safemap/base/thread_start.h"

#include <signal.h>

/* A thread's own crash goes to that thread. Were it blocked there, no handler would clean up. */
static const int CRASHES[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL};

bool thread_start(pthread_t *thread, StackBytes stack, void *(*run)(void *), void *context) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_attr_setstacksize(&attributes, (size_t)stack);
    sigset_t blocked, before;
    sigfillset(&blocked);
    for (size_t i = 0; i < sizeof CRASHES / sizeof *CRASHES; i++)
        sigdelset(&blocked, CRASHES[i]);
    pthread_sigmask(SIG_SETMASK, &blocked, &before);
    bool started = pthread_create(thread, &attributes, run, context) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}
