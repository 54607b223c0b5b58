/* What the times of arranged rows show: ties, repeats, their spacing and holes in it. */
#ifndef SAFEMAP_LOGS_DOUBTS_ROW_ORDER_H
#define SAFEMAP_LOGS_DOUBTS_ROW_ORDER_H

#include "safemap/logs/arrangement.h"

/* For rows that have an order. Set the first, and zero the rest. */
typedef struct {
    Arrangement *arrangement;
    Spacing spacing;
    bool told_of_ties;
} OrderSurvey;

void order_survey_add(OrderSurvey *survey, const Episode *episode);
/* After all the episodes. Raises the remaining signs, and adds to the logs' spacing. */
void order_survey_finish(OrderSurvey *survey);
void order_survey_free(OrderSurvey *survey);
/* For rows that are a step each and lie about `unit` apart. */
void row_order_find_holes(Arrangement *arrangement, double unit);

#endif
