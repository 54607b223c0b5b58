/* Finds the parameters of a condition that are only ever compared with numbers. */
#ifndef SAFEMAP_LOGS_CONDITION_LIMITS_H
#define SAFEMAP_LOGS_CONDITION_LIMITS_H

#include "safemap/logs/condition_text.h"
#include "safemap/logs/sql_tokens.h"

/* Sets the `limits` of each. The tokens have the parameters in place of the columns. */
void condition_find_limits(ConditionText *text, const Tokens *tokens);

#endif
