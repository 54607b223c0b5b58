#include "safemap/words/describe_episodes.h"

#include "safemap/words/describe_reading.h"

/* "3 of 10 that reached worn failed within 5 steps". */
static void add_count(Text *text, const Problem *problem, Cell from, int failed, int episodes) {
    const Settings *settings = &problem->settings;
    int steps = settings->horizon - from.step;
    text_addf(text, "%s of %s episode%s", number_grouped(failed).text,
              number_grouped(episodes).text, plural(episodes));
    if (from.slot != FROM_THEIR_START)
        text_addf(text, " that %s %s", settings->dynamics == TIME_VARYING ? "began in" : "reached",
                  model_slot_name(problem->model, from.slot));
    text_add(text, " failed");
    if (settings->unbounded)
        return;
    text_addf(text, " %s %d step%s",
              settings->unsafe_at_horizon ? "or were still living after" : "within", steps,
              plural(steps));
}

char *describe_episodes(const Workspace *workspace, Cell from) {
    const Problem *problem = workspace_problem(workspace);
    const Settings *settings = &problem->settings;
    EpisodeShare share = workspace_episode_share(workspace, from);
    if (!share.episodes)
        return NULL;
    Text text = {0};
    text_addf(&text, "%s as logged: ", number_risk(share.share).text);
    add_count(&text, problem, from, share.failed, share.episodes);
    if (share.censored)
        text_addf(&text, "; allows for %s censored", number_grouped(share.censored).text);
    if (share.censored && (settings->unbounded || share.followed < settings->horizon - from.step))
        text_addf(&text, ", but none was seen beyond %d step%s", share.followed,
                  plural(share.followed));
    return text_release(&text);
}

char *describe_markov_doubt(const Workspace *workspace, bool keys) {
    if (!(workspace_doubts(workspace) & concern_bit(DOUBT_NOT_MARKOV)))
        return NULL;
    const Problem *problem = workspace_problem(workspace);
    const Excess *excess = &workspace->markov.excess;
    Text cause = {0};
    add_count(&cause, problem, (Cell){0, excess->origin}, excess->failed, excess->episodes);
    text_addf(&cause,
              ", a risk of at least %s, but their steps as a Markov chain give at most %s; the "
              "system or its policy depends on more than the state, such as age, so use a "
              "richer state",
              number_risk_beside(excess->least_share, excess->chain_risk).text,
              number_risk_beside(excess->chain_risk, excess->least_share).text);
    char *line = describe_concern(&problem->settings, DOUBT_NOT_MARKOV, cause.items, keys);
    ARRAY_FREE(cause);
    return line;
}
