/* Shares the cells out among threads. Each cell's runs are its own, so the order makes no
   difference to the result. */
#include "safemap/base/threads.h"
#include "safemap/solver/start.h"
#include "score.h"

#include <stdatomic.h>

/* A task is a state at a step up to `shared_from`, or else the start, which is the last. */
typedef struct {
    RunRecord *record; /* NULL until its runs are made */
    atomic_bool claimed;
} ReplayTask;

enum { NO_TASK = -1 };

const Cell REPLAYED_START = {0, -1};

struct Replay {
    const Problem *problem;
    unsigned serial; /* of the problem for which the runs were made, */
    int horizon;     /* with its horizon, or 0 for none */
    int living;
    /* From this step on nothing changes with time, so later cells use the first steps of its runs.
     */
    int shared_from;
    ReplayTask *tasks;
    int task_count;
    atomic_int recorded, finished, turn;
    Ints preferred;
    int only; /* or NO_TASK */
    int worker_count;
    Runner *runners;
    int *running; /* each runner's task */
    const Risks *backed;
    Risks *sharp;
    Deadline deadline;
};

static int start_task(const Replay *replay) {
    return replay->task_count - 1;
}

static int task_of(const Replay *replay, Cell cell) {
    return cells_equal(cell, REPLAYED_START)
               ? start_task(replay)
               : MIN(cell.step, replay->shared_from) * replay->living + cell.slot;
}

static RunPlan plan_of(const Replay *replay, int task) {
    Cell origin = task == start_task(replay) ? REPLAYED_START
                                             : (Cell){task / replay->living, task % replay->living};
    return (RunPlan){origin, replay->horizon ? replay->horizon - origin.step : INT_MAX,
                     replay->horizon && origin.slot >= 0 && origin.step == replay->shared_from};
}

static Replay *replay_new(const Problem *problem, int horizon) {
    Replay *replay = NEW(Replay, 1);
    replay->serial = problem->serial;
    replay->horizon = horizon;
    replay->living = model_living_count(problem->model);
    replay->shared_from = problem_phase_start(problem, problem->settings.horizon - 1);
    replay->task_count = (replay->shared_from + 1) * replay->living + 1;
    replay->tasks = NEW(ReplayTask, replay->task_count);
    replay->worker_count = threads_count();
    replay->runners = NEW(Runner, replay->worker_count);
    replay->running = NEW(int, replay->worker_count);
    return replay;
}

Replay *replay_start(Replay *replay, const Problem *problem, const Cell *only) {
    int horizon = problem->settings.unbounded ? 0 : problem->settings.horizon;
    if (!replay || replay->serial != problem->serial || replay->horizon != horizon) {
        replay_free(replay);
        replay = replay_new(problem, horizon);
    }
    replay->problem = problem;
    replay->only = only ? task_of(replay, *only) : NO_TASK;
    replay->finished = replay->turn = 0;
    for (int task = 0; task < replay->task_count; task++)
        atomic_init(&replay->tasks[task].claimed, false);
    for (int worker = 0; worker < replay->worker_count; worker++)
        replay->running[worker] = NO_TASK;
    return replay;
}

bool replay_has_runs(const Replay *replay) {
    return replay->recorded == replay->task_count;
}

void replay_prefer(Replay *replay, const int *slots, int count) {
    if ((int)replay->preferred.count == count &&
        (!count || !memcmp(replay->preferred.items, slots, (size_t)count * sizeof *slots)))
        return;
    replay->preferred.count = 0;
    for (int i = 0; i < count; i++)
        if (slots[i] < replay->living)
            ARRAY_PUSH(replay->preferred, slots[i]);
    replay->turn = 0;
}

/* The start; then the preferred states, step by step; then all. */
static int task_at_turn(const Replay *replay, int turn) {
    int states = (int)replay->preferred.count, preferred = states * (replay->shared_from + 1);
    if (replay->only != NO_TASK)
        return turn ? NO_TASK : replay->only;
    if (!turn--)
        return start_task(replay);
    if (turn < preferred)
        return task_of(replay, (Cell){turn / states, replay->preferred.items[turn % states]});
    return turn - preferred < start_task(replay) ? turn - preferred : NO_TASK;
}

static int claim_task(Replay *replay) {
    for (;;) {
        int task = task_at_turn(replay, replay->turn++);
        if (task == NO_TASK || !atomic_exchange(&replay->tasks[task].claimed, true))
            return task;
    }
}

/* An open start has the risk of its worst cell, and so no runs of its own. */
static bool has_own_runs(const Replay *replay, int task) {
    const Model *model = replay->problem->model;
    return task != start_task(replay) || (model->start.count && !model->start_is_open);
}

static void sharpen_cell(const Replay *replay, Score *score, Cell cell) {
    risks_column(replay->sharp, cell.step)[cell.slot] =
        score_sharpen(score, risks_at(replay->backed, cell));
}

static void sharpen(const Replay *replay, int task) {
    RunPlan plan = plan_of(replay, task);
    Score score;
    if (plan.keeps_lengths) {
        score_begin(&score, replay->problem, replay->tasks[task].record);
        for (int step = replay->horizon - 1; step >= replay->shared_from; step--) {
            score_lengthen(&score);
            sharpen_cell(replay, &score, (Cell){step, plan.origin.slot});
        }
        return;
    }
    score_whole(&score, replay->problem, replay->tasks[task].record,
                replay->horizon ? plan.most_steps : 0);
    if (task != start_task(replay))
        sharpen_cell(replay, &score, plan.origin);
    else if (has_own_runs(replay, task))
        replay->sharp->start =
            score_sharpen(&score, risks_from_start(replay->backed, replay->problem));
}

static void work(void *context, int worker, int thread) {
    (void)thread;
    Replay *replay = context;
    Runner *runner = &replay->runners[worker];
    int *task = &replay->running[worker];
    do {
        bool resumed = *task != NO_TASK;
        if (!resumed && (*task = claim_task(replay)) == NO_TASK)
            return;
        if (!replay->tasks[*task].record) {
            RunRecord record = {0};
            if (!resumed)
                runner_begin(runner, replay->problem, plan_of(replay, *task));
            if (has_own_runs(replay, *task) && !runner_run(runner, &record, replay->deadline))
                return;
            replay->tasks[*task].record = memory_copy(&record, 1, sizeof record);
            replay->recorded++;
        }
        sharpen(replay, *task);
        replay->finished++;
        *task = NO_TASK;
    } while (!deadline_passed(replay->deadline));
}

static int tasks_wanted(const Replay *replay) {
    return replay->only == NO_TASK ? replay->task_count : 1;
}

bool replay_run(Replay *replay, const Risks *backed, Risks *sharp, Deadline deadline) {
    replay->backed = backed;
    replay->sharp = sharp;
    replay->deadline = deadline;
    threads_run(work, replay, 0, replay->worker_count, true);
    return replay->finished == tasks_wanted(replay);
}

double replay_progress(const Replay *replay) {
    return (double)replay->finished / tasks_wanted(replay);
}

bool replay_account(const Replay *replay, const Risks *backed, Cell cell, ReplayAccount *account) {
    int task = task_of(replay, cell);
    const RunRecord *record = replay->tasks[task].record;
    if (!record)
        return false;
    int horizon = replay->horizon ? replay->horizon - cell.step : 0;
    Score score;
    if (plan_of(replay, task).keeps_lengths)
        for (score_begin(&score, replay->problem, record); score.horizon < horizon;)
            score_lengthen(&score);
    else
        score_whole(&score, replay->problem, record, horizon);
    double trivial = !replay->problem->settings.best_case, limit = score_sharpen(&score, trivial);
    *account = (ReplayAccount){risks_at(backed, cell), limit,
                               limit == trivial ? 0 : replay_checkpoints()[score.best],
                               .runs = record->runs, .stranded = record->stranded};
    memcpy(account->shortages, record->shortages, sizeof account->shortages);
    return true;
}

void replay_free(Replay *replay) {
    if (!replay)
        return;
    for (int task = 0; task < replay->task_count; task++) {
        if (replay->tasks[task].record)
            free(replay->tasks[task].record->bundles);
        free(replay->tasks[task].record);
    }
    for (int worker = 0; worker < replay->worker_count; worker++)
        runner_free(&replay->runners[worker]);
    free(replay->tasks);
    free(replay->runners);
    free(replay->running);
    ARRAY_FREE(replay->preferred);
    free(replay);
}
