/* What the user should know of how the logs were read, and the signs that they were misread. */
#include "safemap/base/number.h"
#include "safemap/base/unicode.h"
#include "safemap/system/system.h"
#include "safemap/table/source.h"

static Place place_in(const System *system, int file, long line) {
    return (Place){source_label(system->logs.files.items[file].spec.pattern), line};
}

static void note_lookalikes(System *system) {
    const Names *states = &system->model.states;
    Names folded = {0};
    int *first = NEW(int, names_count(states));
    for (int state = 0; !system->declares_states && state < names_count(states); state++) {
        if (is_digit(*names_at(states, state)))
            continue;
        char *name = unicode_normal(names_at(states, state), true);
        int before = names_count(&folded), at = names_add(&folded, name);
        if (at == before)
            first[at] = state;
        else
            notes_add(&system->notes, NOWHERE,
                      "'%.80s' and '%.80s' differ only in case, and are two states; declare "
                      "`states` to make them one",
                      names_at(states, first[at]), names_at(states, state));
        free(name);
    }
    names_free(&folded);
    free(first);
}

static void note_readings(System *system) {
    Notes *notes = &system->notes;
    ARRAY_EACH (file, system->logs.files) {
        Place place = {source_label(file->spec.pattern), 0};
        if (file->format.time_became_order)
            notes_add(notes, place,
                      "its time column holds fractions or dates, so it only orders the rows and is "
                      "not the step");
        if (file->layout.lines_passed)
            notes_add(notes, place, "%d line%s above the header %s passed over",
                      file->layout.lines_passed, plural(file->layout.lines_passed),
                      file->layout.lines_passed == 1 ? "was" : "were");
        if (file->layout.row_names)
            notes_add(notes, place,
                      "the rows have one field more than the header, so the first was taken for "
                      "R's row names");
        if (file->legacy_text)
            notes_add(notes, place, "names that are not UTF-8 were read as Windows-1252");
    }
    ARRAY_EACH (problem, system->logs.problems)
        notes_add(notes, place_in(system, problem->file, problem->line), "left out: %.*s",
                  (int)strcspn(problem->cause, ";"), problem->cause);
    const Ledger *ledger = &system->ledger;
    if (system->has_time && ledger->count > 2 && !accounts_rows(&ledger->items[1]) &&
        ledger->items[2].samples > 0)
        notes_add(notes, NOWHERE,
                  "no row of the logs is at step 0; if they count from 1, pass --first-step 1");
}

/* A wrong order, an id spelt in two ways and an episode cut between files all leave this trace. */
static void note_unsafe_openings(System *system) {
    for (size_t state = 0; state < system->logs.openings.count; state++) {
        const Openings *openings = &system->logs.openings.items[state];
        if (openings->count && model_is_unsafe(&system->model, system->ids.states[state]))
            notes_add(&system->notes, place_in(system, openings->file, openings->line),
                      "warning: %s episode%s with the unsafe state '%.80s', so no step into it is "
                      "counted; check the order and the episode ids, and that no episode is split "
                      "between files",
                      number_grouped((double)openings->count).text,
                      openings->count == 1 ? " starts" : "s start",
                      names_at(&system->logs.states, (int)state));
    }
}

/* A failure that `unsafe` misses shows as a name that no log has, or a state that nothing leaves.
 */
static void note_missed_failures(System *system) {
    enum { NAMED = 1, STAYED = 2, LEFT = 4 };
    const Model *model = &system->model;
    const Tally *tally = &system->logs.tally;
    unsigned char *seen = NEW(unsigned char, names_count(&model->states));
    for (int i = 0; i < names_count(&system->logs.states); i++)
        seen[system->ids.states[i]] |= NAMED;
    ARRAY_EACH (target, model->transitions.store.targets)
        seen[*target] |= NAMED | LEFT;
    for (size_t i = 0; i < tally->amounts.count; i++) {
        Event event = tally_event(tally, i);
        if (event.next >= 0 && tally->amounts.items[i].samples)
            seen[system->ids.states[event.state]] |= event.next == event.state ? STAYED : LEFT;
    }
    for (int state = 0; state < names_count(&model->states); state++) {
        Suggestion suggestion = {.typed = names_at(&model->states, state)};
        if (!system->declares_states && model_is_unsafe(model, state) && !(seen[state] & NAMED))
            notes_add(&system->notes, NOWHERE, "warning: the unsafe state '%.80s' is in no log; %s",
                      suggestion.typed,
                      names_suggest(&system->logs.states, &suggestion, "check its spelling"));
        if (model_is_living(model, state) && seen[state] == (NAMED | STAYED))
            notes_add(&system->notes, NOWHERE,
                      "the logs never leave '%.80s', which counts as living; if it is a failure, "
                      "make it unsafe",
                      suggestion.typed);
    }
    free(seen);
}

/* A table of counts or probabilities under an unknown header has each transition just once. */
static void note_unread_weights(System *system) {
    const LogFile *file = &system->logs.files.items[0];
    const Tally *tally = &system->logs.tally;
    bool all_once = tally->amounts.count > 1 && file->format.shape == SHAPE_TRANSITIONS &&
                    !log_format_has(&file->format, ROLE_COUNT);
    ARRAY_EACH (amount, tally->amounts)
        all_once = all_once && amount->rows == 1;
    Strings ignored = {0};
    log_format_ignored(&file->format, &file->layout, &ignored);
    if (all_once && ignored.count)
        notes_add(&system->notes, place_in(system, 0, 0),
                  "warning: each transition has one row, and counts once; if '%.80s' holds counts, "
                  "pass --column 'count=%.80s'",
                  ARRAY_LAST(ignored), ARRAY_LAST(ignored));
    strings_free(&ignored);
}

static void note_restarts(System *system) {
    for (int file = 0; file < (int)system->logs.files.count; file++)
        if (system->logs.files.items[file].restarts)
            notes_add(&system->notes, place_in(system, file, 0),
                      "warning: the file started afresh. Its earlier rows still count, so any that "
                      "it repeats count twice; :reload forgets them");
}

void system_add_warnings(System *system) {
    note_lookalikes(system);
    if (!system->has_logs)
        return;
    note_unsafe_openings(system);
    if (system->model.unsafe.count)
        note_missed_failures(system);
    note_restarts(system);
    note_unread_weights(system);
    note_readings(system);
}
