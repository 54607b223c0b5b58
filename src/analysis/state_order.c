#include "safemap/analysis/state_order.h"

const char *const STATE_ORDER_NAMES[] = {"model", "risk", "name", NULL};

static int riskier_first(const void *a, const void *b) {
    const StatePeak *left = a, *right = b;
    int order = COMPARE(right->risk, left->risk);
    return order ? order : COMPARE(left->cell.slot, right->cell.slot);
}

static int by_name(const void *a, const void *b) {
    return string_natural_order(((const StatePeak *)a)->name, ((const StatePeak *)b)->name);
}

StatePeaks state_peaks(const Risks *risks, const Model *model, StateOrder order) {
    StatePeaks peaks = {0};
    for (int slot = 0; slot < risks->living; slot++)
        ARRAY_PUSH(peaks, (StatePeak){{risks->known_from, slot}, 0, model_slot_name(model, slot)});
    for (int step = risks->known_from; step < risks->horizon; step++)
        ARRAY_EACH (peak, peaks) {
            double risk = risks_at(risks, (Cell){step, peak->cell.slot});
            if (risk > peak->risk + RISK_TOLERANCE)
                peak->cell.step = step;
            peak->risk = MAX(peak->risk, risk);
        }
    if (order != STATES_AS_MODELLED)
        ARRAY_SORT(peaks, order == STATES_BY_RISK ? riskier_first : by_name);
    return peaks;
}
