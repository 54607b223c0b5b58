/* What more data would buy, and where. */
#include "parts.h"

enum { MOST_LISTED = 5 };

static double samples_of(const ReportPage *page) {
    return system_accounts(page->workspace->system, page->settings).samples;
}

/* To three digits, and never down. */
static double round_up(double value) {
    double unit = pow(10, floor(log10(value)) - 2);
    return ceil(value / unit - 1e-9) * unit;
}

static void tell_need(const ReportPage *page) {
    double factor = page->workspace->jobs.break_even.sample_factor;
    if (page->verdict->doubts)
        html_put(page->out,
                 "<strong>No amount of data passes while the logs are in doubt.</strong> ");
    if (!page->study->has_limits)
        return;
    if (isnan(factor))
        html_put(page->out,
                 "<strong>More data of the same kind would not bring the risk within p.</strong> ");
    else if (factor <= 1)
        html_put(page->out, "<strong>The risk is within p with the data that there are.</strong> ");
    else
        html_put(page->out,
                 "<strong>About %g times the data, or %s samples in all, would bring the risk "
                 "within p.</strong> ",
                 round_up(factor), number_compact(round_up(factor * samples_of(page))).text);
}

static void put_forecast(const ReportPage *page, double factor, double risk) {
    bool endless = factor == ENDLESS_DATA;
    char amount[32] = "today";
    if (factor > 1)
        snprintf(amount, sizeof amount, endless ? "endless" : "%g times", factor);
    double drifted = fmin(risk, page->study->drifted),
           observed = fmin(drifted, page->study->observed);
    html_put(page->out, "<tr><th scope=row>%s<td>%s<b class=mark>%s</b><td class=wide>", amount,
             page_risk(page, risk).text, verdict_exceeds(page->settings, risk) ? "!" : "");
    page_bar(page, (RiskParts){observed, drifted - observed, risk - drifted},
             page_scale_top(page, page->verdict->judged));
    html_put(page->out, "<td>%s\n", endless ? "∞" : number_compact(factor * samples_of(page)).text);
}

static void put_forecasts(const ReportPage *page) {
    html_put(page->out, "<p>");
    tell_need(page);
    if (evidence_refutes(page->evidence, page->settings))
        html_put(page->out, "This takes the present δ, which the logs show to be too small. ");
    html_put(
        page->out,
        "More data shrinks the sampling error, but not the drift. This is a forecast of the %s, in "
        "which new rows have today's frequencies.</p>\n<table "
        "class=list><thead><tr><th>Data<th>Risk<th class=wide><th>Samples</thead>\n",
        page_judged_name(page));
    put_forecast(page, 1, page->verdict->judged);
    ARRAY_EACH (point, page->study->by_data)
        put_forecast(page, point->x, point->risk);
    html_put(page->out, "</table>\n");
    page_bar_key(page);
}

static void list_scarce(const ReportPage *page) {
    const Scarcity *scarcity = &page->workspace->jobs.scarcity;
    if (!scarcity->cells.count)
        return;
    html_put(page->out, "<h3>Where the lack of data costs most</h3>\n<table class=\"list "
                        "short\"><thead><tr><th>State<th>Adds in one step<th>Samples</thead>\n");
    for (size_t i = 0; i < MIN(scarcity->cells.count, MOST_LISTED); i++) {
        const Scarce *scarce = &scarcity->cells.items[i];
        html_put(page->out, "<tr><th scope=row><bdi>%s</bdi>",
                 model_slot_name(page->problem->model, scarce->cell.slot));
        if (page->settings->dynamics == TIME_VARYING)
            html_put(page->out, " <small>with %s left</small>",
                     time_unit_span(&page->time, page->risks->horizon - scarce->cell.step).text);
        html_put(page->out, "<td>%s<td>%s\n", number_risk(scarce->cost).text,
                 number_grouped(scarce->samples).text);
    }
    html_put(page->out, "</table>\n");
}

void page_more_data(const ReportPage *page) {
    if (!problem_from_logs(page->problem) || page->settings->best_case)
        return;
    html_put(page->out, "<section id=data><h2>What more data would buy</h2>\n");
    if (page->study->by_data.count)
        put_forecasts(page);
    else
        html_put(page->out, "<p>This result allows nothing for sampling error, so it cannot say "
                            "what more data would buy. "
                            "For a limit with a guarantee, and a forecast, use <code>--bound "
                            "tight</code> or <code>--bound replay</code>.</p>\n");
    list_scarce(page);
    html_put(page->out, "</section>\n");
}
