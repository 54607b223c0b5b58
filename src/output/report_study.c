#include "safemap/output/report_study.h"

static const double SLICE_SECONDS = 0.02;
static const double DATA_FACTORS[] = {2, 10, 100, ENDLESS_DATA};

enum { MANY_CELLS = 1000000, FINE_POINTS = 25, COARSE_POINTS = 9 };

typedef struct {
    ReportStudy *study;
    Workspace *workspace;
    const Problem *problem;
    ExportProgress *progress;
} Student;

bool report_study_solve(Workspace *workspace, ExportProgress *progress) {
    workspace->jobs.wanted = 0;
    while (!workspace_work(workspace, clock_now() + SLICE_SECONDS))
        if (!export_goes_on(progress, "solving", solver_progress(&workspace->solver)))
            return false;
    return export_goes_on(progress, "solving", 1);
}

double round_ceiling(double value) {
    static const double RUNGS[] = {1, 2, 4, 5, 8, 10};
    double decade = pow(10, floor(log10(value)));
    size_t rung = 0;
    while (rung + 1 < COUNT_OF(RUNGS) && RUNGS[rung] * decade < value * (1 - 1e-9))
        rung++;
    return RUNGS[rung] * decade;
}

static double share_done(const Jobs *jobs, Job job) {
    enum { USUAL_PROBES = 28 };
    if (job == JOB_SWEEP && jobs_started(jobs, job))
        return (double)jobs->sweep.finished / (double)(jobs->sweep.order.count * BOUNDS);
    if (job == JOB_BREAK_EVEN && jobs_started(jobs, job))
        return (jobs->break_even.found + fmin(1, (double)jobs->break_even.probes / USUAL_PROBES)) /
               2;
    return 0;
}

static bool finish(const Student *student, Job job, const char *stage) {
    Jobs *jobs = &student->workspace->jobs;
    jobs_want(jobs, job);
    while (export_goes_on(student->progress, stage, share_done(jobs, job)))
        if (workspace_work(student->workspace, clock_now() + SLICE_SECONDS))
            return true;
    return false;
}

static bool find_parts(const Student *student) {
    const Split *split = &student->workspace->jobs.split;
    const Verdict *verdict = &student->workspace->verdict;
    ReportStudy *study = student->study;
    if (!finish(student, JOB_SPLIT, "splitting the risk"))
        return false;
    RiskParts parts = split_judged(split, verdict->judged);
    study->observed = parts.observed;
    study->drifted = parts.observed + parts.drift;
    if (split->best_case)
        return true;
    if (!finish(student, JOB_REFUTATION, "solving the best case"))
        return false;
    study->lower =
        refutation_result(&student->workspace->jobs.refutation, student->problem, verdict);
    return !problem_from_logs(student->problem) ||
           finish(student, JOB_SCARCITY, "looking for scarce data");
}

/* As `limits` has it, nothing passes while the logs are in doubt. */
static bool find_limits(const Student *student) {
    const Verdict *verdict = &student->workspace->verdict;
    student->study->has_limits = !verdict->doubts && (verdict->outcome == VERDICT_SAFE ||
                                                      verdict->outcome == VERDICT_UNSAFE);
    return !student->study->has_limits || finish(student, JOB_BREAK_EVEN, "finding the limits");
}

static bool add_sweep(const Student *student, SweepPlan plan, const char *stage,
                      StudyPoints *points) {
    Jobs *jobs = &student->workspace->jobs;
    const Settings *settings = &student->problem->settings;
    Measure judged = sweep_judged_measure(settings);
    jobs_plan_sweep(jobs, plan);
    if (!finish(student, JOB_SWEEP, stage))
        return false;
    student->study->gap = fmax(student->study->gap, jobs->sweep.gap);
    ARRAY_EACH (point, jobs->sweep.points)
        ARRAY_PUSH(*points, (StudyPoint){point->x, point->risk[settings->bound][judged],
                                         point->risk[BOUND_NONE][judged]});
    return true;
}

/* Far enough to show the present δ, the largest within the threshold and the drift in the logs.
   Drift is paid at each step, so a long horizon needs less. */
static double widest_delta(const Student *student, const Evidence *evidence) {
    const Settings *settings = &student->problem->settings;
    double widest = settings->unbounded ? 0.01 : fmin(0.1, 0.5 / settings->horizon);
    widest = fmax(widest, fmax(1.5 * settings->delta, 1.2 * evidence_least_drift(evidence)));
    if (student->study->has_limits)
        widest = fmax(widest, 1.2 * student->workspace->jobs.break_even.max_delta);
    return fmin(1, round_ceiling(widest));
}

static int order_by_x(const void *a, const void *b) {
    return COMPARE(((const StudyPoint *)a)->x, ((const StudyPoint *)b)->x);
}

static bool sweep_delta(const Student *student, const Evidence *evidence) {
    const Problem *problem = student->problem;
    const Risks *risks = workspace_risks(student->workspace);
    ReportStudy *study = student->study;
    SweepPlan plan = sweep_plan(problem, OVER_DELTA);
    plan.to = widest_delta(student, evidence);
    plan.points = (double)risks->horizon * risks->living > MANY_CELLS ? COARSE_POINTS : FINE_POINTS;
    if (sampling_adds_margin(&problem->sampling))
        plan.bounds |= 1U << BOUND_NONE;
    if (!add_sweep(student, plan, "sweeping δ", &study->by_delta))
        return false;
    bool has_present = false;
    ARRAY_EACH (point, study->by_delta)
        has_present = has_present || point->x == problem->settings.delta;
    if (!has_present)
        ARRAY_PUSH(study->by_delta,
                   (StudyPoint){problem->settings.delta, student->workspace->verdict.judged,
                                study->drifted});
    ARRAY_SORT(study->by_delta, order_by_x);
    return true;
}

static bool forecast(const Student *student) {
    const Problem *problem = student->problem;
    if (!sampling_adds_margin(&problem->sampling) || problem->settings.best_case)
        return true;
    SweepPlan plan = sweep_plan(problem, OVER_SAMPLES);
    plan.points = 1;
    for (size_t i = 0; i < COUNT_OF(DATA_FACTORS); i++) {
        plan.from = plan.to = DATA_FACTORS[i];
        if (!add_sweep(student, plan, "forecasting more data", &student->study->by_data))
            return false;
    }
    return true;
}

bool report_study_make(ReportStudy *study, Workspace *workspace, const Evidence *evidence,
                       ExportProgress *progress) {
    *study = (ReportStudy){.lower.lower_risk = NAN};
    Student student = {study, workspace, workspace_problem(workspace), progress};
    return find_parts(&student) && find_limits(&student) && sweep_delta(&student, evidence) &&
           forecast(&student);
}

void report_study_free(ReportStudy *study) {
    ARRAY_FREE(study->by_delta);
    ARRAY_FREE(study->by_data);
}
