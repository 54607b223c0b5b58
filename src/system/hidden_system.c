#include "safemap/system/hidden_system.h"

#include "safemap/base/number.h"

/* Where the order is not known, what is hidden may depend on what happened, and then both parts
   mislead. */
static bool check_divisible(const LogData *logs, Error *error) {
    const Trails *trails = &logs->trails;
    if (!trails->fault)
        return true;
    return FAIL(error, log_data_place(logs, trails->fault_file, trails->fault_line),
                "a hold-out needs whole episodes, and %s; or leave out `holdout`",
                trails->fault == ORDER_UNCHAINED
                    ? "this row does not start where the one before it ended; name the columns of "
                      "the episode and the step with --column"
                    : "this row's count differs from that of its episode's first row; give an "
                      "episode one count");
}

/* Gives the hidden part the names and the files of the visible one, so that the two have one model.
 */
static void take_hidden(LogData *hidden, LogData *logs) {
    *hidden = *logs->hidden;
    free(logs->hidden);
    logs->hidden = NULL;
    log_data_copy_reading(hidden, logs);
}

/* A fault in the reading puts both parts in doubt, wherever it shows. */
static void share_doubts(System *hidden, const System *visible) {
    ARRAY_EACH (sign, visible->signs)
        if (concern_is_doubt(sign->concern))
            signs_raise(&hidden->signs, sign->concern, (Place){sign->file, sign->line}, "%s",
                        sign->cause);
    if (ledger_total(&visible->ledger, INT_MAX).dropped)
        signs_raise(&hidden->signs, DOUBT_DROPPED_STEPS, NOWHERE,
                    "steps were lost at rows that are not known to be of hidden episodes; `safemap "
                    "inspect` lists them");
}

static void add_notes(System *system) {
    const Hiding *hiding = &system->logs.hiding;
    Digits share = number_exact(system->holdout.share);
    double hidden = (double)hiding->episodes.hidden, all = hidden + (double)hiding->episodes.shown;
    if (!system->hidden) {
        notes_add(&system->notes, NOWHERE, "holdout %s hides nothing, as the logs have no episodes",
                  share.text);
        return;
    }
    char *part = hiding->cuts_end ? string_copy("the end of the one episode")
                                  : string_format("%s of %s episode%s", number_grouped(hidden).text,
                                                  number_grouped(all).text, plural(all));
    notes_add(&system->notes, NOWHERE, "holdout %s hides %s from everything but certify",
              share.text, part);
    notes_add(&system->hidden->notes, NOWHERE, "only what holdout %s hides was used: %s",
              share.text, part);
    free(part);
}

System *system_build_with_hidden(const ModelFile *file, LogData *logs, Dynamics dynamics, bool both,
                                 Error *error) {
    LogData hidden = {0};
    bool hides = logs->hidden;
    if (hides)
        take_hidden(&hidden, logs);
    System *system = system_build(file, logs, dynamics, both, error);
    if (system && hides && check_divisible(&system->logs, error))
        system->hidden = system_build(file, &hidden, dynamics, both, error);
    if (system && hides && !system->hidden) {
        system_free(system);
        system = NULL;
    }
    log_data_free(&hidden);
    if (system && system->hidden) {
        system->hidden->is_hidden = true;
        share_doubts(system->hidden, system);
    }
    if (system && system->has_logs && system->holdout.share > 0)
        add_notes(system);
    return system;
}

bool system_hides_seen_rows(const System *before, const System *now) {
    if (!before->hidden || !now->hidden)
        return false;
    ARRAY_EACH (old, before->logs.files)
        ARRAY_EACH (file, now->logs.files)
            if (string_equal(old->spec.pattern, file->spec.pattern) &&
                line_sets_meet(&old->shown, &file->withheld))
                return true;
    return false;
}
