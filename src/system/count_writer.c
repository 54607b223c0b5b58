#include "safemap/system/count_writer.h"

#include "safemap/table/fields.h"

#include <inttypes.h>

typedef struct {
    Event event;
    int64_t count;
} Line;

void count_header_write(FILE *out, bool with_time, bool with_action, bool with_count) {
    fprintf(out, "%sstate,%snext_state%s\n", with_time ? "time," : "", with_action ? "action," : "",
            with_count ? ",count" : "");
}

static void write_name(FILE *out, const Names *names, int id) {
    if (id >= 0)
        field_write_name(out, names_at(names, id));
}

void event_write(FILE *out, const Model *model, Event event, bool with_time, bool with_action) {
    if (with_time && event.step != UNKNOWN)
        fprintf(out, "%d", event.step);
    if (with_time)
        putc(',', out);
    write_name(out, &model->states, event.state);
    putc(',', out);
    if (with_action) {
        write_name(out, &model->actions, event.action);
        putc(',', out);
    }
    write_name(out, &model->states, event.next);
}

static int order_lines(const void *a, const void *b) {
    const Event *left = a, *right = b;
    if (left->step != right->step)
        return COMPARE(left->step, right->step);
    if (left->state != right->state)
        return COMPARE(left->state, right->state);
    return left->action != right->action ? COMPARE(left->action, right->action)
                                         : COMPARE(left->next, right->next);
}

static void select_events(Tally *selected, const System *system, const Settings *settings,
                          bool keep_lost) {
    const Tally *tally = &system->logs.tally;
    bool timed = settings->dynamics == TIME_VARYING;
    for (size_t i = 0; i < tally->amounts.count; i++) {
        Event event = tally_event(tally, i);
        Amount amount = tally->amounts.items[i];
        Event named = {timed ? event.step : UNKNOWN, translate(system->ids.states, event.state),
                       translate(system->ids.actions, event.action),
                       MAX(translate(system->ids.states, event.next), UNKNOWN)};
        bool used =
            event.next >= 0 && amount.samples && model_is_living(&system->model, named.state);
        bool wanted =
            used || (keep_lost && event_is_dropped(event, amount, &system->model, system->ids));
        if (wanted &&
            named.step < (settings->horizon && !settings->horizon_inferred && !settings->unbounded
                              ? settings->horizon
                              : MAX_HORIZON))
            tally_add(selected, named, amount);
    }
}

/* The numbers of states and actions enter the bounds, so none may go missing. */
static void add_unseen(Tally *selected, const System *system, const Settings *settings) {
    int states = names_count(&system->model.states),
        actions = system->has_actions ? names_count(&system->model.actions) : 0;
    bool *seen = NEW(bool, states + actions);
    for (size_t i = 0; i < selected->amounts.count; i++) {
        Event event = tally_event(selected, i);
        if (event.next == UNKNOWN)
            continue;
        seen[event.state] = seen[event.next] = true;
        if (actions)
            seen[states + event.action] = true;
    }
    for (int i = 0; states && i < states + actions; i++) {
        int state = i < states ? i : 0, action = actions ? MAX(i - states, 0) : UNKNOWN;
        if (!seen[i])
            tally_add(
                selected,
                (Event){settings->dynamics == TIME_VARYING ? 0 : UNKNOWN, state, action, state},
                (Amount){0, 1});
    }
    free(seen);
}

void tally_write(FILE *out, const Tally *tally, const Model *model, bool with_time,
                 bool with_action) {
    ARRAY(Line) lines = {0};
    for (size_t i = 0; i < tally->amounts.count; i++)
        ARRAY_PUSH(lines, (Line){tally_event(tally, i), tally->amounts.items[i].samples});
    ARRAY_SORT(lines, order_lines);
    count_header_write(out, with_time, with_action, true);
    ARRAY_EACH (line, lines) {
        event_write(out, model, line->event, with_time, with_action);
        fprintf(out, ",%" PRId64 "\n", line->count);
    }
    ARRAY_FREE(lines);
}

static void write_marked_row(FILE *out, const System *system, const Settings *settings,
                             const char *mark, const char *name, double count) {
    fprintf(out, "%s%s,%s", settings->dynamics == TIME_VARYING ? "," : "", mark,
            system->has_actions ? "," : "");
    field_write_name(out, name);
    fprintf(out, ",%.0f\n", count);
}

static void write_marked_rows(FILE *out, const System *system, const Settings *settings,
                              bool keep_lost) {
    const SparseRows *starts = &system->model.start_counts;
    for (size_t i = 0; i < starts->targets.count; i++)
        write_marked_row(out, system, settings, FIRST_STATE_MARK,
                         names_at(&system->model.states, starts->targets.items[i]),
                         starts->weights.items[i]);
    for (Concern concern = 0; keep_lost && concern < CONCERNS; concern++)
        if (signs_concerns(&system->signs) & ALL_DOUBTS & concern_bit(concern))
            write_marked_row(out, system, settings, DOUBT_MARK, CONCERN_NAMES[concern], 0);
}

bool counts_write(FILE *out, const System *system, const Settings *settings, bool keep_lost,
                  Error *error) {
    Tally selected = {0};
    select_events(&selected, system, settings, keep_lost);
    add_unseen(&selected, system, settings);
    bool ok = !selected.overflowed || FAIL(error, NOWHERE,
                                           "a transition has over 2^53 samples once the steps are "
                                           "pooled, the limit; check the count column");
    if (ok) {
        tally_write(out, &selected, &system->model, settings->dynamics == TIME_VARYING,
                    system->has_actions);
        write_marked_rows(out, system, settings, keep_lost);
    }
    tally_free(&selected);
    return ok;
}
