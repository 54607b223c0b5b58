/* How the logs were read, and what speaks against that reading. */
#include "parts.h"
#include "safemap/table/source.h"
#include "safemap/words/describe.h"
#include "safemap/words/describe_episodes.h"
#include "safemap/words/describe_reading.h"

enum { MOST_FILES = 12, MOST_LINES = 30 };

/* Frees the lines. */
static void put_lines(FILE *out, const char *heading, const char *tone, Strings *lines) {
    if (!lines->count)
        return;
    html_put(out, "<h3>%s</h3><ul class=\"notes %s\">\n", heading, tone);
    for (size_t i = 0; i < MIN(lines->count, MOST_LINES); i++)
        html_put(out, "<li>%s\n", lines->items[i]);
    if (lines->count > MOST_LINES)
        html_put(out, "<li>and %s more, which <code>safemap inspect</code> lists\n",
                 number_grouped((double)lines->count - MOST_LINES).text);
    html_put(out, "</ul>\n");
    strings_free(lines);
}

/* The reader should know what the author chose to overlook. */
static void gather_accepted(const ReportPage *page, Strings *lines) {
    for (Concern concern = 0; concern < CONCERNS; concern++)
        if (page->settings->accepted & concern_bit(concern))
            strings_addf(lines, "%s: %s", CONCERN_NAMES[concern], CONCERN_SUMMARIES[concern]);
}

void page_concerns(const ReportPage *page) {
    Strings doubts = {0}, notes = {0}, accepted = {0};
    char *markov = describe_markov_doubt(page->workspace, false);
    describe_concerns(page->workspace->system, page->settings,
                      verdict_doubts(page->workspace->system, page->settings), false, &doubts);
    if (markov)
        ARRAY_PUSH(doubts, markov);
    if (page->evidence &&
        (page->evidence->drift.failure || evidence_refutes(page->evidence, page->settings)))
        ARRAY_PUSH(notes, describe_drift(page->evidence, page->settings));
    workspace_notes(page->workspace, &notes);
    gather_accepted(page, &accepted);
    html_put(page->out, "<section id=doubts><h2>Doubts and warnings</h2>\n");
    if (!doubts.count && !notes.count && !accepted.count)
        html_put(page->out, "<p>None was raised.</p>\n");
    put_lines(page->out, "Doubts, which stop a pass", "fail", &doubts);
    put_lines(page->out, "Warnings and notes", "doubt", &notes);
    put_lines(page->out, "Ruled out by the author, and so not counted", "plain", &accepted);
    html_put(page->out, "</section>\n");
}

static void put_recipe(FILE *out, const Recipe *recipe) {
    for (Setting setting = KEYED_SETTINGS; setting < SETTINGS; setting++) {
        char *value = setting == SETTING_COLUMN ? NULL : recipe_get(recipe, setting);
        if (value)
            html_put(out, "<br><code>%s: %s</code>", SETTING_TABLE[setting].key, value);
        free(value);
    }
}

static void put_logs(const ReportPage *page) {
    const System *system = page->workspace->system;
    size_t files = system->logs.files.count;
    for (size_t i = 0; i < MIN(files, MOST_FILES); i++) {
        const LogFile *file = &system->logs.files.items[i];
        html_put(page->out, "<dt>Log<dd><bdi class=name>%s</bdi>",
                 source_label(file->spec.pattern));
        html_put_owned(page->out, "<br>%s", describe_log(file));
        put_recipe(page->out, file->spec.recipe);
    }
    if (files > MOST_FILES)
        html_put(page->out, "<dd>and %s more", number_grouped((double)files - MOST_FILES).text);
    Accounts accounts = system_accounts(system, page->settings);
    Text rows = {0};
    accounts_describe(&accounts, &rows);
    html_put_owned(page->out, "<dt>Rows<dd>%s", text_release(&rows));
    html_put(page->out, "<dt>Samples<dd>%s steps were seen, and %s of them failed. %s",
             number_grouped(accounts.samples).text, number_grouped(accounts.failures).text,
             page->settings->dynamics == STATIONARY ? "Early and late steps are pooled."
                                                    : "Each step in time has its own samples.");
    if (system->hidden)
        html_put(page->out,
                 "<dt>Held out<dd>A share of %g of the episodes is hidden, and plays no part here.",
                 system->holdout.share);
    html_put(page->out, "<dt>Bound<dd>%s", BOUND_NAMES[page->settings->bound]);
    if (page->problem->sampling.bound->guarantees)
        html_put(page->out, ", with β = %g: the chance that the samples mislead",
                 page->settings->beta);
}

void page_reading(const ReportPage *page) {
    const Model *model = page->problem->model;
    bool logs = problem_from_logs(page->problem);
    html_put(page->out, "<section id=reading><h2>%s</h2>\n<dl class=facts>",
             logs ? "How the logs were read" : "What the numbers rest on");
    if (model->path)
        html_put(page->out, "<dt>Model<dd><bdi class=name>%s</bdi>", model->path);
    if (logs)
        put_logs(page);
    else
        html_put(page->out,
                 "<dt>Source<dd>The model's own probabilities. No log was used for them.");
    html_put_owned(page->out, "<dt>A step<dd>%s",
                   describe_step(page->workspace->system, page->settings, false));
    html_put(page->out, "<dt>Horizon<dd>%s", settings_horizon(page->settings).text);
    if (!page->settings->unbounded)
        html_put(page->out, " step%s", plural(page->settings->horizon));
    html_put(page->out, "; a run that is still going %s counts as %s",
             page->settings->unbounded ? "for ever" : "then",
             page->settings->unsafe_at_horizon ? "failing" : "not failing");
    html_put(page->out,
             "<dt>States<dd>%s in which a run goes on, %s unsafe and %s goal%s</dl></section>\n",
             number_grouped((double)model->living.count).text,
             number_grouped((double)model->unsafe.count).text,
             number_grouped((double)model->goal.count).text, plural((double)model->goal.count));
}
