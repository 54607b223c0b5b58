/* The judged risk against δ. Places are in percent, so the chart stretches and its text does not.
 */
#include "parts.h"
#include "safemap/words/describe.h"

enum { TICKS = 4 };

typedef struct {
    const ReportPage *page;
    FILE *out;
    double widest, top;
} Chart;

static double across(const Chart *chart, double delta) {
    return 100 * delta / chart->widest;
}

static double down(const Chart *chart, double risk) {
    return 100 * (1 - risk / chart->top);
}

static void draw_axes(const Chart *chart) {
    for (int tick = 0; tick <= TICKS; tick++) {
        double risk = chart->top * tick / TICKS, delta = chart->widest * tick / TICKS,
               y = down(chart, risk);
        html_put(chart->out,
                 "<line class=grid x2=100%% y1=%.2f%% y2=%.2f%% /><text class=y x=-8 y=%.2f%% "
                 "dy=4>%g</text>"
                 "<text class=x x=%.2f%% y=100%% dy=20>%g</text>\n",
                 y, y, y, risk, across(chart, delta), delta);
    }
    html_put(chart->out, "<text class=x x=50%% y=100%% dy=40>drift δ</text>\n");
}

static void draw_curve(const Chart *chart, bool estimate) {
    html_put(chart->out,
             "<svg viewBox=\"0 0 100 100\" preserveAspectRatio=none><polyline class=%s points=\"",
             estimate ? "estimate" : "risk");
    ARRAY_EACH (point, chart->page->study->by_delta)
        html_put(chart->out, "%.2f,%.2f ", across(chart, point->x),
                 down(chart, estimate ? point->estimate : point->risk));
    html_put(chart->out, "\"/></svg>\n");
}

static void draw_marks(const Chart *chart) {
    const ReportPage *page = chart->page;
    double x = across(chart, page->settings->delta), y = down(chart, page->verdict->judged);
    if (page_has_threshold(page)) {
        double level = down(chart, page->settings->threshold);
        html_put(chart->out,
                 "<line class=limit x2=100%% y1=%.2f%% y2=%.2f%% /><text class=limit x=100%% "
                 "y=%.2f%% dy=16>p = %g</text>\n",
                 level, level, level, page->settings->threshold);
    }
    html_put(chart->out,
             "<circle cx=%.2f%% cy=%.2f%% r=5 /><text class=now x=%.2f%% y=%.2f%% dx=%d dy=%d "
             "text-anchor=%s>now %s</text>\n",
             x, y, x, y, x < 30 ? 6 : -6, x < 30 && y < 85 ? 18 : -10, x < 30 ? "start" : "end",
             page_risk(page, page->verdict->judged).text);
}

static void draw_chart(const ReportPage *page) {
    const StudyPoints *points = &page->study->by_delta;
    bool margin = sampling_adds_margin(&page->problem->sampling);
    double most = 0, drift = evidence_least_drift(page->evidence);
    ARRAY_EACH (point, *points)
        most = fmax(most, fmax(point->risk, point->estimate));
    Chart chart = {page, page->out, ARRAY_LAST(*points).x, page_scale_top(page, most)};
    html_put(page->out, "<div class=chart><svg role=img aria-label=\"The %s against δ\">\n",
             page_judged_name(page));
    if (drift > 0)
        html_put(page->out, "<rect class=refuted width=%.2f%% height=100%% />",
                 across(&chart, drift));
    draw_axes(&chart);
    if (margin)
        draw_curve(&chart, true);
    draw_curve(&chart, false);
    draw_marks(&chart);
    html_put(page->out, "</svg></div>\n<p class=key><span><i class=line></i>%s</span>",
             page_judged_name(page));
    if (margin)
        html_put(page->out, "<span><i class=dotted></i>without sampling error</span>");
    if (drift > 0)
        html_put(page->out, "<span><i class=refuted></i>less drift than the logs show</span>");
    html_put(page->out, "</p>\n");
}

static void tell_limit(const ReportPage *page) {
    double largest = page->workspace->jobs.break_even.max_delta;
    if (!page->study->has_limits)
        return;
    if (isnan(largest))
        html_put(page->out, "<strong>The risk is over p even with no drift at all.</strong> ");
    else
        html_put(page->out, "<strong>The risk stays within p up to δ&nbsp;=&nbsp;%g.</strong> ",
                 largest);
}

static void list_points(const ReportPage *page) {
    html_put(page->out, "<details><summary>The chart as numbers</summary><table class=\"list "
                        "short\"><thead><tr><th>δ<th>Risk</thead>\n");
    ARRAY_EACH (point, page->study->by_delta)
        html_put(page->out, "<tr><th scope=row>%g<td>%s\n", point->x,
                 page_risk(page, point->risk).text);
    html_put(page->out, "</table></details>");
}

void page_delta_chart(const ReportPage *page) {
    html_put(page->out,
             "<section id=drift><h2>The risk against drift</h2>\n"
             "<p>Real runs may differ from the %s. The drift δ is how much probability may move, "
             "at each step, "
             "to wherever it does most %s. It is an assumption, and this report takes "
             "δ&nbsp;=&nbsp;%g.</p>\n<p>",
             problem_from_logs(page->problem) ? "logged ones" : "model",
             page->settings->best_case ? "good" : "harm", page->settings->delta);
    tell_limit(page);
    if (page->evidence)
        html_put_owned(page->out, "%s ", describe_drift(page->evidence, page->settings));
    if (page->study->gap > 0)
        html_put_owned(page->out, "%s", verdict_gap_note(page->study->gap, page->settings));
    html_put(page->out, "</p>\n");
    draw_chart(page);
    list_points(page);
    html_put(page->out, "</section>\n");
}
