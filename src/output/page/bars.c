/* Risks as bars that are split into their parts. */
#include "parts.h"

double page_scale_top(const ReportPage *page, double risk) {
    double most = fmax(risk, page->settings->threshold);
    return most > 0 ? fmin(1, round_ceiling(1.05 * most)) : 1;
}

void page_bar(const ReportPage *page, RiskParts parts, double top) {
    if (page->settings->best_case) /* the parts then take away */
        parts = (RiskParts){parts.observed + parts.drift + parts.sampling, 0, 0};
    const struct {
        const char *name;
        double size;
    } pieces[] = {{"seen", parts.observed}, {"drift", parts.drift}, {"sampling", parts.sampling}};
    html_put(page->out, "<div class=bar aria-hidden=true>");
    for (size_t i = 0; i < COUNT_OF(pieces); i++)
        if (pieces[i].size > 0)
            html_put(page->out, "<i class=%s style=width:%.2f%%></i>", pieces[i].name,
                     100 * pieces[i].size / top);
    if (page_has_threshold(page))
        html_put(page->out, "<b style=left:%.2f%%></b>", 100 * page->settings->threshold / top);
    html_put(page->out, "</div>");
}

void page_bar_key(const ReportPage *page) {
    if (page->settings->best_case)
        return;
    html_put(page->out, "<p class=key><span><i class=seen></i>%s</span>",
             problem_from_logs(page->problem) ? "estimate" : "model");
    if (page->settings->delta > 0)
        html_put(page->out, "<span><i class=drift></i>drift</span>");
    if (sampling_adds_margin(&page->problem->sampling))
        html_put(page->out, "<span><i class=sampling></i>sampling error</span>");
    if (page_has_threshold(page))
        html_put(page->out, "<span><i class=limit></i>threshold p</span>");
    html_put(page->out, "</p>\n");
}
