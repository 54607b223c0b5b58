/* simulate and coverage. */
#include "safemap/cli/commands.h"
#include "safemap/system/count_writer.h"
#include "safemap/words/describe.h"

#include <inttypes.h>

const char *const PER_NAMES[] = {"cell", "action", NULL};

static bool read_plan(const Arguments *arguments, SimulationPlan *plan, Error *error) {
    int64_t seed = 1;
    int per = 0;
    *plan = (SimulationPlan){.grouped = arguments->values[OPTION_COUNTS]};
    if (!option_whole(arguments, OPTION_SAMPLES, 1, MAX_COUNT, &plan->samples, error) ||
        !option_whole(arguments, OPTION_EPISODES, 1, MAX_COUNT, &plan->episodes, error) ||
        !option_whole(arguments, OPTION_SEED, 0, INT64_MAX, &seed, error) ||
        !option_number(arguments, OPTION_DRIFT, 0, 1, &plan->drift, error) ||
        !option_word(arguments, OPTION_PER, PER_NAMES, &per, error))
        return false;
    plan->seed = (uint64_t)seed;
    plan->per_action = per;
    return !plan->episodes || (!plan->samples && !per) ||
           FAIL(error, NOWHERE,
                "--episodes goes with neither --samples nor --per action; choose one way to draw");
}

typedef struct {
    FILE *out;
    const Model *model;
    bool with_episode, with_action;
    Tally *tally; /* if counts are wanted */
} Writer;

static bool take_sample(void *context, int64_t episode, Event event, int64_t count) {
    Writer *writer = context;
    if (writer->tally) {
        tally_add(writer->tally, event, (Amount){count, 1});
        return true;
    }
    if (writer->with_episode)
        fprintf(writer->out, "%" PRId64 ",", episode + 1);
    event_write(writer->out, writer->model, event, true, writer->with_action);
    return putc('\n', writer->out) != EOF && !ferror(writer->out);
}

bool command_simulate(Run *run, Error *error) {
    const Problem *problem = workspace_problem(&run->workspace);
    SimulationPlan plan;
    if (!read_plan(run->arguments, &plan, error) || !simulation_check(problem, &plan, error))
        return false;
    if (!plan.samples && !plan.episodes)
        return FAIL(error, NOWHERE,
                    "simulate needs to know how much to draw; pass --samples N or --episodes N");
    Tally tally = {0};
    Writer writer = {run->out, problem->model, plan.episodes > 0,
                     simulation_has_actions(problem, &plan), plan.grouped ? &tally : NULL};
    Simulation simulation = {0};
    workspace_work(&run->workspace, NO_DEADLINE);
    if (!plan.grouped) {
        fputs(plan.episodes ? "episode," : "", run->out);
        count_header_write(run->out, true, writer.with_action, false);
    }
    simulation_start(&simulation, problem, workspace_risks(&run->workspace), plan, take_sample,
                     &writer);
    simulation_run(&simulation, NO_DEADLINE);
    bool ok =
        !tally.overflowed ||
        FAIL(error, NOWHERE, "the counts have over %d rows, the limit; draw fewer", MAX_ENTRIES);
    if (ok && plan.grouped)
        tally_write(run->out, &tally, problem->model, true, writer.with_action);
    if (problem->model->has_intervals)
        strings_addf(&run->remarks,
                     "the samples follow one law inside the intervals, the same way along each");
    simulation_free(&simulation);
    tally_free(&tally);
    return ok;
}

static void report_coverage(const Run *run, const Coverage *coverage) {
    Report report;
    report_begin(&report, run->out, run->format, "bounds");
    report_number(&report, "trials", coverage->trials);
    report_number(&report, "beta", coverage->problem.settings.beta);
    report_number(&report, "true_risk", coverage->true_risk);
    report_open_list(&report, "bounds");
    for (Bound bound = 0; bound < BOUNDS; bound++) {
        const BoundRecord *record = &coverage->records[bound];
        report_open_object(&report, NULL);
        report_text(&report, "bound", BOUND_NAMES[bound]);
        report_number(&report, "trials", coverage->trials);
        report_number(&report, "below", record->failures);
        report_number(&report, "share_below", (double)record->failures / coverage->trials);
        report_number(&report, "mean_margin", record->margin / coverage->trials);
        report_close(&report);
    }
    report_close(&report);
    report_end(&report);
}

bool command_coverage(Run *run, Error *error) {
    enum { MOST_TRIALS = 10000000 };
    Workspace *workspace = &run->workspace;
    CoveragePlan plan = jobs_usual_coverage(workspace_problem(workspace));
    SimulationPlan asked;
    int64_t trials = plan.trials;
    if (!read_plan(run->arguments, &asked, error) ||
        !option_whole(run->arguments, OPTION_TRIALS, 1, MOST_TRIALS, &trials, error))
        return false;
    if (asked.samples || asked.episodes || asked.per_action) {
        asked.samples = asked.episodes || asked.samples ? asked.samples : USUAL_COVERAGE_SAMPLES;
        plan.dynamics = TIME_VARYING;
    } else {
        asked.samples = plan.plan.samples;
        asked.episodes = plan.plan.episodes;
    }
    plan.plan = asked;
    plan.trials = (int)trials;
    plan.dynamics =
        run->loading.dynamics == DYNAMICS_DEFAULT ? plan.dynamics : run->loading.dynamics;
    jobs_plan_coverage(&workspace->jobs, plan);
    workspace_finish(workspace, JOB_COVERAGE);
    if (workspace->jobs.coverage_refused) {
        *error = workspace->jobs.coverage_error;
        return false;
    }
    Strings lines = {0};
    if (run->format == FORMAT_TABLE)
        describe_coverage(&workspace->jobs.coverage, &lines);
    else
        report_coverage(run, &workspace->jobs.coverage);
    run_print_lines(run, &lines);
    return true;
}
