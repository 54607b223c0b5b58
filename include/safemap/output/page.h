/* The report: one page of HTML that needs no other file, and no script. */
#ifndef SAFEMAP_OUTPUT_PAGE_H
#define SAFEMAP_OUTPUT_PAGE_H

#include "safemap/analysis/state_order.h"
#include "safemap/output/report_study.h"

#include <stdio.h>

/* For a workspace that the study was made of. With source logs, it needs the evidence. */
void page_write(FILE *out, const Workspace *workspace, const ReportStudy *study,
                const Evidence *evidence, StateOrder order);

#endif
