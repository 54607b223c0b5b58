#include "safemap/base/threads.h"

#include "fixture.h"
#include "safemap/base/cpu_quota.h"
#include "safemap/base/thread_start.h"
#include "unit.h"

#include <signal.h>
#include <stdatomic.h>
#include <sys/stat.h>

enum { INDICES = 37, FIRST = 5, THREADS = 4, ROUNDS = 300 };

/* Plain fields, so that ThreadSanitizer sees any hand-off that does not order them. */
typedef struct {
    int visits[INDICES], thread_of[INDICES], by_thread[THREADS];
} Tallies;

static void visit(void *context, int index, int thread) {
    Tallies *tallies = context;
    tallies->visits[index]++;
    tallies->thread_of[index] = thread;
    tallies->by_thread[thread]++;
}

static bool loop_is_right(int end, bool even) {
    Tallies tallies = {0};
    threads_run(visit, &tallies, FIRST, end, even);
    int total = 0;
    for (int thread = 0; thread < THREADS; thread++)
        total += tallies.by_thread[thread];
    bool right = total == MAX(end - FIRST, 0);
    for (int i = 0; i < INDICES; i++)
        right = right && tallies.visits[i] == (i >= FIRST && i < end);
    for (int i = FIRST + 1; even && i < end; i++)
        right = right && tallies.thread_of[i] >= tallies.thread_of[i - 1];
    return right;
}

static void *run_loops(void *faults) {
    for (int round = 0; round < ROUNDS; round++)
        *(atomic_int *)faults += !loop_is_right(round % (INDICES + 1), round % 3 == 0);
    return NULL;
}

static void run_loops_as_task(void *faults, int index, int thread) {
    (void)index, (void)thread;
    run_loops(faults);
}

TEST(every_index_is_run_once) {
    atomic_int faults = 0;
    for (int count = THREADS; count >= 1; count--) {
        threads_set(count);
        run_loops(&faults);
    }
    assert_int_equal(faults, 0);
}

TEST(loops_may_run_at_once_and_within_one_another) {
    atomic_int faults = 0;
    pthread_t others[2];
    threads_set(THREADS);
    for (size_t i = 0; i < COUNT_OF(others); i++)
        assert_true(thread_start(&others[i], STACK_SMALL, run_loops, &faults));
    threads_run(run_loops_as_task, &faults, 0, THREADS, false);
    for (size_t i = 0; i < COUNT_OF(others); i++)
        pthread_join(others[i], NULL);
    assert_int_equal(faults, 0);
}

typedef struct {
    atomic_int arrived, take_signals, gave_up;
} Meeting;

static void meet(void *context, int index, int thread) {
    enum { PATIENCE_SECONDS = 30 };
    (void)index, (void)thread;
    Meeting *meeting = context;
    sigset_t blocked;
    pthread_sigmask(SIG_BLOCK, NULL, &blocked);
    meeting->take_signals += !sigismember(&blocked, SIGINT);
    meeting->arrived++;
    Deadline deadline = clock_now() + PATIENCE_SECONDS;
    while (meeting->arrived < THREADS && !deadline_passed(deadline))
        nanosleep(&(struct timespec){.tv_nsec = 100000}, NULL);
    meeting->gave_up += meeting->arrived < THREADS;
}

TEST(helpers_wake_from_sleep_and_leave_signals_to_the_caller) {
    threads_set(THREADS);
    for (int round = 0; round < 4; round++) {
        Meeting meeting = {0};
        nanosleep(&(struct timespec){.tv_nsec = 110000000}, NULL); /* past any rest of the pool */
        threads_run(meet, &meeting, 0, THREADS, round % 2);
        assert_int_equal(meeting.gave_up, 0);
        assert_int_equal(meeting.take_signals, 1);
    }
}

static Strings made;

static void remove_made(void) {
    for (size_t i = made.count; i--;)
        remove(made.items[i]);
    strings_free(&made);
}

/* Writes a file of the fixture's folder, and the folders that it needs. */
static void put(const char *name, const char *content) {
    char *path = string_copy(fixture_path(name));
    if (!made.count)
        atexit(remove_made);
    for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        if (mkdir(path, 0700) == 0)
            strings_addf(&made, "%s", path);
    }
    ARRAY_PUSH(made, path);
    fixture_write(name, content, strlen(content));
}

static double quota_of(const char *memberships, const char *mounts) {
    put("proc/self/cgroup", memberships);
    put("proc/self/mountinfo", mounts);
    return cpu_quota(fixture_path("."));
}

TEST(the_quota_is_the_least_of_nested_groups) {
    const char *mounts = "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
                         "30 22 0:26 / /v\\0402 rw,nosuid shared:4 - cgroup2 cgroup2 rw\n";
    put("v 2/pod/cpu.max", "150000 100000\n");
    put("v 2/pod/free/cpu.max", "max 100000\n");
    put("v 2/pod/free/tight/cpu.max", "10000 20000\n");
    put("v 2/pod/loose/cpu.max", "400000 100000\n");
    assert_true(quota_of("0::/pod/free\n", mounts) == 1.5);
    assert_true(quota_of("0::/pod/loose\n", mounts) == 1.5);
    assert_true(quota_of("0::/pod/free/tight\n", mounts) == 0.5);
    assert_true(isinf(quota_of("0::/other\n", mounts)));
    put("v 2/cpu.max", "300000 100000\n"); /* as a container sees its own group */
    assert_true(quota_of("0::/\n", mounts) == 3);
    assert_true(isinf(quota_of("0::/../outside\n", mounts)));
}

TEST(the_quota_is_found_in_groups_of_version_1) {
    const char *mounts = "31 22 0:27 /docker/a /set rw - cgroup cgroup rw,cpuset\n"
                         "32 22 0:28 /docker/a /cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
                         "33 22 0:29 / /unified rw - cgroup2 cgroup2 rw\n";
    put("cpu/cpu.cfs_quota_us", "250000\n");
    put("cpu/cpu.cfs_period_us", "100000\n");
    put("cpu/job/cpu.cfs_quota_us", "-1\n");
    put("cpu/job/cpu.cfs_period_us", "100000\n");
    put("set/cpu.cfs_quota_us", "1000\n");
    put("set/cpu.cfs_period_us", "100000\n");
    assert_true(quota_of("3:cpuset:/x\n2:cpu,cpuacct:/docker/a\n0::/\n", mounts) == 2.5);
    assert_true(quota_of("2:cpuacct,cpu:/docker/a/job\n", mounts) == 2.5);
    assert_true(isinf(quota_of("2:cpu,cpuacct:/docker/ab\n", mounts)));
    assert_true(isinf(quota_of("3:cpuset:/docker/a\n", mounts)));
}

TEST(damaged_or_absent_groups_give_no_quota) {
    const char *mounts = "30 22 0:26 / /odd rw - cgroup2 cgroup2 rw\n";
    const char *contents[] = {"", "\n", "100000", "100000 0", "0 100000", "x y", "nan nan"};
    for (size_t i = 0; i < COUNT_OF(contents); i++) {
        put("odd/cpu.max", contents[i]);
        assert_true(isinf(quota_of("0::/\n", mounts)));
    }
    assert_true(isinf(quota_of("0:\n:\nx\n", mounts)));
    assert_true(isinf(quota_of("0::/\n", "x - cgroup2\n1 2 3 4 5 - cgroup\n")));
    assert_true(isinf(cpu_quota(fixture_path("absent"))));
}

RUN_TESTS(cmocka_unit_test(every_index_is_run_once),
          cmocka_unit_test(loops_may_run_at_once_and_within_one_another),
          cmocka_unit_test(helpers_wake_from_sleep_and_leave_signals_to_the_caller),
          cmocka_unit_test(the_quota_is_the_least_of_nested_groups),
          cmocka_unit_test(the_quota_is_found_in_groups_of_version_1),
          cmocka_unit_test(damaged_or_absent_groups_give_no_quota))
