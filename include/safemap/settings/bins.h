/* Bins, which cut a column of numbers into states. */
#ifndef SAFEMAP_SETTINGS_BINS_H
#define SAFEMAP_SETTINGS_BINS_H

#include "safemap/base/text.h"

typedef struct {
    char *header;
    Doubles edges;  /* rising */
    Strings labels; /* one more: <60, 60~80, >=80 */
} Bins;

typedef ARRAY(Bins) BinList; /* by header */

/* An edge belongs to the bin above it. */
const char *bins_label(const Bins *bins, double value);
bool bins_is_label(const char *text);
/* As string_natural_order, but the labels of bins go by their edges, also between slashes. */
int bins_name_order(const char *a, const char *b);

#endif
