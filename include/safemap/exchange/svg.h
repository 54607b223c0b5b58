/* The heatmap as a picture for a slide. Risks must be solved. */
#ifndef SAFEMAP_EXCHANGE_SVG_H
#define SAFEMAP_EXCHANGE_SVG_H

#include "safemap/analysis/verdict.h"

#include <stdio.h>

typedef struct {
    const Verdict *verdict;
    const Evidence *evidence; /* may be NULL */
    const char *policy, *step;
    const char *drift; /* the evidence in words; may be NULL */
} SvgCaptions;

void export_svg(FILE *out, const Problem *problem, const Risks *risks, const SvgCaptions *captions);

#endif
