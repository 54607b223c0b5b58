/* What the times of arranged rows show: ties, repeats, their spacing and holes in it. */
#ifndef SAFEMAP_LOGS_DOUBTS_ROW_ORDER_H
#define SAFEMAP_LOGS_DOUBTS_ROW_ORDER_H

#include "safemap/logs/arrangement.h"

/* For rows that have an order. Raises the signs, and adds to the logs' spacing. */
void row_order_survey(const Arrangement *arrangement);
/* Its last part, for rows that are a step each and lie about `unit` apart. */
void row_order_find_holes(const Arrangement *arrangement, double unit);

#endif
