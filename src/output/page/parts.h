/* The parts of the report's page, and what they share. */
#ifndef SAFEMAP_OUTPUT_PAGE_PARTS_H
#define SAFEMAP_OUTPUT_PAGE_PARTS_H

#include "html.h"
#include "safemap/output/page.h"
#include "safemap/words/time_unit.h"

typedef struct {
    FILE *out;
    const Workspace *workspace;
    const Problem *problem;
    const Settings *settings;
    const Verdict *verdict;
    const Risks *risks;
    const ReportStudy *study;
    const Evidence *evidence;
    TimeUnit time;
} ReportPage;

void page_verdict(const ReportPage *page);
void page_concerns(const ReportPage *page);
void page_heatmap(const ReportPage *page, StateOrder order);
void page_worst_states(const ReportPage *page);
void page_delta_chart(const ReportPage *page);
void page_more_data(const ReportPage *page);
void page_reading(const ReportPage *page);

/* A bar of the risk's parts, and the mark of p, on a scale from 0 to `top`. */
void page_bar(const ReportPage *page, RiskParts parts, double top);
/* What the bars' colours mean. */
void page_bar_key(const ReportPage *page);
/* A round end for a scale that must hold this risk and p. */
double page_scale_top(const ReportPage *page, double risk);

static inline bool page_has_threshold(const ReportPage *page) {
    return !isnan(page->settings->threshold);
}

static inline Digits page_risk(const ReportPage *page, double risk) {
    return number_risk_beside(risk, page->settings->threshold);
}

static inline const char *page_judged_name(const ReportPage *page) {
    return page->settings->from_start ? "risk from the start" : "risk of the worst state";
}

#endif
