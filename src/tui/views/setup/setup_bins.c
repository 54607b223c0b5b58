/* The page on which measurements are cut into bins. Its lines are the edges of all of them. */
#include "safemap/base/max_sizes.h"
#include "safemap/tui/widgets/histogram.h"
#include "setup_state.h"

typedef struct {
    const Measurement *measurement;
    const Bins *bins;
    int index;
    int first_line; /* that of the measurement's first edge */
} Edge;

/* Beyond the last line, `bins` is NULL and `first_line` the number of lines. */
static Edge edge_at(App *app, int at) {
    const Study *study = setup_of(app)->study;
    int first = 0;
    for (size_t i = 0; study && i < study->measurements.count; i++) {
        const Measurement *measurement = &study->measurements.items[i];
        const Bins *bins = draft_bins(setup_draft(app), measurement->header);
        if (bins && at - first < (int)bins->edges.count)
            return (Edge){measurement, bins, at - first, first};
        first += bins ? (int)bins->edges.count : 0;
    }
    return (Edge){.first_line = first};
}

static int count(App *app) {
    return edge_at(app, INT_MAX).first_line;
}

static bool applies(App *app) {
    return count(app) > 0;
}

/* There must be some. */
static Edge selected_edge(App *app) {
    Edge edge = edge_at(app, MIN(setup_of(app)->list.at, count(app) - 1));
    assert(edge.bins);
    return edge;
}

static double grain_of(const Measurement *measurement) {
    enum { STEPS_ACROSS = 100 };
    double span = measurement->high - measurement->low;
    return span > 0 && isfinite(span) ? pow(10, round(log10(span / STEPS_ACROSS * 2))) : 1;
}

static void draw_names(App *app, Rect line, Edge edge) {
    int x = 0;
    for (Edge other = edge_at(app, 0); other.bins;
         other = edge_at(app, other.first_line + (int)other.bins->edges.count))
        x = canvas_put(line, x, 0, other.bins == edge.bins ? LOOK_SELECTED : LOOK_FAINT, " %s ",
                       other.bins->header) +
            1;
    x = canvas_put(line, x + 1, 0, LOOK_PLAIN, "cut at ");
    for (int i = 0; i < (int)edge.bins->edges.count; i++)
        x = canvas_put(line, x, 0, i == edge.index ? LOOK_CURSOR : LOOK_STRONG,
                       i == edge.index ? "[%s]" : " %s ",
                       number_exact(edge.bins->edges.items[i]).text);
}

static void draw(App *app, Rect area) {
    enum { TALLEST = 20 };
    if (!applies(app))
        return;
    Edge edge = selected_edge(app);
    Doubles values = {0};
    ARRAY_EACH (row, setup_of(app)->rows)
        ARRAY_PUSH(values, edge.measurement->values.items[*row]);
    setup_draw_hint(&area,
                    "Above each bin is its number of rows. Put edges where the risk changes.");
    draw_names(app, rect_cut_top(&area, 1), edge);
    histogram_draw(rect_part(area, 1, 0, area.width - 2, TALLEST),
                   &(Histogram){&values, edge.measurement->low, edge.measurement->high,
                                &edge.bins->edges, edge.index});
    setup_of(app)->list.page = (int)edge.bins->edges.count;
    ARRAY_FREE(values);
}

static void answer_edges(App *app, Edge edge, const Doubles *edges) {
    char *header = string_copy(edge.bins->header);
    draft_answer_cut(setup_draft(app), header, edges);
    setup_answered(app, false);
    free(header);
}

static void move_edge(App *app, int direction) {
    Edge edge = selected_edge(app);
    double grain = grain_of(edge.measurement),
           moved = survey_snap(edge.bins->edges.items[edge.index] + direction * grain, grain);
    int neighbour = edge.index + direction;
    if (neighbour >= 0 && neighbour < (int)edge.bins->edges.count &&
        COMPARE(edge.bins->edges.items[neighbour], moved) != direction)
        return;
    Doubles edges;
    ARRAY_COPY(edges, edge.bins->edges);
    edges.items[edge.index] = moved;
    answer_edges(app, edge, &edges);
    ARRAY_FREE(edges);
}

/* Splits the bin above the selected edge. */
static void add_edge(App *app, Edge edge) {
    const Doubles *old = &edge.bins->edges;
    double low = old->items[edge.index], grain = grain_of(edge.measurement);
    double high = edge.index + 1 < (int)old->count ? old->items[edge.index + 1]
                                                   : fmax(edge.measurement->high, low + 2 * grain);
    double middle = survey_snap(low / 2 + high / 2, high - low >= 2 * grain ? grain : grain / 10);
    if (!(middle > low && middle < high) || old->count >= MAX_BIN_EDGES) {
        app_say(app, LOOK_WARNING, "There is no room for an edge here. Press e to type the edges.");
        return;
    }
    Doubles edges;
    ARRAY_COPY(edges, *old);
    ARRAY_PUSH(edges, middle);
    ARRAY_SORT(edges, order_doubles);
    setup_of(app)->list.at++;
    answer_edges(app, edge, &edges);
    ARRAY_FREE(edges);
}

static void remove_edge(App *app, Edge edge) {
    if (edge.bins->edges.count == 1) {
        app_say(app, LOOK_WARNING,
                "Bins need an edge. To do without them, press b on the page before.");
        return;
    }
    Doubles edges = {0};
    for (int i = 0; i < (int)edge.bins->edges.count; i++)
        if (i != edge.index)
            ARRAY_PUSH(edges, edge.bins->edges.items[i]);
    setup_of(app)->list.at -= edge.index == (int)edges.count;
    answer_edges(app, edge, &edges);
    ARRAY_FREE(edges);
}

static bool take_edges(App *app, const char *text, Error *error) {
    if (!applies(app))
        return true;
    Edge edge = selected_edge(app);
    Recipe *recipe = recipe_new();
    char *pair = string_format("%s=%s", edge.bins->header, text);
    bool ok = recipe_set(recipe, SETTING_BINS, pair, error);
    if (ok) {
        setup_of(app)->list.at = edge.first_line;
        answer_edges(app, edge, &recipe->bins.items[0].edges);
    }
    recipe_free(recipe);
    free(pair);
    return ok;
}

static void ask_for_edges(App *app, Edge edge) {
    Text text = {0};
    ARRAY_EACH (each, edge.bins->edges)
        text_add_item(&text, ", ", number_exact(*each).text);
    setup_ask(app, "Cut at", text_string(&text), take_edges);
    ARRAY_FREE(text);
}

static bool type(App *app, int key) {
    if (key == '+')
        add_edge(app, selected_edge(app));
    else if (key == '-')
        remove_edge(app, selected_edge(app));
    else if (key == 'e')
        ask_for_edges(app, selected_edge(app));
    else
        return false;
    return true;
}

static const char *keys(App *app) {
    (void)app;
    return "←→=move the edge|+=add|-=remove|e=type the edges";
}

const SetupPage SETUP_BINS_PAGE = {"Bins",
                                   "Measurements are cut into ranges, which become the states.",
                                   keys,
                                   applies,
                                   .count = count,
                                   .draw = draw,
                                   .change = move_edge,
                                   .type = type};
