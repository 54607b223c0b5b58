/* What the user should know of how the logs were read. */
#include "safemap/base/number.h"
#include "safemap/base/unicode.h"
#include "safemap/system/system.h"
#include "safemap/table/source.h"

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
        notes_add(notes, log_data_place(&system->logs, problem->file, problem->line),
                  "left out: %.*s", (int)strcspn(problem->cause, ";"), problem->cause);
    const Ledger *ledger = &system->ledger;
    if (system->has_time && ledger->count > 2 && !accounts_rows(&ledger->items[1]) &&
        ledger->items[2].samples > 0)
        notes_add(notes, NOWHERE,
                  "no row of the logs is at step 0; if they count from 1, pass --first-step 1");
}

void system_add_notes(System *system) {
    note_lookalikes(system);
    if (system->has_logs)
        note_readings(system);
}
