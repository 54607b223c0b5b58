/* The order of the pages, and going from one to the next. */
#include "setup_state.h"

static const SetupPage *const PAGES[] = {&SETUP_COLUMNS_PAGE, &SETUP_BINS_PAGE, &SETUP_FAILURE_PAGE,
                                         &SETUP_TIME_PAGE, &SETUP_QUESTION_PAGE};

const SetupPage *setup_page_beside(App *app, const SetupPage *page, int direction) {
    int count = (int)COUNT_OF(PAGES), at = count - 1;
    while (at >= 0 && PAGES[at] != page)
        at--;
    for (at += direction; at >= 0 && at < count; at += direction)
        if (!PAGES[at]->applies || PAGES[at]->applies(app))
            return PAGES[at];
    return NULL;
}

void setup_go_to(App *app, const SetupPage *page) {
    SetupState *setup = setup_of(app);
    setup->page = page;
    setup->list = (ListState){0};
    setup->going_on = setup->warned = false;
    setup->number.field = NULL;
    setup_close_prompt(app);
    if (page->enter)
        page->enter(app);
}

bool setup_insists(App *app, const char *warning) {
    SetupState *setup = setup_of(app);
    if (setup->warned)
        return true;
    app_say(app, LOOK_WARNING, "%s", warning);
    setup->warned = true;
    return false;
}

static bool accepts_losses(App *app) {
    const char *lost_bin = setup_find_lost_bin(app);
    Text warning = {0};
    if (lost_bin)
        text_addf(&warning, "%s is ticked as unsafe, but is none of the log's bins. ", lost_bin);
    if (setup_of(app)->edits.some_lost)
        text_add(&warning, "Policy edits whose states or actions are gone will be lost. ");
    if (!warning.count)
        return true;
    text_add(&warning, "Press Enter again to go on, or Esc to go back.");
    bool accepted = setup_insists(app, warning.items);
    ARRAY_FREE(warning);
    return accepted;
}

static void finish(App *app) {
    const SetupState *setup = setup_of(app);
    const char *fault = app->session.trouble;
    if (!fault && !app_has_question(app))
        fault = app_workspace(app)->unready.message;
    if (setup->abandoning && app_has_question(app)) {
        setup_end(app);
    } else if (fault) {
        app_say(app, LOOK_DANGER, "%s", fault);
        setup_of(app)->abandoning = false;
    } else if (accepts_losses(app)) {
        setup_end(app);
        app_say(app, LOOK_PLAIN,
                "Type :w to save this set-up as a model file, and :setup to change it.");
    }
}

void setup_turn_page(App *app) {
    SetupState *setup = setup_of(app);
    /* The columns decide which pages follow. */
    if (!setup->page || (setup->page == &SETUP_COLUMNS_PAGE && setup_is_studying(app)))
        return;
    if (setup->page != &SETUP_OFFER_PAGE && setup->page->applies && !setup->page->applies(app))
        setup_go_to(app, setup_page_beside(app, NULL, 1));
    const SetupPage *next = setup->abandoning ? NULL : setup_page_beside(app, setup->page, 1);
    if (!setup->going_on || (!next && !setup_is_settled(app)))
        return;
    setup->going_on = false;
    if (!setup->abandoning && setup->page->confirm && !setup->page->confirm(app))
        return;
    if (!next) {
        finish(app);
        return;
    }
    setup_go_to(app, next);
    setup_advance(app);
}

void setup_go_on(App *app, int which) {
    SetupState *setup = setup_of(app);
    (void)which;
    if (app->session.cancelled && !session_is_loading(&app->session))
        session_load(&app->session, &setup->sent);
    setup->going_on = true;
    setup_turn_page(app);
}

static void abandon(App *app) {
    SetupState *setup = setup_of(app);
    if (draft_is_changed(&setup->draft) &&
        !setup_insists(app, "Press Esc again to drop your changes, or Enter to go on with them."))
        return;
    setup->abandoning = setup->going_on = true;
    setup_advance(app);
    setup_turn_page(app);
}

void setup_go_back(App *app, int which) {
    SetupState *setup = setup_of(app);
    const SetupPage *before = setup_page_beside(app, setup->page, -1);
    (void)which;
    setup->going_on = false;
    if (before) {
        setup_go_to(app, before);
    } else if (setup->reopened) {
        abandon(app);
    } else if (session_is_loading(&app->session)) {
        session_cancel(&app->session);
    } else if (setup->saved_models.count) {
        setup_go_to(app, &SETUP_OFFER_PAGE);
    }
}
