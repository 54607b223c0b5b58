#include "safemap/tui/shared/comparison.h"

#include "safemap/base/number.h"

#include <assert.h>

enum { COPIED_AT_ONCE = 1 << 17 };

void comparison_drop(App *app) {
    risks_free(&app->comparison->pinned);
    string_replace(&app->comparison->label, NULL);
    system_free(app->comparison->system);
    app->comparison->system = NULL;
    app->comparison->original = NULL;
    app->comparison->mode = COMPARE_OFF;
}

static bool have_same_living(const Model *one, const Model *other) {
    bool same = model_living_count(one) == model_living_count(other);
    for (int slot = 0; same && slot < model_living_count(one); slot++)
        same = string_equal(model_slot_name(one, slot), model_slot_name(other, slot));
    return same;
}

void comparison_check(App *app) {
    System *pinned = app->comparison->system, *present = app_workspace(app)->system;
    if (!pinned)
        return;
    if (have_same_living(&pinned->model, &present->model)) {
        app->comparison->system = system_hold(present);
        system_free(pinned);
    } else {
        comparison_drop(app);
        app_say(app, LOOK_WARNING, "The pinned heatmap was dropped, as the states have changed.");
    }
}

void comparison_update(App *app) {
    Comparison *comparison = app->comparison;
    const Risks *original = comparison->original;
    if (!original)
        return;
    if (!risks_solved(original) || original->stamps[0] != comparison->stamp) {
        comparison_drop(app);
        app_say(app, LOOK_WARNING, "The risks changed while they were being pinned; pin again.");
        return;
    }
    while (!risks_copy_more(&comparison->pinned, original, &comparison->copied, COPIED_AT_ONCE))
        if (deadline_passed(app->frame_deadline)) {
            app->unfinished = true;
            return;
        }
    comparison->original = NULL;
    comparison->mode = COMPARE_BESIDE;
    comparison->serial++;
}

void comparison_draw_line(App *app, Rect line) {
    const Comparison *comparison = app->comparison;
    const Settings *settings = &app_problem(app)->settings;
    int x = canvas_put(line, 1, 0, LOOK_STRONG, "%s at t=%d: ", app->cell_state, app->cell.step);
    if (app->cell.step < comparison->pinned.horizon) {
        double before = risks_at(&comparison->pinned, app->cell),
               now = risks_at(app_risks(app), app->cell);
        bool crossed = verdict_exceeds(settings, before) != verdict_exceeds(settings, now);
        x = canvas_put(line, x, 0, crossed ? LOOK_WARNING : LOOK_PLAIN, "%s → %s (%+.4f)%s",
                       number_risk(before).text, number_risk(now).text, now - before,
                       crossed ? " crossed p" : "");
    }
    canvas_put(line, x + 2, 0, LOOK_FAINT, "pinned: %s", comparison->label);
}

void comparison_pin_risks(App *app, const Risks *risks, char *label) {
    Comparison *comparison = app->comparison;
    assert(comparison->mode == COMPARE_OFF);
    comparison_drop(app);
    comparison->original = risks;
    comparison->stamp = risks->stamps[0];
    comparison->label = label;
    comparison->system = system_hold(app_workspace(app)->system);
    comparison->copied = 0;
    comparison_update(app);
}

void comparison_pin(App *app) {
    const Settings *settings = &app_problem(app)->settings;
    char *policy = workspace_policy_name(app_workspace(app));
    comparison_pin_risks(
        app, app_risks(app),
        string_format("δ %g, %s, policy %s", settings->delta,
                      settings->source == FROM_LOGS ? BOUND_NAMES[settings->bound] : "model",
                      policy));
    free(policy);
}
