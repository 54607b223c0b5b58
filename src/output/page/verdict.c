/* The verdict, what it means and what it claims. */
#include "parts.h"
#include "safemap/words/describe.h"
#include "safemap/words/describe_episodes.h"
#include "safemap/words/sentence.h"

static bool is_unproven(const ReportPage *page) {
    return verdict_is_unproven(page->verdict, page->problem, page->evidence);
}

/* A figure is called a limit only while nothing speaks against that. */
static const char *how_it_holds(const ReportPage *page) {
    if (problem_from_logs(page->problem) && !page->problem->sampling.bound->guarantees)
        return "is estimated at";
    if (page->verdict->doubts || page->verdict->exploratory ||
        evidence_refutes(page->evidence, page->settings))
        return "comes out at";
    if (page->verdict->outcome == VERDICT_UNSAFE)
        return "may be as high as";
    return page->settings->best_case ? "is at least" : "is at most";
}

static char *verdict_sentence(const ReportPage *page) {
    const Settings *settings = page->settings;
    int first = settings->from_start ? 0 : page->verdict->worst.step;
    TimeText horizon = time_unit_span(&page->time, settings->horizon - first);
    Text text = {0};
    text_addf(&text, "From %s, the probability of ",
              settings->from_start ? "the start" : "the worst state");
    if (settings->unbounded)
        text_addf(&text, "ever failing%s",
                  settings->unsafe_at_horizon ? ", or of never ending," : "");
    else
        text_addf(&text, "failing within %s%s%s", first ? "the last " : "", horizon.text,
                  settings->unsafe_at_horizon ? ", or of not ending by then," : "");
    text_addf(&text, " %s %s.", how_it_holds(page), page_risk(page, page->verdict->judged).text);
    return text_release(&text);
}

static const char *tone_of(const ReportPage *page) {
    Outcome outcome = page->verdict->outcome;
    if (is_unproven(page) || outcome == VERDICT_IN_DOUBT)
        return "doubt";
    if (outcome == VERDICT_UNSAFE)
        return is_shown_unsafe(page->workspace) ? "fail" : "doubt";
    return outcome == VERDICT_SAFE ? "pass" : "plain";
}

static void tell_why_unproven(const ReportPage *page) {
    html_put(page->out, " <strong>But this proves nothing.</strong>");
    if (page->verdict->exploratory)
        html_put(page->out,
                 " The policy was chosen on these same logs, so it may have picked up their luck.");
    if (!page->problem->sampling.bound->guarantees)
        html_put(page->out, " It is an estimate, which allows nothing for sampling error.");
    if (evidence_refutes(page->evidence, page->settings))
        html_put(page->out, " The logs show more drift than δ allows for.");
    if (page->settings->strict)
        html_put(page->out, " Under <code>strict</code> that is no pass.");
}

static void tell_failure(const ReportPage *page) {
    LowerLimit lower = page->study->lower;
    if (is_shown_unsafe(page->workspace))
        html_put(page->out,
                 " <strong>The system is shown to be unsafe:</strong> even in the best case the "
                 "risk is %s.",
                 page_risk(page, lower.lower_risk).text);
    else
        html_put(page->out,
                 " <strong>The system is not proven safe,</strong> nor is it shown to be unsafe: "
                 "in the best case the risk is %s%s.",
                 page_risk(page, lower.lower_risk).text,
                 lower.may_refute && !page->verdict->doubts ? "" : ", with no guarantee");
}

static void tell_meaning(const ReportPage *page) {
    Outcome outcome = page->verdict->outcome;
    html_put(page->out, "<p class=meaning>");
    if (outcome == VERDICT_BEST_CASE)
        html_put(page->out,
                 "This is the best case. It cannot show safety, so there is no verdict.");
    else if (outcome == VERDICT_NONE)
        html_put(page->out, "No threshold was given, so there is no verdict.");
    else
        html_put(page->out, "That is %s the threshold p&nbsp;=&nbsp;%s.",
                 outcome == VERDICT_UNSAFE ? "over" : "within",
                 number_exact(page->settings->threshold).text);
    if (outcome == VERDICT_UNSAFE)
        tell_failure(page);
    if (is_unproven(page))
        tell_why_unproven(page);
    if (page->verdict->doubts)
        html_put(page->out, " <strong>The logs are <a href=#doubts>in doubt</a>,</strong> so the "
                            "true risk may be higher, and nothing can pass.");
    html_put(page->out, "</p>\n");
}

static void put_part(const ReportPage *page, const char *name, const char *sign, double size,
                     const char *meaning) {
    html_put(page->out, "<div><dt><i class=%s></i>%s<dd>%s%s</div>", name, meaning, sign,
             number_risk(size).text);
}

static void draw_gauge(const ReportPage *page) {
    const ReportStudy *study = page->study;
    double judged = page->verdict->judged, top = page_scale_top(page, judged);
    RiskParts parts = {study->observed, study->drifted - study->observed, judged - study->drifted};
    html_put(page->out, "<div class=gauge>");
    if (page_has_threshold(page)) {
        double place = 100 * page->settings->threshold / top;
        html_put(page->out,
                 "<span class=flag style=left:%.2f%%;transform:translateX(-%.0f%%)>p = %g</span>",
                 place, place, page->settings->threshold);
    }
    page_bar(page, parts, top);
    html_put(page->out, "<p class=ends><span>0</span><span>%g</span></p></div>\n", top);
    if (page->settings->best_case)
        return;
    html_put(page->out, "<dl class=parts>");
    put_part(page, "seen", "", parts.observed,
             problem_from_logs(page->problem) ? "estimate from the logs" : "risk in the model");
    put_part(page, "drift", "+ ", parts.drift,
             page->settings->delta > 0 ? "allowed for drift" : "no drift is allowed for");
    if (sampling_adds_margin(&page->problem->sampling))
        put_part(page, "sampling", "+ ", parts.sampling, "allowed for sampling error");
    html_put(page->out, "</dl>\n");
}

static void name_unsafe_states(const ReportPage *page) {
    enum { MOST_NAMED = 6 };
    const Model *model = page->problem->model;
    html_put(page->out, "<dt>Failing<dd>Reaching ");
    for (size_t i = 0; i < MIN(model->unsafe.count, MOST_NAMED); i++)
        html_put(page->out, "%s<bdi class=name>%s</bdi>", i ? " or " : "the state ",
                 names_at(&model->states, model->unsafe.items[i]));
    if (model->unsafe.count > MOST_NAMED)
        html_put(page->out, ", or one of %s more",
                 number_grouped((double)model->unsafe.count - MOST_NAMED).text);
    html_put(page->out, "%s", model->unsafe.count ? "" : "an unsafe state");
    if (page->workspace->system->has_recipe_terminals)
        html_put(page->out, "; see <a href=#reading>how the logs were read</a>");
}

static void list_basis(const ReportPage *page) {
    const Workspace *workspace = page->workspace;
    FILE *out = page->out;
    html_put(out, "<dl class=facts>");
    html_put_owned(out, "<dt>Claim<dd id=claim>%s", verdict_claim(page->verdict, page->problem));
    name_unsafe_states(page);
    html_put_owned(out, "<dt>Policy<dd>%s", workspace_policy_name(workspace));
    if (page->settings->from_start)
        html_put(out, "<dt>Worst state<dd>%s, which is not judged",
                 number_risk(page->verdict->worst_risk).text);
    else if (!isnan(page->verdict->start_risk))
        html_put(out, "<dt>From the start<dd>%s, which is not judged",
                 number_risk(page->verdict->start_risk).text);
    html_put_owned(out, "<dt>Episodes<dd>%s",
                   describe_episodes(workspace, (Cell){0, FROM_THEIR_START}));
    html_put_owned(out, "<dt>What to try<dd>%s", describe_way_out(workspace, false));
    html_put(out, "</dl>\n");
}

void page_verdict(const ReportPage *page) {
    html_put(page->out,
             "<section class=\"verdict %s\"><p><span class=badge id=verdict>%s</span></p>\n",
             tone_of(page), describe_standing(page->workspace, page->evidence));
    html_put_owned(page->out, "<p class=sentence id=sentence>%s</p>\n", verdict_sentence(page));
    tell_meaning(page);
    draw_gauge(page);
    list_basis(page);
    html_put(page->out, "</section>\n");
}
