#include "safemap/base/ending.h"

#include "safemap/base/memory.h"
#include "safemap/base/temporary_file.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

static const int FATAL_SIGNALS[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM, SIGPIPE, SIGALRM, SIGUSR1,
                                    SIGUSR2, SIGXCPU, SIGABRT, SIGSEGV, SIGBUS,  SIGFPE,  SIGILL};

static struct {
    int trouble_status;
    void (*restore)(void);
    atomic_bool planned;
} ending;

/* Only the first thread to come here goes on. */
static void clean_up(void) {
    temporary_files_abandon();
    ending.restore();
}

static _Noreturn void end_in_trouble(const char *message) {
    clean_up();
    ssize_t ignored = write(STDERR_FILENO, message, strlen(message));
    (void)ignored;
    _exit(ending.trouble_status);
}

static void end_for_want_of_memory(void) {
    end_in_trouble(
        "safemap: out of memory; use a smaller model or horizon, or count the logs in parts\n");
}

/* ncurses, for one, calls exit(1) when it runs out of memory. */
static void check_exit(void) {
    if (!ending.planned)
        end_in_trouble("safemap: a library ended the program; it may be out of memory\n");
}

void ending_by_signal(int number) {
    enum { SHELLS_SIGNAL_STATUS = 128 };
    clean_up();
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, number);
    signal(number, SIG_DFL);
    pthread_sigmask(SIG_UNBLOCK, &only, NULL);
    raise(number);
    /* The first process of a container cannot be ended by its own signal. */
    _exit(SHELLS_SIGNAL_STATUS + number);
}

/* libarchive, for one, uses some blocks without looking whether it was refused them. */
static void handle_signal(int number) {
    if (number == SIGSEGV && errno == ENOMEM)
        end_for_want_of_memory();
    ending_by_signal(number);
}

/* A handler needs a stack of its own when it is the main one that could not grow. */
static void provide_signal_stack(void) {
    static char room[1 << 17];
    stack_t present;
    if (sigaltstack(NULL, &present) == 0 && (present.ss_flags & SS_DISABLE))
        sigaltstack(&(stack_t){.ss_sp = room, .ss_size = sizeof room}, NULL);
}

/* What nohup ignores, or a sanitizer handles, is left alone. */
static void catch_fatal_signals(void) {
    struct sigaction action = {.sa_handler = handle_signal, .sa_flags = SA_ONSTACK}, present;
    sigfillset(&action.sa_mask);
    for (size_t i = 0; i < COUNT_OF(FATAL_SIGNALS); i++)
        if (sigaction(FATAL_SIGNALS[i], NULL, &present) == 0 && present.sa_handler == SIG_DFL)
            sigaction(FATAL_SIGNALS[i], &action, NULL);
}

void ending_prepare(int trouble_status, void (*restore)(void)) {
    ending.trouble_status = trouble_status;
    ending.restore = restore;
    memory_on_exhaustion(end_for_want_of_memory);
    memory_require(atexit(check_exit) == 0);
    provide_signal_stack();
    catch_fatal_signals();
}

void ending_as_planned(void) {
    temporary_files_abandon(); /* another thread may still be writing one */
    ending.planned = true;
}
