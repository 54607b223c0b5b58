/* The heatmap as a table. A patch that stands for many cells shows the highest of their risks. */
#include "parts.h"
#include "safemap/words/describe_reading.h"

enum {
    MOST_ROWS = 40,
    BANDS = 24,
    MOST_COLUMNS = 20,
    MOST_UNFOLDED = 1000,
    FEW_COLUMNS = 5,
    SHADES = 5
};

typedef struct {
    const ReportPage *page;
    StatePeaks states;
    int steps_a_column, columns;
    double top, edge; /* the shades run from 0 to `edge`, and the shades over p on to `top` */
} Heatmap;

typedef struct {
    double risk;
    bool no_data;
} Patch;

static int parts_needed(int count, int size) {
    return (count + size - 1) / size;
}

static Patch patch_of(const Heatmap *map, int first_row, int end_row, int column) {
    const Risks *risks = map->page->risks;
    int end_step = MIN((column + 1) * map->steps_a_column, risks->horizon);
    Patch patch = {0};
    for (int step = column * map->steps_a_column; step < end_step; step++)
        for (int row = first_row; row < end_row; row++) {
            int slot = map->states.items[row].cell.slot;
            patch.risk = fmax(patch.risk, risks_at(risks, (Cell){step, slot}));
            patch.no_data = patch.no_data || risks_no_data(risks, step)[slot];
        }
    return patch;
}

static int shade_of(double risk, double low, double high) {
    return high > low ? (int)CLAMP((risk - low) / (high - low) * SHADES, 0, SHADES - 1) : 0;
}

/* Without the leading 0, and never as 0 or 1 if it is neither. */
static Digits spell(const Heatmap *map, double risk) {
    int places = map->top <= 0.1 ? 3 : 2;
    double unit = pow(10, -places);
    Digits full, digits;
    snprintf(full.text, sizeof full.text, "%.*f", places, CLAMP(risk, unit, 1 - unit));
    const char *sign = risk > 1 - unit / 2 ? ">" : "";
    if (risk == 0 || risk >= 1 - RISK_TOLERANCE)
        snprintf(digits.text, sizeof digits.text, "%.0f", risk);
    else
        snprintf(digits.text, sizeof digits.text, "%s%.8s", risk < unit / 2 ? "<" : sign,
                 full.text + 1);
    return digits;
}

static void put_patch(const Heatmap *map, Patch patch) {
    bool over = verdict_exceeds(map->page->settings, patch.risk);
    const char *mark = over ? "!" : "";
    html_put(map->page->out, "<td class=%s%d><span>%s</span>%s", over ? "o" : "u",
             over ? shade_of(patch.risk, map->edge, map->top) : shade_of(patch.risk, 0, map->edge),
             spell(map, patch.risk).text, patch.no_data ? "?" : mark);
}

static void put_headings(const Heatmap *map) {
    const ReportPage *page = map->page;
    html_put(page->out, "<thead><tr><th scope=col>");
    if (page->settings->unbounded)
        html_put(page->out, "state<th scope=col>with no limit on time");
    else
        html_put(page->out, "%s left&nbsp;→", time_unit_name(&page->time).text);
    for (int column = 0; !page->settings->unbounded && column < map->columns; column++)
        html_put(page->out, "<th scope=col><span>%.7g</span>",
                 page->time.length.amount * (page->risks->horizon - column * map->steps_a_column));
    html_put(page->out, "</thead>\n");
}

static void put_table(const Heatmap *map, int states_a_row) {
    FILE *out = map->page->out;
    int count = (int)map->states.count;
    html_put(out, "<table class=\"map%s%s\">", map->columns > FEW_COLUMNS ? " dense" : "",
             map->columns > 2 * FEW_COLUMNS ? " denser" : "");
    put_headings(map);
    for (int first = 0; first < count; first += states_a_row) {
        int end = MIN(first + states_a_row, count);
        html_put(out, "<tr><th scope=row><bdi>%s</bdi>", map->states.items[first].name);
        if (end - first > 1)
            html_put(out, " <small>+%s</small>", number_grouped(end - first - 1).text);
        for (int column = 0; column < map->columns; column++)
            put_patch(map, patch_of(map, first, end, column));
        html_put(out, "\n");
    }
    html_put(out, "</table>\n");
}

static void put_shades(FILE *out, const char *kind, double end) {
    for (int shade = 0; shade < SHADES; shade++)
        html_put(out, "<i class=%s%d></i>", kind, shade);
    html_put(out, " %g ", end);
}

static bool lacks_data(const Risks *risks) {
    Cell cell = {0, 0};
    while (risks_has(risks, cell) && !risks_no_data(risks, cell.step)[cell.slot])
        cell = risks_next(risks, cell);
    return risks_has(risks, cell);
}

static void put_key(const Heatmap *map) {
    const ReportPage *page = map->page;
    html_put(page->out, "<p class=key><span class=shades>0 ");
    put_shades(page->out, "u", map->edge);
    if (verdict_exceeds(page->settings, page->verdict->worst_risk))
        put_shades(page->out, "o", map->top);
    html_put(page->out, "</span>");
    if (verdict_exceeds(page->settings, page->verdict->worst_risk))
        html_put(page->out, "<span><b>!</b>&nbsp;over p = %g</span>", page->settings->threshold);
    if (lacks_data(page->risks))
        html_put(page->out,
                 "<span><b>?</b>&nbsp;takes an action with no data, which counts as %s</span>",
                 page->settings->best_case ? "not failing" : "failing");
    html_put(page->out, "</p>\n");
}

static void tell_state_columns(const ReportPage *page) {
    Strings headers = {0};
    describe_state_columns(page->workspace->system, &headers);
    if (headers.count)
        html_put_owned(page->out, " A state's name gives <bdi class=name>%s</bdi>.",
                       strings_join(&headers, "/"));
    strings_free(&headers);
}

static void put_introduction(const Heatmap *map, StateOrder order, int states_a_row) {
    static const char *const ORDERS[] = {[STATES_AS_MODELLED] = "in the model's order",
                                         [STATES_BY_RISK] = "riskiest first",
                                         [STATES_BY_NAME] = "by name"};
    const ReportPage *page = map->page;
    html_put(page->out,
             "<p>Each cell is the risk of failing from that state%s. The states are listed %s.",
             page->settings->unbounded ? "" : ", in the time that is left", ORDERS[order]);
    tell_state_columns(page);
    if (states_a_row > 1)
        html_put(page->out,
                 " A row stands for up to %s of the %s states, and is named after the first.",
                 number_grouped(states_a_row).text, number_grouped((double)map->states.count).text);
    if (map->steps_a_column > 1)
        html_put(page->out, " A column covers %s.",
                 time_unit_span(&page->time, map->steps_a_column).text);
    if (states_a_row > 1 || map->steps_a_column > 1)
        html_put(page->out, " Each patch shows the highest risk in it.");
    if (page->settings->from_start && page_has_threshold(page))
        html_put(
            page->out,
            " The verdict judges only the start, so it can pass while some states are over p.");
    html_put(page->out, "</p>\n");
}

void page_heatmap(const ReportPage *page, StateOrder order) {
    const Risks *risks = page->risks;
    double worst = page->verdict->worst_risk;
    Heatmap map = {.page = page,
                   .states = state_peaks(risks, page->problem->model, order),
                   .steps_a_column = parts_needed(risks->horizon, MOST_COLUMNS),
                   .top = worst > 0 ? fmin(1, round_ceiling(worst)) : 1};
    map.columns = parts_needed(risks->horizon, map.steps_a_column);
    map.edge = fmin(map.top, page->settings->threshold);
    int states_a_row = risks->living > MOST_ROWS ? parts_needed(risks->living, BANDS) : 1;
    html_put(page->out, "<section id=heatmap><h2>Where the risk is</h2>\n");
    put_introduction(&map, order, states_a_row);
    put_table(&map, states_a_row);
    put_key(&map);
    if (states_a_row > 1 && risks->living <= MOST_UNFOLDED) {
        html_put(page->out, "<details><summary>All %d states, one to a row</summary>\n",
                 risks->living);
        put_table(&map, 1);
        html_put(page->out, "</details>");
    }
    html_put(page->out, "</section>\n");
    ARRAY_FREE(map.states);
}
