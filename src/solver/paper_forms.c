#include "safemap/solver/paper_forms.h"

#include "safemap/solver/linear_program.h"

#include <assert.h>
#include <math.h>

const char *const METHOD_NAMES[] = {"fast", "plain", "dual", "lp", NULL};

double dual_at(const Backup *backup, double radius, double lambda) {
    double value = lambda * radius + backup->unknown;
    ARRAY_EACH (successor, backup->successors)
        value +=
            successor->seen * fmax(case_value(backup->best_case, successor->value), 1 - lambda);
    return value;
}

/* The dual is convex and piecewise linear. Its slope is r less the mass with v < 1 − λ. */
double dual_lambda(const Backup *backup, double radius) {
    double below = 0;
    for (size_t i = backup->successors.count; i-- > 0;) {
        below += backup->successors.items[i].seen;
        if (below > radius)
            return 1 - case_value(backup->best_case, backup->successors.items[i].value);
    }
    return 0;
}

static char *names_of_balls(void) {
    Text names = {0};
    for (Bound bound = 0; bound < BOUNDS; bound++)
        if (bound_class(bound)->is_ball)
            text_addf(&names, "%s%s", names.count ? " or " : "", BOUND_NAMES[bound]);
    return text_release(&names);
}

#define ONLY_FOR_BALLS "--method %s is the paper's form of the worst case over a ball, and "

static bool check_method(const Problem *problem, Method method, Error *error) {
    if (problem->settings.unbounded)
        return FAIL(error, NOWHERE,
                    "--method %s works back from a horizon; leave it out, or give a number of "
                    "steps with --horizon",
                    METHOD_NAMES[method]);
    if (method == METHOD_LP && !linear_program_available())
        return FAIL(error, NOWHERE,
                    "--method lp needs GLPK, and this safemap was built without it; leave the flag "
                    "out for the same risks, or install GLPK and build again");
    if (method == METHOD_PLAIN || problem_is_ball(problem))
        return true;
    if (problem_has_intervals(problem))
        return FAIL(error, NOWHERE, ONLY_FOR_BALLS "intervals are no ball; leave out --method",
                    METHOD_NAMES[method]);
    char *balls = names_of_balls();
    bool ok =
        FAIL(error, NOWHERE,
             ONLY_FOR_BALLS "the bound %s is no ball; leave out --method, or use the bound %s",
             METHOD_NAMES[method], BOUND_NAMES[problem->settings.bound], balls);
    free(balls);
    return ok;
}

bool solve_by_method(Risks *risks, const Problem *problem, Method method, Error *error) {
    assert(method != METHOD_FAST);
    if (!check_method(problem, method, error))
        return false;
    risks_reset(risks, problem, KEEP_ALL);
    Backup backup = {0};
    bool ok = true;
    for (int time = risks->horizon - 1; ok && time >= 0; time--) {
        double worst = 0;
        for (int slot = 0; ok && slot < risks->living; slot++) {
            backup_run(&backup, problem, risks, (Cell){time, slot});
            double risk = backup.risk, radius = ball_radius(&backup, problem);
            if (method == METHOD_DUAL)
                risk = dual_at(&backup, radius, dual_lambda(&backup, radius));
            if (method == METHOD_LP && !linear_program_solve(&backup, radius, &risk))
                ok = FAIL(error, NOWHERE,
                          "GLPK found no optimum at t=%d, state %.80s; leave out --method lp", time,
                          model_slot_name(problem->model, slot));
            if (method != METHOD_PLAIN)
                risk = case_value(backup.best_case, risk);
            risk = CLAMP(risk, 0, 1);
            risks_column(risks, time)[slot] = risk;
            Pick pick = problem_parts(problem, (Cell){time, slot}, &backup.parts);
            risks_no_data(risks, time)[slot] = parts_lack_data(&backup.parts, pick);
            worst = fmax(worst, risk);
        }
        risks_finish_step(risks, time, worst);
    }
    backup_free(&backup);
    return ok;
}
