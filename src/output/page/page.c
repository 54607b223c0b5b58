#include "parts.h"
#include "safemap/base/path.h"
#include "safemap/output/reproduce.h"

static void put_head(const ReportPage *page) {
    const char *name = page->problem->model->name;
    html_put(page->out,
             "<!DOCTYPE html>\n<html lang=en>\n<meta charset=utf-8>\n"
             "<meta name=viewport content=\"width=device-width, initial-scale=1\">\n"
             "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; style-src "
             "'unsafe-inline'\">\n"
             "<title>%s: risk report</title>\n<style>\n",
             name);
    fputs((const char *)path_builtin(BUILTIN_PREFIX "report.css")->bytes, page->out);
    html_put(page->out,
             "</style>\n<main>\n<header><p>Risk report</p><h1><bdi>%s</bdi></h1></header>\n", name);
}

static void put_command(const ReportPage *page, StateOrder order) {
    Strings needs = {0};
    char *lines = reproduce_report(page->workspace, order, &needs);
    html_put(page->out, "<section id=again><h2>Make this report again</h2>\n");
    if (lines) {
        html_put(page->out, "<p>This page holds results, and not the data. With the same files, in "
                            "the same folder, run:</p>\n<pre id=command>");
        html_put_verbatim(page->out, lines);
        html_put(page->out, "</pre>\n");
    }
    ARRAY_EACH (need, needs)
        html_put(page->out, "<p>%s</p>\n", *need);
    html_put(page->out, "</section>\n");
    strings_free(&needs);
    free(lines);
}

static void put_footer(FILE *out) {
    char date[32] = "";
    struct tm parts;
    time_t now = time(NULL);
    if (gmtime_r(&now, &parts))
        strftime(date, sizeof date, " on %Y-%m-%d at %H:%M UTC", &parts);
    html_put(out, "<footer>Made by safemap " SAFEMAP_VERSION "%s.</footer>\n</main>\n</html>\n",
             date);
}

void page_write(FILE *out, const Workspace *workspace, const ReportStudy *study,
                const Evidence *evidence, StateOrder order) {
    const Problem *problem = workspace_problem(workspace);
    ReportPage page = {.out = out,
                       .workspace = workspace,
                       .problem = problem,
                       .settings = &problem->settings,
                       .verdict = &workspace->verdict,
                       .risks = workspace_risks(workspace),
                       .study = study,
                       .evidence = evidence,
                       .time = time_unit_of(workspace->system, &problem->settings)};
    put_head(&page);
    page_verdict(&page);
    page_concerns(&page);
    page_heatmap(&page, order);
    page_worst_states(&page);
    page_delta_chart(&page);
    page_more_data(&page);
    page_reading(&page);
    put_command(&page, order);
    put_footer(out);
}
