#include "safemap/model/distribution.h"

#include "safemap/base/max_sizes.h"
#include "safemap/base/number.h"

#include <math.h>

/* A sum that misses 1 by no more than this gets no note. */
static const double SILENT_GAP = 1e-6 + 1e-12;

bool probability_parse(const char *text, double *value, Place place, Error *error) {
    if (number_parse_share(text, value) && *value >= 0 && *value <= 1 + ROUNDING_GAP)
        return true;
    return FAIL(
        error, place,
        "'%.80s' is not a probability; write a number from 0 to 1, such as 0.25, 1/4 or 25%%",
        text);
}

static bool read_share(const DistributionRules *rules, const Node *node, Entry *entry,
                       Error *error) {
    if (node->kind == NODE_TEXT) {
        bool ok = probability_parse(node->text, &entry->low, node->place, error);
        entry->high = entry->low;
        return ok;
    }
    if (!rules->intervals || node->kind != NODE_LIST || node->items.count != 2)
        return FAIL(error, node->place,
                    "a probability is expected here; only `to` takes intervals, written [lo, hi]");
    if (!probability_parse(node_item(node, 0)->text, &entry->low, node->place, error) ||
        !probability_parse(node_item(node, 1)->text, &entry->high, node->place, error))
        return false;
    return entry->low <= entry->high ||
           FAIL(error, node->place, "the interval [%g, %g] descends; write the lower limit first",
                entry->low, entry->high);
}

static bool add_split(const DistributionRules *rules, const Node *set, Entry entry,
                      Entries *entries, Error *error) {
    Ints members = {0};
    bool ok = scope_read_set(rules->scope, set, &members, error);
    if (ok && !members.count && entry.high > 0)
        ok = FAIL(error, set->place,
                  "probability is given to an empty set%s%.80s; name at least one %s",
                  *set->text ? ", " : "", set->text, rules->scope->noun);
    if (ok && entries->count + members.count > 4 * (size_t)MAX_STATES)
        ok = FAIL(error, set->place,
                  "this distribution has over %d entries once groups are expanded; simplify it",
                  4 * MAX_STATES);
    for (size_t i = 0; ok && i < members.count; i++)
        ARRAY_PUSH(*entries, (Entry){members.items[i], entry.low / (double)members.count,
                                     entry.high / (double)members.count});
    ARRAY_FREE(members);
    return ok;
}

bool distribution_read(const DistributionRules *rules, const Node *node, Entries *entries,
                       Error *error) {
    entries->count = 0;
    if (node->kind != NODE_MAP && !add_split(rules, node, (Entry){0, 1, 1}, entries, error))
        return false;
    for (size_t i = 0; node->kind == NODE_MAP && i < node->items.count; i += 2) {
        Entry entry = {0};
        if (!read_share(rules, node->items.items[i + 1], &entry, error) ||
            !add_split(rules, node->items.items[i], entry, entries, error))
            return false;
    }
    return distribution_settle(rules, entries, node->place, error);
}

/* What rounding has lost counts as failure, if there is an unsafe state to give it to. */
static bool fill_shortfall(const DistributionRules *rules, Entries *entries, const char *what,
                           double sum, Place place) {
    double gap = 1 - sum;
    if (gap <= SILENT_GAP || rules->shortfall_target == NO_NAME)
        return false;
    notes_add(rules->notes, place,
              "the %s sum to %.9g; the missing %.3g goes to the unsafe state '%.80s'", what, sum,
              gap, names_at(rules->scope->names, rules->shortfall_target));
    ARRAY_PUSH(*entries, (Entry){rules->shortfall_target, gap, gap});
    entries_merge(entries);
    return true;
}

static bool settle_intervals(const DistributionRules *rules, Entries *entries, double low,
                             double high, Place place, Error *error) {
    if (low > 1 + ROUNDING_GAP || high < 1 - ROUNDING_GAP)
        return FAIL(error, place,
                    "no distribution fits these intervals: the lower limits sum to %.9g and the "
                    "upper to %.9g; widen them until 1 lies between",
                    low, high);
    if (fill_shortfall(rules, entries, "upper limits", high, place))
        high = 1;
    if (low > 1 + SILENT_GAP || high < 1 - SILENT_GAP)
        notes_add(rules->notes, place, "the %s limits sum to %.9g and were rescaled",
                  low > 1 ? "lower" : "upper", low > 1 ? low : high);
    ARRAY_EACH (entry, *entries) {
        entry->low /= fmax(low, 1);
        entry->high = fmin(1, entry->high / fmin(high, 1));
    }
    return true;
}

bool distribution_settle(const DistributionRules *rules, Entries *entries, Place place,
                         Error *error) {
    entries_merge(entries);
    double low = 0, high = 0;
    ARRAY_EACH (entry, *entries) {
        low += entry->low;
        high += entry->high;
    }
    if (low != high)
        return settle_intervals(rules, entries, low, high, place, error);
    double gap = 1 - low;
    if (fabs(gap) > ROUNDING_GAP)
        return FAIL(error, place, "the probabilities sum to %.9g; make them sum to 1", low);
    if (fill_shortfall(rules, entries, "probabilities", low, place))
        return true;
    if (fabs(gap) > SILENT_GAP)
        notes_add(rules->notes, place, "the probabilities sum to %.9g and were rescaled", low);
    /* Rounding noise is left alone, so that a saved distribution reads back bit for bit. */
    ARRAY_EACH (entry, *entries)
        entry->low = entry->high = fabs(gap) > 1e-14 ? entry->low / low : entry->low;
    return true;
}
