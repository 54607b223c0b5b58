#include "safemap/tui/stepping.h"

#include "safemap/tui/shell.h"

/* The next of 1, 2, 5, 10, 20... times a power of ten. */
static double next_round(double value, int direction) {
    static const double RUNGS[] = {0.5, 1, 2, 5, 10};
    double decade = pow(10, floor(log10(value * (1 + 1e-9))));
    size_t rung = direction > 0 ? 0 : COUNT_OF(RUNGS) - 1;
    while (direction * (RUNGS[rung] * decade - value) <= 1e-9 * value)
        rung += (size_t)direction;
    return RUNGS[rung] * decade;
}

/* Hundredths, and below one hundredth ever finer steps down to `finest`, then 0. */
static double next_share(double value, int direction, double finest) {
    if (direction > 0 && value >= 0.01)
        return fmin(1, (floor(value * 100 + 1e-6) + 1) / 100);
    if (direction < 0 && value > 0.01)
        return fmin(1, (ceil(value * 100 - 1e-6) - 1) / 100);
    if (direction > 0 && value < finest)
        return finest;
    if (direction < 0 && value <= finest)
        return 0;
    return next_round(value, direction);
}

static void step_to(App *app, Setting setting, double present, double usual_next, int direction) {
    const double same = 1e-9; /* a setting keeps ten digits */
    Stepping *stepping = &app->shell->steppings[setting];
    if (!(fabs(present - stepping->reached) <= same * present))
        stepping->left.count = 0;
    if (stepping->left.count && direction != stepping->direction) {
        stepping->reached = stepping->left.items[--stepping->left.count];
    } else {
        if (usual_next != present && !isnan(present))
            ARRAY_PUSH(stepping->left, present);
        stepping->direction = direction;
        stepping->reached = usual_next;
    }
    app_set_number(app, setting, stepping->reached);
}

void step_delta(App *app, int which) {
    double delta = app_problem(app)->settings.delta;
    step_to(app, SETTING_DELTA, delta,
            which && delta == 0 ? 0.01 : next_share(delta, sign_of(which), 0.001), sign_of(which));
}

void step_beta(App *app, int which) {
    double beta = app_problem(app)->settings.beta, next = next_round(beta, sign_of(which));
    step_to(app, SETTING_BETA, beta, next < 1 && next > 1e-300 ? next : beta, sign_of(which));
    if (!sampling_adds_margin(&app_problem(app)->sampling))
        app_say(app, LOOK_PLAIN, "β makes no difference %s.",
                problem_from_logs(app_problem(app)) ? "with the bound none" : "with source model");
}

void step_threshold(App *app, int which) {
    double threshold = app_problem(app)->settings.threshold;
    step_to(app, SETTING_THRESHOLD, threshold,
            isnan(threshold) ? 0.5 : next_share(threshold, sign_of(which), 1e-6), sign_of(which));
}

void step_horizon(App *app, int which) {
    if (app_problem(app)->settings.unbounded)
        app_say(app, LOOK_PLAIN, "There is no horizon. Give one with :set horizon STEPS.");
    else
        app_set_number(app, SETTING_HORIZON,
                       MAX(1, app_problem(app)->settings.horizon + sign_of(which)));
}
