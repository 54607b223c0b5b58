/* A loop is cut into shares. The caller does the first and offers each other to a helper, and then
   takes back those that have not been begun. So it never waits for a helper that has no core. */
#include "safemap/base/threads.h"

#include "safemap/base/bell.h"
#include "safemap/base/clock.h"
#include "safemap/base/cores.h"
#include "safemap/base/max_sizes.h"
#include "safemap/base/memory.h"
#include "safemap/base/thread_start.h"

enum { CACHE_LINE = 128, MEMORY_PER_STACK_BYTE = 16 };

/* Longer than the pause between two steps of a solve, and than it takes to wake a thread. */
static const double SPIN_SECONDS = 0.0003;

typedef struct {
    Task task;
    void *context;
    int first, end, shares;
    bool even;
} Loop;

typedef struct {
    _Alignas(CACHE_LINE) atomic_bool offered; /* whoever clears it does the share */
    atomic_bool spins;
    atomic_int caller_core;
    Loop loop;
    Bell called;
    _Alignas(CACHE_LINE) Bell finished;
} Helper;

static struct {
    atomic_bool busy; /* whoever sets it has the rest */
    int started;
    bool full;
    _Atomic(int64_t) next_index;
    Helper helpers[MAX_THREADS - 1]; /* helpers[i] does share i + 1 */
} pool;

static atomic_int chosen_count;
static struct { int cores, default_count, most_shares; } machine;

/* OpenMP's variables, which batch systems set. Of a list, the first number counts. */
static int count_from_environment(const char *name, int otherwise) {
    const char *text = getenv(name);
    char *rest = NULL;
    long count = text ? strtol(text, &rest, 10) : 0;
    bool valid = count > 0 && (*rest == '\0' || *rest == ',' || *rest == ' ');
    return (int)MIN(valid ? count : otherwise, MAX_THREADS);
}

static void survey_machine(void) {
    machine.cores = cores_available();
    machine.default_count = count_from_environment("OMP_NUM_THREADS", machine.cores);
    /* Under a cap on memory, the stacks must leave nearly all of it to the work. */
    size_t stacks = memory_cap() / MEMORY_PER_STACK_BYTE / STACK_SMALL;
    size_t limit = (size_t)count_from_environment("OMP_THREAD_LIMIT", MAX_THREADS);
    machine.most_shares = (int)MIN(1 + stacks, limit);
}

static void know_machine(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, survey_machine);
}

void threads_set(int count) {
    chosen_count = MIN(count, MAX_THREADS);
}

int threads_count(void) {
    know_machine();
    int chosen = chosen_count;
    return chosen ? chosen : machine.default_count;
}

static void run_stretch(const Loop *loop, int share) {
    int64_t length = (int64_t)loop->end - loop->first;
    int first = (int)(loop->first + length * share / loop->shares),
        end = (int)(loop->first + length * (share + 1) / loop->shares);
    for (int index = first; index < end; index++)
        loop->task(loop->context, index, share);
}

static void run_share(const Loop *loop, int share) {
    if (loop->even)
        run_stretch(loop, share);
    else
        for (int64_t index; (index = pool.next_index++) < loop->end;)
            loop->task(loop->context, (int)index, share);
}

static bool take_offer(Helper *helper) {
    return helper->offered && atomic_exchange(&helper->offered, false);
}

static void *help(void *context) {
    Helper *helper = context;
    for (;;) {
        bell_wait(&helper->called, helper->spins ? SPIN_SECONDS : 0);
        cores_keep_off(helper->caller_core);
        if (take_offer(helper)) {
            run_share(&helper->loop, (int)(helper - pool.helpers) + 1);
            bell_ring(&helper->finished);
        }
    }
    return NULL;
}

/* How many of those wanted there are. After one refusal the system is not asked again. */
static int start_helpers(int wanted) {
    while (pool.started < wanted && !pool.full) {
        Helper *helper = &pool.helpers[pool.started];
        helper->called = SILENT_BELL;
        helper->finished = SILENT_BELL;
        pthread_t thread;
        pool.full = !thread_start(&thread, STACK_SMALL, help, helper);
        pool.started += !pool.full;
    }
    return MIN(pool.started, wanted);
}

static void offer_shares(const Loop *loop, bool spins) {
    int core = cores_present();
    if (!loop->even)
        pool.next_index = loop->first;
    for (Helper *helper = pool.helpers; helper < pool.helpers + loop->shares - 1; helper++) {
        helper->loop = *loop;
        atomic_store_explicit(&helper->spins, spins, memory_order_relaxed);
        atomic_store_explicit(&helper->caller_core, core, memory_order_relaxed);
        atomic_store_explicit(&helper->offered, true, memory_order_release);
        bell_ring(&helper->called);
    }
}

/* On a busy machine a helper may lose its core within its share, and waiting for it then costs
   more than it saves. After two such waits close together, the caller works alone for a while. */
static _Thread_local Deadline alone_until;

static void judge_wait(double began, double own_end) {
    enum { LONG_WAIT_SCORE = 4, REST_PER_WAIT = 20 };
    static const double LONG_WAIT = 0.001, LONGEST_REST = 0.1;
    static _Thread_local int score;
    double now = clock_now(), waited = now - own_end;
    score = waited > fmax(LONG_WAIT, own_end - began) ? score + LONG_WAIT_SCORE : MAX(score - 1, 0);
    if (score > LONG_WAIT_SCORE) {
        alone_until = now + fmin(REST_PER_WAIT * waited, LONGEST_REST);
        score = LONG_WAIT_SCORE;
    }
}

static void run_together(const Loop *loop, double began) {
    bool spins = loop->shares <= machine.cores, helped[MAX_THREADS];
    offer_shares(loop, spins);
    run_share(loop, 0);
    for (int share = 1; share < loop->shares; share++) {
        helped[share] = !take_offer(&pool.helpers[share - 1]);
        if (!helped[share])
            run_share(loop, share);
    }
    double own_end = clock_now();
    for (int share = 1; share < loop->shares; share++)
        if (helped[share])
            bell_wait(&pool.helpers[share - 1].finished, spins ? SPIN_SECONDS : 0);
    judge_wait(began, own_end);
}

void threads_run(Task task, void *context, int first, int end, bool even) {
    int count = threads_count(), shares = MIN(MIN(count, machine.most_shares), end - first);
    double began = shares > 1 ? clock_now() : 0;
    if (shares < 2 || began < alone_until || atomic_exchange(&pool.busy, true)) {
        for (int index = first; index < end; index++)
            task(context, index, 0);
        return;
    }
    run_together(&(Loop){task, context, first, end, 1 + start_helpers(shares - 1), even}, began);
    pool.busy = false;
}
