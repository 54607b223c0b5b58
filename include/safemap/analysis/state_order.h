/* The orders in which living states are listed. */
#ifndef SAFEMAP_ANALYSIS_STATE_ORDER_H
#define SAFEMAP_ANALYSIS_STATE_ORDER_H

#include "safemap/solver/risks.h"

typedef enum { STATES_AS_MODELLED, STATES_BY_RISK, STATES_BY_NAME } StateOrder;

extern const char *const STATE_ORDER_NAMES[];

typedef struct {
    Cell cell; /* the first of the state's riskiest */
    double risk;
    const char *name;
} StatePeak;

typedef ARRAY(StatePeak) StatePeaks;

/* One for each living state, from the steps that hold values. */
StatePeaks state_peaks(const Risks *risks, const Model *model, StateOrder order);

#endif
