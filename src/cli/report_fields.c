/* Fields that several commands report. */
#include "safemap/cli/commands.h"
#include "safemap/words/describe.h"
#include "safemap/words/describe_reading.h"

void report_settings(Report *report, const Settings *settings) {
    report_open_object(report, "settings");
    report_number(report, "delta", settings->delta);
    report_number(report, "beta", settings->beta);
    report_number(report, "threshold", settings->threshold);
    if (settings->unbounded)
        report_text(report, "horizon", UNBOUNDED_NAME);
    else
        report_number(report, "horizon", settings->horizon ? settings->horizon : (double)NAN);
    for (Setting setting = SETTING_BOUND; setting <= SETTING_AT_HORIZON; setting++)
        report_owned(report, SETTING_TABLE[setting].key, settings_get(settings, setting));
    report_flag(report, "from_start", settings->from_start);
    if (report->format == FORMAT_JSON) /* the columns of CSV stay where they are */
        report_flag(report, "strict", settings->strict);
    if (report->format == FORMAT_JSON && settings->best_case)
        report_owned(report, "case", settings_get(settings, SETTING_CASE));
    report_close(report);
}

static void report_names(Report *report, const char *key, ConcernSet concerns) {
    Strings names = {0};
    for (Concern concern = 0; concern < CONCERNS; concern++)
        if (concerns & concern_bit(concern))
            ARRAY_PUSH(names, string_copy(CONCERN_NAMES[concern]));
    report_texts(report, key, &names);
    strings_free(&names);
}

void report_doubts(Report *report, ConcernSet concerns) {
    report_names(report, "doubts", concerns & ALL_DOUBTS);
}

void report_warnings(Report *report, ConcernSet concerns) {
    report_names(report, "warnings", concerns & ~ALL_DOUBTS);
}

void report_step(Report *report, const System *system, const Settings *settings) {
    const Spacing *spacing = &system->logs.spacing;
    bool known = settings->source == FROM_LOGS && spacing_is_known(spacing);
    report_owned(report, "step", describe_step(system, settings, false));
    report_open_object(report, "step_span");
    report_number(report, "least", known ? spacing->least : (double)NAN);
    report_number(report, "median", known ? spacing_median(spacing, 0) : (double)NAN);
    report_number(report, "most", known ? spacing->most : (double)NAN);
    report_text(report, "unit", known && spacing->in_seconds ? "second" : NULL);
    report_close(report);
}

void report_drift(Report *report, const Evidence *evidence, const Settings *settings) {
    report_owned(report, "drift_note", evidence ? describe_drift(evidence, settings) : NULL);
    report_number(report, "least_drift", evidence_least_drift(evidence));
    if (isnan(evidence_least_drift(evidence)))
        report_text(report, "drift_exceeds_delta", NULL);
    else
        report_flag(report, "drift_exceeds_delta", evidence_refutes(evidence, settings));
}

void report_ends(Report *report, const Ends *ends) {
    static const Ends NONE = {NAN, NAN, NAN, NAN}; /* the columns of CSV stay the same */
    ends = ends ? ends : &NONE;
    report_open_object(report, "ends");
    report_number(report, "unsafe", ends->unsafe);
    report_number(report, "goal", ends->goal);
    report_number(report, "living", ends->living);
    report_number(report, "no_data", ends->unknown);
    report_close(report);
}
