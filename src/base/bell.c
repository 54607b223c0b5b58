#include "safemap/base/bell.h"

#include "safemap/base/clock.h"

enum { SPINS_A_CLOCK_READING = 32 };

static void relax(void) {
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("yield");
#endif
}

static bool has_rung(Bell *bell) {
    return bell->rings != bell->heard;
}

static void spin(Bell *bell, double seconds) {
    Deadline deadline = clock_now() + seconds;
    do {
        for (int i = 0; i < SPINS_A_CLOCK_READING; i++) {
            if (has_rung(bell))
                return;
            relax();
        }
    } while (!deadline_passed(deadline));
}

/* Each side writes its own atomic and then reads the other's, so one of them sees the other. */
void bell_ring(Bell *bell) {
    bell->rings++;
    if (!bell->asleep)
        return;
    pthread_mutex_lock(&bell->lock);
    pthread_mutex_unlock(&bell->lock);
    pthread_cond_signal(&bell->wake);
}

static void sleep_until_rung(Bell *bell) {
    pthread_mutex_lock(&bell->lock);
    bell->asleep = true;
    while (!has_rung(bell))
        pthread_cond_wait(&bell->wake, &bell->lock);
    bell->asleep = false;
    pthread_mutex_unlock(&bell->lock);
}

void bell_wait(Bell *bell, double spin_seconds) {
    if (!has_rung(bell))
        spin(bell, spin_seconds);
    if (!has_rung(bell))
        sleep_until_rung(bell);
    bell->heard = bell->rings;
}
