#include "safemap/workspace/drift_check.h"

/* Every look reads the logs from their start, so each new row cannot have one. A few rows wait for
   so many times as long as the last look took. */
static const double GROWTH_BETWEEN_LOOKS = 1.01, REST_BETWEEN_LOOKS = 10;

void drift_check_refresh(DriftCheck *check, LoadThread *load_thread, const Workspace *workspace) {
    if (check->under_way || !workspace->system || !workspace->system->has_logs)
        return;
    double samples = ledger_total(&workspace->system->ledger, INT_MAX).samples;
    double growth = deadline_passed(check->rested) ? 1 : GROWTH_BETWEEN_LOOKS;
    if (check->same_question && samples <= check->samples * growth)
        return;
    Settings settings = workspace_settings(workspace);
    load_thread_request_evidence(load_thread, workspace->system, &settings);
    *check = (DriftCheck){.evidence = check->evidence,
                          .under_way = true,
                          .same_question = true,
                          .samples = samples,
                          .cumulative = check->same_question,
                          .began = clock_now()};
}

bool drift_check_is_settled(const DriftCheck *check) {
    return check->evidence && check->same_question && !check->under_way;
}

void drift_check_take(DriftCheck *check, const LoadNews *news, const System *system) {
    if (!news->evidence_of)
        return;
    check->under_way = false;
    check->rested = clock_now() + REST_BETWEEN_LOOKS * (clock_now() - check->began);
    if (!news->evidence || news->evidence_of != system) {
        evidence_free(news->evidence);
        check->same_question = check->same_question && check->cumulative;
        check->samples = -1;
        return;
    }
    /* A drift once seen has happened, even if later rows blur it. */
    if (check->cumulative && evidence_least_drift(check->evidence) > 0)
        drift_keep_greater(&news->evidence->drift, &check->evidence->drift);
    evidence_free(check->evidence);
    check->evidence = news->evidence;
}

void drift_check_carry_over(DriftCheck *check, const Model *from, const Model *to) {
    if (check->evidence && !(findings_translate(&check->evidence->drift.findings, from, to) &&
                             findings_translate(&check->evidence->contradictions, from, to)))
        drift_check_drop(check);
}

void drift_check_outdate(DriftCheck *check) {
    check->same_question = false;
}

void drift_check_drop(DriftCheck *check) {
    evidence_free(check->evidence);
    *check = (DriftCheck){.under_way = check->under_way};
}
