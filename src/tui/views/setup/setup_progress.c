/* Keeps the study and the session in step with the draft. */
#include "setup_state.h"

/* A user who says how to read the log does not want an earlier way. */
static bool is_bare_log(const Inputs *inputs) {
    bool bare = inputs->logs.count == 1 && !inputs->model_path;
    for (Setting setting = LIVE_SETTINGS; setting < SETTINGS; setting++)
        bare = bare && !inputs->values[setting];
    return bare;
}

void setup_begin(App *app, bool reopened) {
    SetupState *setup = setup_of(app);
    const Workspace *workspace = app_workspace(app);
    const Inputs *inputs = session_inputs(&app->session);
    Settings settings = workspace_settings(workspace);
    setup->reopened = setup->sends_horizon = reopened;
    if (reopened)
        draft_reopen(&setup->draft, inputs, workspace->system, &settings);
    else
        draft_begin(&setup->draft, inputs);
    if (workspace_is_edited(workspace)) {
        history_copy(&setup->edits.history, &workspace->history);
        setup->edits.system = system_hold(workspace->system);
    }
    inputs_copy(&setup->sent, inputs);
    if (setup->draft.answers.logs.count)
        setup->next_study = study_start(&setup->draft.answers, !reopened && is_bare_log(inputs));
    app->setting_up = &SETUP_VIEW;
    app_show(app, &SETUP_VIEW);
    setup_advance(app);
}

bool setup_is_studying(const App *app) {
    return setup_of(app)->next_study || setup_of(app)->study_outdated;
}

bool setup_is_settled(const App *app) {
    return !setup_is_studying(app) && !session_is_loading(&app->session);
}

static void outdate_study(SetupState *setup) {
    setup->study_outdated = setup->draft.answers.logs.count > 0;
}

/* Those of :set, and of the keys of the rows page. */
static void take_outside_changes(App *app) {
    SetupState *setup = setup_of(app);
    const Inputs *asked = &app->session.candidate, *loaded = &app_workspace(app)->inputs;
    if (!values_equal(asked->model_path, setup->sent.model_path))
        return;
    if (!session_is_loading(&app->session)) /* :w may have replaced the model's file */
        string_replace(&setup->draft.origin.model_text, string_copy(loaded->model_text));
    if (asked->reloads != setup->sent.reloads) {
        setup->draft.origin.reloads = setup->sent.reloads = asked->reloads;
        outdate_study(setup);
    }
    for (Setting setting = 0; setting < SETTINGS; setting++) {
        const char *value = asked->values[setting];
        if (values_equal(value, setup->sent.values[setting]) ||
            !values_equal(value, loaded->values[setting]))
            continue;
        draft_answer_flag(&setup->draft, setting, value);
        string_replace(&setup->sent.values[setting], string_copy(value));
        outdate_study(setup);
    }
}

/* A matrix of probabilities was named as a log, and is to be opened as the model. */
static void open_as_model(Draft *draft) {
    Inputs inputs;
    inputs_copy(&inputs, &draft->origin);
    inputs.model_path = string_copy(inputs.logs.items[0]);
    strings_free(&inputs.logs);
    draft_free(draft);
    draft_begin(draft, &inputs);
    inputs_free(&inputs);
}

static void take_study(App *app) {
    SetupState *setup = setup_of(app);
    Study *old = setup->study, *study = setup->next_study;
    setup->next_study = NULL;
    strings_append(&setup->saved_models, &study->saved_models);
    if (setup->study_outdated) {
        study_free(study);
        return;
    }
    setup->study = study;
    setup_choose_rows(app);
    study_free(old);
    if (study->proposal.is_model && !setup->draft.origin.model_path)
        open_as_model(&setup->draft);
    if (study->ok)
        draft_take(&setup->draft, &study->proposal, &study->survey.layout);
    setup_refresh_reading(app);
    setup_list_columns(app);
    setup_list_conditions(app);
}

static bool same_inputs(const Inputs *a, const Inputs *b) {
    bool same = values_equal(a->model_path, b->model_path);
    for (Setting setting = 0; setting < SETTINGS; setting++)
        same = same && values_equal(a->values[setting], b->values[setting]);
    return same;
}

static void send_draft(App *app) {
    SetupState *setup = setup_of(app);
    Inputs inputs;
    if (setup->abandoning)
        inputs_copy(&inputs, &setup->draft.origin);
    else
        draft_inputs(&setup->draft, &inputs);
    if (!setup->sends_horizon)
        string_replace(&inputs.values[SETTING_HORIZON],
                       string_copy(setup->draft.answers.values[SETTING_HORIZON]));
    if (!same_inputs(&inputs, &setup->sent)) {
        if (!setup->abandoning && !inputs_name_failure(&setup->draft.values))
            workspace_drop_question(app_workspace(app));
        session_load(&app->session, &inputs);
    }
    inputs_free(&setup->sent);
    setup->sent = inputs;
}

void setup_advance(App *app) {
    SetupState *setup = setup_of(app);
    SessionState state = app->session.state;
    take_outside_changes(app);
    if (setup->next_study && setup->next_study->done)
        take_study(app);
    if (setup->study_outdated && !setup->next_study) {
        setup->next_study = study_start(&setup->draft.answers, false);
        setup->study_outdated = false;
    }
    if (!setup->page && !setup_is_studying(app))
        setup_go_to(app, setup->saved_models.count ? &SETUP_OFFER_PAGE
                                                   : setup_page_beside(app, NULL, 1));
    /* A load for a command of the user's must not be taken over. */
    if (setup->page && setup->page != &SETUP_OFFER_PAGE &&
        (state == SESSION_IDLE || state == SESSION_LOADING))
        send_draft(app);
}

void setup_answered(App *app, bool restudy) {
    if (restudy)
        outdate_study(setup_of(app));
    setup_refresh_reading(app);
    setup_advance(app);
}

void setup_answer(App *app, Setting setting, const char *text) {
    draft_answer(setup_draft(app), setting, text);
    setup_answered(app, setting >= LIVE_SETTINGS && setting != SETTING_START);
}

/* An answer that is changed again must not cost the edits that had no place in between. */
static void bring_back_edits(App *app) {
    SetupState *setup = setup_of(app);
    Workspace *workspace = app_workspace(app);
    const Model *model = &workspace->system->model;
    DroppedEdits dropped = {0};
    History copy;
    Error reported_on_finishing;
    history_copy(&copy, &setup->edits.history);
    setup->edits.some_lost = history_translate(&copy, &setup->edits.system->model, model) > 0;
    dropped_edits_keep(&dropped, 0, &copy, workspace->system);
    dropped_edits_restore(&dropped, 0, &workspace->history, model);
    dropped_edits_free(&dropped);
    if (app_has_question(app))
        workspace_reapply_edits(workspace, STEP_FOREVER, &reported_on_finishing);
}

void setup_take_system(App *app, SessionEvent event) {
    SetupState *setup = setup_of(app);
    if (!app->setting_up)
        return;
    if (setup->edits.system)
        bring_back_edits(app);
    if (event == SESSION_UPDATED && setup->study && !setup->study->ok)
        outdate_study(setup); /* a followed log may have its first rows now */
    if (setup_has_holdout(app))
        setup_choose_rows(app);
    if (setup->page == &SETUP_FAILURE_PAGE)
        setup_list_states(app);
}

void setup_end(App *app) {
    SetupState *setup = setup_of(app);
    setup_free_reading(setup);
    setup_free_columns(setup);
    setup_free_states(setup);
    setup_free_conditions(setup);
    ARRAY_FREE(setup->number.text);
    study_free(setup->study);
    study_free(setup->next_study);
    draft_free(&setup->draft);
    inputs_free(&setup->sent);
    strings_free(&setup->saved_models);
    history_free(&setup->edits.history);
    system_free(setup->edits.system);
    *setup = (SetupState){0};
    app->setting_up = NULL;
    setup_close_prompt(app);
    if (app->view == &SETUP_VIEW)
        app_show(app, app_home(app));
}
