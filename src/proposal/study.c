#include "safemap/proposal/study.h"

#include "safemap/proposal/draft.h"
#include "safemap/proposal/saved_models.h"

#include <math.h>
#include <pthread.h>

/* False if most of the rows have no number. A few outliers must not squeeze the rest together. */
static bool find_range(Measurement *measurement) {
    enum { OUTLIER_ONE_IN = 500 };
    Doubles sorted = {0};
    ARRAY_EACH (value, measurement->values)
        if (!isnan(*value))
            ARRAY_PUSH(sorted, *value);
    bool numeric = sorted.count && 2 * sorted.count >= measurement->values.count;
    ARRAY_SORT(sorted, order_doubles);
    if (numeric) {
        measurement->low = sorted.items[sorted.count / OUTLIER_ONE_IN];
        measurement->high = sorted.items[sorted.count - 1 - sorted.count / OUTLIER_ONE_IN];
    }
    ARRAY_FREE(sorted);
    return numeric;
}

static void measure(Study *study, const char *header) {
    Measurement measurement = {0};
    int item = -1, column = survey_find_part(&study->survey, header, &item);
    if (column != NO_COLUMN)
        survey_numbers(&study->survey, column, item, &measurement.values);
    if (!find_range(&measurement)) {
        ARRAY_FREE(measurement.values);
        return;
    }
    measurement.header = string_copy(header);
    propose_edges(&measurement.values, &measurement.edges);
    ARRAY_PUSH(study->measurements, measurement);
}

static void measure_state(Study *study) {
    Recipe *recipe = recipe_new();
    Strings parts = {0};
    Error reported_on_loading;
    inputs_apply_to_recipe(&study->proposal.inputs, recipe, &reported_on_loading);
    role_parts(&study->survey.layout, recipe->columns.header[ROLE_STATE], &parts);
    ARRAY_EACH (part, parts)
        measure(study, *part);
    strings_free(&parts);
    recipe_free(recipe);
}

static void carry_out(Study *study) {
    if (study->seeks_models)
        saved_models_find(study->given.logs.items[0], &study->saved_models);
    study->survey = (Survey){.proposal = &study->proposal, .takes_pipes = true};
    study->ok = survey_make(&study->survey, &study->given, &study->error);
    for (int column = 0; column < sample_width(&study->survey.table); column++)
        sample_profile(&study->survey.table, column);
    measure_state(study);
    study->done = true;
}

static void *run(void *study) {
    carry_out(study);
    study_free(study);
    return NULL;
}

Study *study_start(const Inputs *given, bool seeks_models) {
    Study *study = NEW(Study, 1);
    pthread_t thread;
    inputs_copy(&study->given, given);
    study->seeks_models = seeks_models;
    study->holders = 2;
    if (pthread_create(&thread, NULL, run, study) == 0) {
        pthread_detach(thread);
    } else {
        study->holders = 1;
        carry_out(study);
    }
    return study;
}

const Measurement *study_measurement(const Study *study, const char *header) {
    ARRAY_EACH (measurement, study->measurements)
        if (headers_match(measurement->header, header))
            return measurement;
    return NULL;
}

void study_free(Study *study) {
    if (!study || --study->holders > 0)
        return;
    ARRAY_EACH (measurement, study->measurements) {
        free(measurement->header);
        ARRAY_FREE(measurement->values);
        ARRAY_FREE(measurement->edges);
    }
    ARRAY_FREE(study->measurements);
    survey_free(&study->survey);
    proposal_free(&study->proposal);
    strings_free(&study->saved_models);
    inputs_free(&study->given);
    free(study);
}
