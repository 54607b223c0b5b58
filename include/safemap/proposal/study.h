/* A proposal, with the sample behind it, made on a thread of its own. */
#ifndef SAFEMAP_PROPOSAL_STUDY_H
#define SAFEMAP_PROPOSAL_STUDY_H

#include "safemap/proposal/survey.h"

/* A part of the state that holds numbers. */
typedef struct {
    char *header;
    Doubles values;   /* by row of the sample; NAN where there is none */
    Doubles edges;    /* that would suit it */
    double low, high; /* between which nearly all of the values lie */
} Measurement;

/* Nothing may be read until it is done. All its columns have been profiled by then. */
typedef struct {
    Inputs given;
    bool seeks_models;
    Strings saved_models; /* that read the first log, the newest first */
    bool ok;
    Error error;
    Proposal proposal;
    Survey survey;
    ARRAY(Measurement) measurements;
    _Atomic bool done;
    _Atomic int holders;
} Study;

Study *study_start(const Inputs *given, bool seeks_models);
/* NULL if that is no part of the state, or holds no numbers. */
const Measurement *study_measurement(const Study *study, const char *header);
/* Does not wait for one that is under way. */
void study_free(Study *study);

#endif
