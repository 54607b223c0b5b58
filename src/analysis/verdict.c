#include "safemap/analysis/verdict.h"

#include "safemap/base/number.h"
#include "safemap/solver/backup.h"
#include "safemap/solver/start.h"

#include <math.h>

const char *const OUTCOME_NAMES[] = {"no threshold", "safe", "not safe", "in doubt", "best case"};

bool verdict_needs_evidence(const Verdict *verdict, const Problem *problem) {
    return verdict->outcome == VERDICT_SAFE && problem_from_logs(problem);
}

bool verdict_is_unproven(const Verdict *verdict, const Problem *problem, const Evidence *evidence) {
    return verdict_needs_evidence(verdict, problem) &&
           (verdict->exploratory || !problem->sampling.bound->guarantees ||
            evidence_refutes(evidence, &problem->settings));
}

const char *verdict_label(const Verdict *verdict, const Problem *problem,
                          const Evidence *evidence) {
    static const char *const LABELS[] = {"NO THRESHOLD", "SAFE", "NOT SAFE", "IN DOUBT",
                                         "BEST CASE"};
    return verdict_is_unproven(verdict, problem, evidence) ? "SAFE?" : LABELS[verdict->outcome];
}

bool verdict_exceeds(const Settings *settings, double risk) {
    return risk > settings->threshold + RISK_TOLERANCE;
}

char *verdict_summary(const Verdict *verdict, const Problem *problem) {
    const Settings *settings = &problem->settings;
    Text text = {0};
    text_addf(&text, "%s risk %s%s", settings->from_start ? "start" : "worst",
              settings->best_case ? "at least " : "",
              number_risk_beside(verdict->judged, settings->threshold).text);
    if (verdict->outcome != VERDICT_NONE && !settings->best_case)
        text_addf(&text, " %s %s", verdict->outcome == VERDICT_UNSAFE ? ">" : "≤",
                  number_exact(settings->threshold).text);
    if (!settings->from_start)
        text_addf(&text, " at t=%d, state %s", verdict->worst.step,
                  model_slot_name(problem->model, verdict->worst.slot));
    return text_release(&text);
}

char *verdict_headline(const Verdict *verdict, const Problem *problem, const Evidence *evidence) {
    Text text = {0};
    char *summary = verdict_summary(verdict, problem);
    if (verdict->outcome != VERDICT_NONE)
        text_addf(&text, "%s%s ", verdict_label(verdict, problem, evidence),
                  verdict_is_unproven(verdict, problem, evidence) ? "" : ":");
    text_addf(&text, "%s%s", summary, verdict->exploratory ? " (exploratory)" : "");
    free(summary);
    return text_release(&text);
}

double verdict_judged_risk(const Problem *problem, const Risks *risks) {
    return problem->settings.from_start ? risks_from_start(risks, problem) : risks_worst(risks);
}

bool verdict_within(const Settings *settings, double risk) {
    return risk <= settings->threshold + RISK_TOLERANCE;
}

bool verdict_check_threshold(const Problem *problem, Error *error) {
    return !isnan(problem->settings.threshold) ||
           FAIL(error, (Place){problem->model->path, 0},
                "a verdict needs a threshold; give the largest safe risk with `threshold:` in the "
                "model, or with --threshold");
}

ConcernSet verdict_doubts(const System *system, const Settings *settings) {
    ConcernSet concerns = system_concerns(system, settings);
    return settings->strict ? concerns : concerns & ALL_DOUBTS;
}

void verdict_add_doubts(Verdict *verdict, ConcernSet doubts) {
    verdict->doubts |= doubts;
    if (doubts && verdict->outcome == VERDICT_SAFE)
        verdict->outcome = VERDICT_IN_DOUBT;
}

/* Which kinds of rule hold somewhere within the horizon. */
typedef struct {
    bool logged, safest, uncovered;
} PolicyUse;

static PolicyUse survey_policy(const Problem *problem) {
    const Schedule *schedule = problem->policy_schedule;
    PolicyUse use = {0};
    for (size_t i = 0; i + 1 < schedule->periods.count; i++) {
        const Period *period = &schedule->periods.items[i];
        if (period->first_step >= problem->settings.horizon)
            continue;
        bool covered = period[1].first_choice > period->first_choice;
        int row = covered ? schedule->choices.items[period->first_choice].row : POLICY_LOGGED;
        use.uncovered = use.uncovered || !covered;
        use.logged = use.logged || row == POLICY_LOGGED;
        use.safest = use.safest || row == POLICY_SAFEST;
    }
    return problem->logs_lack_actions ? (PolicyUse){.logged = true} : use;
}

static Outcome outcome_of(const Verdict *verdict, const Settings *settings) {
    if (settings->best_case)
        return VERDICT_BEST_CASE;
    if (isnan(settings->threshold))
        return VERDICT_NONE;
    if (!verdict_within(settings, verdict->judged))
        return VERDICT_UNSAFE;
    return verdict->doubts ? VERDICT_IN_DOUBT : VERDICT_SAFE;
}

Verdict verdict_reach(const System *system, const Problem *problem, const Risks *risks,
                      bool tuned) {
    const Settings *settings = &problem->settings;
    Verdict verdict = {.worst = risks_worst_cell(risks),
                       .worst_risk = risks_worst(risks),
                       .start_risk = risks_from_start(risks, problem),
                       .gap = risks->gap,
                       .doubts = verdict_doubts(system, settings),
                       .takes_safest = survey_policy(problem).safest};
    verdict.judged = settings->from_start ? verdict.start_risk : verdict.worst_risk;
    verdict.outcome = outcome_of(&verdict, settings);
    verdict.exploratory = (verdict.takes_safest || (tuned && !problem->logs_lack_actions)) &&
                          !problem->sampling.budget.covers_every_policy;
    verdict.worst_lacks_data = risks_no_data(risks, verdict.worst.step)[verdict.worst.slot];
    if (!settings->best_case && problem->sampling.bound->grows_with_states &&
        verdict.judged > 0.999) {
        Backup backup = {0};
        backup_run(&backup, problem, risks, verdict.worst);
        verdict.saturated = backup.margin > 0.01;
        backup_free(&backup);
    }
    return verdict;
}

char *verdict_policy(const Problem *problem, bool edited) {
    const Model *model = problem->model;
    if (problem->logs_lack_actions)
        return string_copy("logged");
    if (!names_count(&model->actions))
        return string_copy("none (a chain)");
    const char *usual = problem_from_logs(problem) ? "logged" : "uniform",
               *label = model->policy_label ? model->policy_label : usual;
    return string_format("%s%s", label, edited ? ", edited" : "");
}

static int latest_named_step(const Rules *policy) {
    int latest = 0;
    ARRAY_EACH (assignment, policy->assignments)
        latest = MAX(latest,
                     assignment->steps.last == STEP_FOREVER || assignment->steps.last == STEP_LAST
                         ? assignment->steps.first
                         : assignment->steps.last);
    return latest;
}

static int latest_first_step(const Rules *rules) {
    int latest = 0;
    ARRAY_EACH (assignment, rules->assignments)
        latest = MAX(latest, assignment->steps.first);
    return latest;
}

void verdict_cautions(const System *system, const Problem *problem, Notes *notes) {
    const Model *model = problem->model;
    Place place = {model->path, 0};
    PolicyUse use = survey_policy(problem);
    bool logs = problem_from_logs(problem);
    if (logs && !system->has_actions && (model->policy_label || names_count(&model->actions)))
        notes_add(notes, NOWHERE,
                  "the logs have no actions, so they are used as the chain of the policy that ran "
                  "(logged), whatever the model's policy says");
    if (logs && use.logged && problem->settings.dynamics == STATIONARY && system->has_steps)
        notes_add(notes, NOWHERE,
                  "the steps are pooled under the policy logged, which is wrong if the policy or "
                  "the system changed with time; compare with time-varying dynamics");
    if (problem->sampling.obstacle) {
        const Trails *trails = &system->logs.trails;
        notes_add(notes,
                  trails->fault
                      ? log_data_place(&system->logs, trails->fault_file, trails->fault_line)
                      : NOWHERE,
                  "%s gives way to tight, as %s", BOUND_NAMES[problem->settings.bound],
                  problem->sampling.obstacle);
    }
    if (problem->sampling.bound->replays && system->timeline.cut)
        notes_add(
            notes, NOWHERE,
            "only %s samples are replayed, which is the limit; the rest count for tight alone",
            number_grouped((double)system->timeline.samples).text);
    if (model->policy_label && use.uncovered)
        notes_add(notes, place, "the policy's rules leave some cells uncovered; those use %s",
                  logs ? "logged" : "uniform");
    if (problem->settings.unbounded)
        return; /* no step is past the horizon */
    int latest = latest_named_step(&model->policy);
    if (latest >= problem->settings.horizon)
        notes_add(notes, place, "the policy names step %d, past the horizon; the last step is %d",
                  latest, problem->settings.horizon - 1);
    int unused = logs ? 0 : latest_first_step(&model->transitions);
    if (unused >= problem->settings.horizon)
        notes_add(
            notes, place,
            "the transitions of step %d are past the horizon, and not used; steps run from 0 to %d",
            unused, problem->settings.horizon - 1);
    if (logs && problem->settings.dynamics == TIME_VARYING) {
        double late = ledger_total(&system->ledger, INT_MAX).failures -
                      system_accounts(system, &problem->settings).failures;
        if (late > 0)
            notes_add(
                notes, NOWHERE, "%s logged failure%s past the horizon of %d steps, and not used",
                number_grouped(late).text, late == 1 ? " is" : "s are", problem->settings.horizon);
    }
}
