#include "safemap/settings/bins.h"

#include "safemap/base/max_sizes.h"
#include "safemap/base/number.h"
#include "safemap/settings/setting_types.h"

#include <assert.h>
#include <math.h>

const char *bins_label(const Bins *bins, double value) {
    /* The last few edges are counted, as a processor could not predict the branches among them. */
    enum { MOST_COUNTED = 16 };
    size_t low = 0, high = bins->edges.count;
    while (high - low > MOST_COUNTED) {
        size_t middle = (low + high) / 2;
        if (value < bins->edges.items[middle])
            high = middle;
        else
            low = middle + 1;
    }
    for (size_t at = low; at < high; at++)
        low += value >= bins->edges.items[at];
    return bins->labels.items[low];
}

/* NAN if it is no label. */
static double lower_edge(const char *label) {
    const char *number = label + strspn(label, "<>=");
    char *end = NULL;
    double edge = strtod(number, &end);
    if (end == number || (number == label && *end != '~'))
        return NAN;
    return *label == '<' ? -HUGE_VAL : edge;
}

bool bins_is_label(const char *text) {
    return !isnan(lower_edge(text));
}

static int order_parts(const char *a, const char *b) {
    double left = lower_edge(a), right = lower_edge(b);
    if (!isnan(left) != !isnan(right))
        return isnan(left) ? 1 : -1;
    return left < right || left > right ? COMPARE(left, right) : string_natural_order(a, b);
}

int bins_name_order(const char *a, const char *b) {
    for (;; a++, b++) {
        char *left = string_slice(a, strcspn(a, "/")), *right = string_slice(b, strcspn(b, "/"));
        int order = order_parts(left, right);
        a += strlen(left);
        b += strlen(right);
        free(left);
        free(right);
        if (order || !*a || !*b)
            return order ? order : COMPARE(*a, *b);
    }
}

static void bins_free(Bins *bins) {
    free(bins->header);
    ARRAY_FREE(bins->edges);
    strings_free(&bins->labels);
}

static bool read_edges(Bins *bins, const Strings *texts, Place place, Error *error) {
    if (!texts->count || texts->count > MAX_BIN_EDGES)
        return FAIL(error, place,
                    "the bins of '%.80s' need from 1 to %d edges; write, for example, [60, 80]",
                    bins->header, MAX_BIN_EDGES);
    ARRAY_EACH (text, *texts) {
        double edge = 0;
        if (!number_parse_share(*text, &edge))
            return FAIL(error, place,
                        "the edge '%.80s' of '%.80s' is not a number; write, for example, [60, 80]",
                        *text, bins->header);
        if (bins->edges.count && edge <= ARRAY_LAST(bins->edges))
            return FAIL(error, place,
                        "the edges of '%.80s' must rise, but %.40s follows %s; sort them, and keep "
                        "each once",
                        bins->header, *text, number_exact(ARRAY_LAST(bins->edges)).text);
        if (bins->edges.count)
            strings_addf(&bins->labels, "%s~%s", number_exact(ARRAY_LAST(bins->edges)).text,
                         number_exact(edge).text);
        else
            strings_addf(&bins->labels, "<%s", number_exact(edge).text);
        ARRAY_PUSH(bins->edges, edge);
    }
    assert(bins->edges.count);
    strings_addf(&bins->labels, ">=%s", number_exact(ARRAY_LAST(bins->edges)).text);
    return true;
}

static int order_by_header(const void *a, const void *b) {
    return strcmp(((const Bins *)a)->header, ((const Bins *)b)->header);
}

/* Replaces the header's earlier bins. */
static bool add_bins(const SettingInfo *info, BinList *list, const char *header, const Node *edges,
                     Error *error) {
    Bins bins = {.header = string_copy(header)};
    Strings texts = {0};
    bool ok = setting_read_list(info, edges, &texts, error) &&
              read_edges(&bins, &texts, edges->place, error);
    strings_free(&texts);
    ARRAY_EACH (earlier, *list)
        if (string_equal(earlier->header, header)) {
            bins_free(earlier);
            *earlier = bins;
            return ok;
        }
    ARRAY_PUSH(*list, bins);
    ARRAY_SORT(*list, order_by_header);
    return ok;
}

static bool read_bins(const SettingInfo *info, const Node *value, void *field, Error *error) {
    const char *equals = strrchr(value->text, '=');
    if ((value->kind != NODE_MAP && !equals) || value->items.count > 2 * (size_t)MAX_BIN_EDGES)
        return FAIL(
            error, value->place,
            "bins must give a few headers their edges; write {temp: [60, 80]}, or temp=60,80");
    for (size_t i = 0; i < value->items.count; i += 2)
        if (!add_bins(info, field, value->items.items[i]->text, value->items.items[i + 1], error))
            return false;
    if (!equals)
        return true;
    const char *list = equals + 1 + strspn(equals + 1, " [");
    char *header = string_slice(value->text, (size_t)(equals - value->text));
    Node edges = {.place = value->place,
                  .text = string_slice(list, strlen(list) - string_ends(list, "]"))};
    bool ok = add_bins(info, field, header, &edges, error);
    free(header);
    free(edges.text);
    return ok;
}

static char *show_bins(const SettingInfo *info, const void *field) {
    (void)info;
    Text text = {0};
    text_add(&text, "{");
    ARRAY_EACH (bins, *(const BinList *)field) {
        text_add(&text, text.count > 1 ? ", " : "");
        yaml_add_scalar(&text, bins->header);
        for (size_t i = 0; i < bins->edges.count; i++)
            text_addf(&text, "%s%s", i ? ", " : ": [", number_exact(bins->edges.items[i]).text);
        text_add(&text, "]");
    }
    text_add(&text, "}");
    return text_release(&text);
}

static void release_bins(void *field) {
    BinList *list = field;
    ARRAY_EACH (bins, *list)
        bins_free(bins);
    ARRAY_FREE(*list);
}

const SettingType BINS_TYPE = {read_bins, show_bins, release_bins, .structured = true};
