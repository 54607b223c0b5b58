/* Whether the system is safe, what that may claim, and what to do when it says nothing. */
#ifndef SAFEMAP_ANALYSIS_VERDICT_H
#define SAFEMAP_ANALYSIS_VERDICT_H

#include "safemap/analysis/evidence.h"
#include "safemap/solver/risks.h"

/* The best case gives no verdict, whatever its risks. */
typedef enum {
    VERDICT_NONE,
    VERDICT_SAFE,
    VERDICT_UNSAFE,
    VERDICT_IN_DOUBT,
    VERDICT_BEST_CASE
} Outcome;

extern const char *const OUTCOME_NAMES[]; /* for scripts */

typedef struct {
    Outcome outcome;
    Cell worst;
    double worst_risk, start_risk; /* the second is NAN without a start */
    double judged;                 /* the one that is held against the threshold */
    double gap;                    /* as in Risks */
    ConcernSet doubts;             /* all that stop a pass: under `strict`, warnings too */
    bool worst_lacks_data;
    bool saturated; /* the judged risk is 1 because the paper's radius covers everything */
    bool exploratory;
    bool takes_safest;
    const char *holdout_note; /* ends the claim of a verdict on hidden episodes; else NULL */
} Verdict;

/* For solved risks. `tuned` says that the policy was chosen while looking at these logs. */
Verdict verdict_reach(const System *system, const Problem *problem, const Risks *risks, bool tuned);

/* For doubts that take a solve of their own. */
void verdict_add_doubts(Verdict *verdict, ConcernSet doubts);

double verdict_judged_risk(const Problem *problem, const Risks *risks);
/* Whether the risk is within the threshold; false without one. */
bool verdict_within(const Settings *settings, double risk);
/* Whether it is over the threshold; false without one. */
bool verdict_exceeds(const Settings *settings, double risk);
/* Fails if there is no threshold. */
bool verdict_check_threshold(const Problem *problem, Error *error);
ConcernSet verdict_doubts(const System *system, const Settings *settings);

/* Whether the verdict rests on the logs not refuting δ, so that they are worth a second reading. */
bool verdict_needs_evidence(const Verdict *verdict, const Problem *problem);
/* Whether it passes with nothing guaranteed. The evidence may be NULL. */
bool verdict_is_unproven(const Verdict *verdict, const Problem *problem, const Evidence *evidence);
/* For people: "SAFE", "SAFE?" if unproven, "NOT SAFE" and so on. */
const char *verdict_label(const Verdict *verdict, const Problem *problem, const Evidence *evidence);
/* "worst risk 0.9296 ≤ 0.95 at t=0, state 1". */
char *verdict_summary(const Verdict *verdict, const Problem *problem);
/* The label, unless there is no threshold, and the summary. */
char *verdict_headline(const Verdict *verdict, const Problem *problem, const Evidence *evidence);
/* The claim in a sentence, and in a few words. */
char *verdict_claim(const Verdict *verdict, const Problem *problem);
char *verdict_claim_brief(const Verdict *verdict, const Problem *problem);
/* What a gap means, in a sentence. */
char *verdict_gap_note(double gap, const Settings *settings);
/* The policy that is evaluated. */
char *verdict_policy(const Problem *problem, bool edited);
/* Warnings that depend on the settings. */
void verdict_cautions(const System *system, const Problem *problem, Notes *notes);

#endif
