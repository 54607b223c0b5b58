/* The worst states, each at its worst step. */
#include "parts.h"
#include "safemap/words/describe.h"

enum { MOST_LISTED = 10 };

static void put_state(const ReportPage *page, Cell cell, double top) {
    double risk = risks_at(page->risks, cell);
    const char *mark = verdict_exceeds(page->settings, risk) ? "!" : "";
    html_put_owned(page->out, "<tr><th scope=row><bdi>%s</bdi>",
                   describe_state(page->problem->model, cell.slot));
    html_put(page->out, "<td>%s<b class=mark>%s</b><td class=wide>", page_risk(page, risk).text,
             risks_no_data(page->risks, cell.step)[cell.slot] ? "?" : mark);
    page_bar(page, split_at(&page->workspace->jobs.split, page->risks, cell), top);
    if (!page->settings->unbounded)
        html_put(page->out, "<td class=spare>%s",
                 time_unit_span(&page->time, page->risks->horizon - cell.step).text);
    if (problem_from_logs(page->problem)) {
        Parts parts = {0};
        html_put(page->out, "<td>%s",
                 number_grouped(scarcity_of_cell(page->problem, cell, &parts).samples).text);
        ARRAY_FREE(parts);
    }
    html_put(page->out, "\n");
}

static void put_introduction(const ReportPage *page, const StatePeaks *states) {
    double over = 0, count = (double)states->count;
    ARRAY_EACH (state, *states)
        over += verdict_exceeds(page->settings, state->risk);
    html_put(page->out, "<p>");
    if (page_has_threshold(page) && count > 1)
        html_put(page->out, "%s of %s states %s over p. ",
                 over > 0 ? number_grouped(over).text : "None", number_grouped(count).text,
                 over > 1 ? "are" : "is");
    html_put(page->out, "Each state is shown at its highest risk.</p>\n");
}

void page_worst_states(const ReportPage *page) {
    StatePeaks states = state_peaks(page->risks, page->problem->model, STATES_BY_RISK);
    html_put(page->out, "<section id=states><h2>The worst states</h2>\n");
    put_introduction(page, &states);
    html_put(page->out, "<table class=list><thead><tr><th>State<th>Risk<th class=wide>");
    if (!page->settings->unbounded)
        html_put(page->out, "<th class=spare>Time left");
    if (problem_from_logs(page->problem))
        html_put(page->out, "<th>Samples");
    html_put(page->out, "</thead>\n");
    for (size_t i = 0; i < MIN(states.count, MOST_LISTED); i++)
        put_state(page, states.items[i].cell, page_scale_top(page, page->verdict->worst_risk));
    html_put(page->out, "</table>\n");
    page_bar_key(page);
    html_put(page->out, "</section>\n");
    ARRAY_FREE(states);
}
