#include "safemap/solver/unbounded.h"

#include "game.h"
#include "safemap/base/thread_start.h"

/* The game shares nothing with its problem, so it can be solved on a thread of its own while the
   caller has other things to do. */
struct Unbounded {
    const Problem *problem;
    Game game;
    bool *no_data;
    pthread_t thread;
    bool threaded;
    atomic_bool solved;
};

static void *solve(void *context) {
    Unbounded *unbounded = context;
    game_solve(&unbounded->game);
    unbounded->solved = true;
    return NULL;
}

Unbounded *unbounded_new(const Problem *problem) {
    Unbounded *unbounded = NEW(Unbounded, 1);
    unbounded->no_data = NEW(bool, model_living_count(problem->model));
    unbounded->problem = problem;
    return unbounded;
}

static bool start_thread(Unbounded *unbounded) {
    unbounded->threaded = thread_start(&unbounded->thread, STACK_LARGE, solve, unbounded);
    return unbounded->threaded;
}

static void write_risks(const Unbounded *unbounded, Risks *risks) {
    const Game *game = &unbounded->game;
    const double *safe_side = game_limits(game, game->nature);
    double worst = 0;
    for (int state = 0; state < game->living; state++) {
        risks_column(risks, 0)[state] = risks_column(risks, 1)[state] = safe_side[state];
        risks_no_data(risks, 0)[state] = unbounded->no_data[state];
        risks->picks[state] = game->picks[state] - game->first_move.items[state];
        worst = MAX(worst, safe_side[state]);
    }
    risks->gap = game_gap(game);
    risks_finish_step(risks, 0, worst);
}

bool unbounded_run(Unbounded *unbounded, Risks *risks, Deadline deadline) {
    enum { NAP_NANOSECONDS = 100000 };
    if (!unbounded->threaded &&
        !game_build(&unbounded->game, unbounded->problem, unbounded->no_data, deadline))
        return false;
    if (!unbounded->threaded && (deadline == NO_DEADLINE || !start_thread(unbounded)))
        solve(unbounded);
    while (!unbounded->solved) {
        nanosleep(&(struct timespec){.tv_nsec = NAP_NANOSECONDS}, NULL);
        if (deadline_passed(deadline))
            return false;
    }
    write_risks(unbounded, risks);
    return true;
}

double unbounded_progress(const Unbounded *unbounded) {
    return unbounded->game.progress;
}

void unbounded_free(Unbounded *unbounded) {
    if (!unbounded)
        return;
    unbounded->game.cancelled = true;
    if (unbounded->threaded)
        pthread_join(unbounded->thread, NULL);
    game_free(&unbounded->game);
    free(unbounded->no_data);
    free(unbounded);
}
