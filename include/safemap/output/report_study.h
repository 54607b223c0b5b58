/* The solves behind an export, in slices between which it can be called off. */
#ifndef SAFEMAP_OUTPUT_REPORT_STUDY_H
#define SAFEMAP_OUTPUT_REPORT_STUDY_H

#include "safemap/exchange/export_progress.h"
#include "safemap/workspace/workspace.h"

/* The last factor on the counts, at which no sampling error is left to see. */
#define ENDLESS_DATA 1e15

typedef struct {
    double x;
    double risk;     /* the one that the verdict judges */
    double estimate; /* the same without sampling error; NAN where it was not solved */
} StudyPoint;

typedef ARRAY(StudyPoint) StudyPoints;

/* What a report says besides the verdict. Its risks are all the judged one. */
typedef struct {
    double observed, drifted; /* without drift and sampling error, and then with drift */
    LowerLimit lower;         /* its risk is NAN in the best case */
    bool has_limits;          /* the workspace's JOB_BREAK_EVEN has run */
    StudyPoints by_delta;     /* in rising order, with the present δ among them */
    StudyPoints by_data;      /* factors on the counts; none where they make no difference */
    double gap;               /* the widest among the points, as in Risks */
} ReportStudy;

/* These are false if the export was called off. */
bool report_study_solve(Workspace *workspace, ExportProgress *progress);
/* For a solved workspace. It finishes JOB_SPLIT too, and with logs JOB_SCARCITY. The study must be
   freed in any case. */
bool report_study_make(ReportStudy *study, Workspace *workspace, const Evidence *evidence,
                       ExportProgress *progress);
void report_study_free(ReportStudy *study);

/* The least of 1, 2, 4, 5 and 8 times a power of ten that is not below the value. */
double round_ceiling(double value);

#endif
