/* The heatmap as a picture for a slide. Risks must be solved. */
#ifndef SAFEMAP_EXCHANGE_SVG_H
#define SAFEMAP_EXCHANGE_SVG_H

#include "safemap/analysis/verdict.h"

#include <stdio.h>

void export_svg(FILE *out, const Problem *problem, const Risks *risks, const Verdict *verdict,
                const char *policy);

#endif
