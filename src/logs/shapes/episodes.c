/* A row holds one state of an episode. */
#include "safemap/logs/shapes.h"
#include "safemap/logs/steps.h"

/* A length with a unit needs dates or times, and a bare number needs numbers. */
static bool check_length(RoleSearch *search) {
    const Recipe *recipe = search->recipe;
    const Layout *layout = search->layout;
    int column = search->format->columns[ROLE_ORDER], filled = 0, fitting = 0;
    const char *example = "";
    ARRAY_EACH (row, layout->sample) {
        const char *field = stored_record_field(row, column);
        Moment moment;
        if (missing_codes_match(&recipe->missing, field))
            continue;
        filled++;
        if (episodes_parse_time(recipe, field, layout->separator, &moment) &&
            (moment.kind == MOMENT_NUMBER) == !recipe->every.unit &&
            (moment.kind == MOMENT_DATE || !recipe->every.months))
            fitting++;
        else
            example = field;
    }
    return 2 * fitting >= filled ||
           FAIL(search->error, recipe_place(recipe, SETTING_EVERY),
                "every %s does not fit the column '%.80s' of %s, which holds values such as "
                "'%.40s'; give "
                "dates a length with a unit, such as 30 days, and numbers a bare number",
                length_text(&recipe->every, 1).text, log_format_header(search->format, ROLE_ORDER),
                search->place.file, example);
}

static bool find_columns(RoleSearch *search) {
    const LogFormat *format = search->format;
    const Recipe *recipe = search->recipe;
    if (!role_search_states(search, false) || !role_search_find(search, ROLE_ACTION) ||
        !role_search_find(search, ROLE_COUNT) || !role_search_timing(search, true) ||
        !role_search_refuse_probabilities(search))
        return false;
    if (!log_format_has(format, ROLE_STATE))
        return role_search_lacks(search, ROLE_STATE);
    if (!role_search_find(search, ROLE_EPISODE) || !role_search_find(search, ROLE_UNTIL))
        return false;
    if (!log_format_has(format, ROLE_EPISODE) && !role_is_off(&recipe->columns, ROLE_EPISODE) &&
        !recipe->ends_when)
        return role_search_lacks(search, ROLE_EPISODE);
    if (log_format_has(format, ROLE_UNTIL) && !log_format_has(format, ROLE_ORDER))
        return FAIL(search->error, recipe_place(recipe, SETTING_COLUMN),
                    "the role until needs the times at which rows begin; give those the role "
                    "order, and a step a length with `every`");
    return !recipe_has_length(recipe) || !log_format_has(format, ROLE_ORDER) ||
           check_length(search);
}

static void take_broken_row(Intake *intake, const Record *record) {
    episode_collector_cut(&intake->collector, &intake->decoder, record);
}

static void take_row(Intake *intake, const TestedRow *tested) {
    RowDecoder *decoder = &intake->decoder;
    const Record *record = &tested->fields;
    int episode = episode_collector_id(&intake->collector, decoder, record);
    if (episode == UNKNOWN) {
        take_broken_row(intake, record);
        if (!*decoder->bad)
            log_sink_lose(&decoder->sink, (Event){UNKNOWN, UNKNOWN, UNKNOWN, NO_SAMPLE_INCOMPLETE},
                          1, record->line, "the episode is missing");
        return;
    }
    EpisodeRow row = {.state = row_decoder_arrival(decoder, tested)};
    row.action = row_decoder_name(decoder, &decoder->actions, record,
                                  decoder->file->format.columns[ROLE_ACTION], ROLE_ACTION);
    row.count = row_decoder_count(decoder, record);
    episode_collector_add(&intake->collector, decoder, tested, episode, &row, true);
    intake->event.state = *decoder->bad ? UNKNOWN : row.state;
}

/* Steps multiply the distinct events, in a long episode by its length. */
static bool steps_are_wanted(const LogSink *sink) {
    if (!sink->options->keep_steps || !sink->options->steps_if_timed)
        return sink->options->keep_steps;
    for (size_t at = sink->data->files.count; at-- > 0;) {
        const LogFile *file = &sink->data->files.items[at];
        if (!file->encoding || log_format_has(&file->format, ROLE_TIME) ||
            log_format_has(&file->format, ROLE_COUNT))
            return true;
    }
    return false;
}

static bool count_episodes(const Episodes *episodes, const LogSink *sink, SplitEpisodes *splits,
                           Error *error) {
    Arrangement arrangement;
    LogOptions options = *sink->options;
    options.keep_steps = steps_are_wanted(sink);
    bool ok = arrangement_build(&arrangement, episodes,
                                &(LogSink){sink->data, &options, sink->file}, true, error);
    bool has_length = recipe_has(arrangement.recipe, SETTING_EVERY);
    OrderSurvey survey = {.arrangement = &arrangement};
    /* Without steps or an order, nothing shows which file's rows are the later. */
    Onlookers onlookers = {arrangement.timed || arrangement.ordered ? splits : NULL,
                           arrangement.ordered ? &survey : NULL};
    ok = ok && (has_length ? steps_by_length : steps_by_row)(&arrangement, onlookers, error);
    if (ok && onlookers.survey)
        order_survey_finish(&survey);
    order_survey_free(&survey);
    arrangement_free(&arrangement);
    return ok;
}

const ShapeClass EPISODES_SHAPE = {
    .roles = ROLE(STATE) | ROLE(ACTION) | ROLE(TIME) | ROLE(ORDER) | ROLE(EPISODE) | ROLE(COUNT) |
             ROLE(UNTIL),
    .keys = KEY(FIRST_STEP) | KEY(DATE_ORDER) | KEY(MISSING) | KEY(WHERE) | KEY(DISTINCT) |
            KEY(BINS) | KEY(UNSAFE_WHEN) | KEY(GOAL_WHEN) | KEY(ACTION_AT) | KEY(ENDS_WHEN) |
            KEY(RESET_ROWS) | KEY(AT_END) | KEY(ACROSS_FILES) | KEY(EVERY) | KEY(OBSERVED_UNTIL),
    .step = "one row",
    .numbers_steps = true,
    .find_columns = find_columns,
    .take_row = take_row,
    .take_broken_row = take_broken_row,
    .count_episodes = count_episodes,
};
