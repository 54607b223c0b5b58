#include "safemap/tui/shared/comparison.h"

#include "safemap/base/number.h"

#include <assert.h>

void comparison_drop(App *app) {
    risks_free(&app->comparison->pinned);
    string_replace(&app->comparison->label, NULL);
    string_replace(&app->comparison->states, NULL);
    app->comparison->mode = COMPARE_OFF;
}

static char *living_names(const Model *model) {
    Text names = {0};
    for (int slot = 0; slot < model_living_count(model); slot++)
        text_addf(&names, "%s\x1f", model_slot_name(model, slot));
    return text_release(&names);
}

void comparison_check(App *app) {
    if (app->comparison->mode == COMPARE_OFF)
        return;
    char *states = living_names(&app_workspace(app)->system->model);
    if (!string_equal(states, app->comparison->states)) {
        comparison_drop(app);
        app_say(app, LOOK_WARNING, "The pinned heatmap was dropped, as the states have changed.");
    }
    free(states);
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
    risks_copy(&comparison->pinned, risks);
    comparison->label = label;
    comparison->states = living_names(app_model(app));
    comparison->mode = COMPARE_BESIDE;
    comparison->serial++;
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
