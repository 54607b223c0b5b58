/* The fields on how the episodes themselves ended. */
#include "safemap/cli/commands.h"

void report_episodes(Report *report, const Workspace *workspace, const char *key, Cell from) {
    if (!problem_from_logs(workspace_problem(workspace)))
        return;
    EpisodeShare share = workspace_episode_share(workspace, from);
    report_open_object(report, key);
    report_number(report, "share", share.share);
    report_number(report, "count", share.episodes);
    report_number(report, "failed", share.failed);
    report_number(report, "censored", share.censored);
    report_number(report, "longest", share.followed);
    report_close(report);
}
