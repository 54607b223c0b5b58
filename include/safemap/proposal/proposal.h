/* A recipe and settings for a log, proposed from what its columns hold. `init` writes it down.
   What only the owner can know is never guessed, but listed. */
#ifndef SAFEMAP_PROPOSAL_PROPOSAL_H
#define SAFEMAP_PROPOSAL_PROPOSAL_H

#include "safemap/settings/inputs.h"
#include "safemap/system/system.h"

/* A value for a person to consider. */
typedef struct {
    Setting setting;
    char *value; /* as a flag takes it */
    char *reason;
} Candidate;

typedef ARRAY(Candidate) Candidates;

typedef struct {
    Inputs inputs;           /* those that were given, and the proposed values */
    char *reasons[SETTINGS]; /* for a proposed value; may be NULL */
    Candidates failures;     /* what failure might be */
    Candidates questions;    /* settings that only the owner can give */
    Strings more_counts;     /* further columns of counts, each for an entry of its own */
    char *caution;           /* why no recipe may fit the log; NULL if there is no sign of that */
    bool is_model;           /* the file is a matrix of probabilities, and no log */
    int rows;                /* that were looked at, */
    bool partial;            /* and whether the logs have more */
} Proposal;

/* The moves into and out of a state: samples or, without logs, transitions of the model. */
typedef struct {
    int state;
    double entered, left;
} Traffic;

/* One for each state, to be freed. */
Traffic *proposal_count_traffic(const System *system);

/* `given` names the logs, and has the settings to keep. The proposal must be freed even if this
   fails. */
bool proposal_make(Proposal *proposal, const Inputs *given, Error *error);
/* Adds the states that might be failures, from the logs as read by the proposal. */
void proposal_list_states(Proposal *proposal, const System *system);
bool proposal_knows_failure(const Proposal *proposal);
/* Whether the values say what failure is. */
bool inputs_name_failure(const Inputs *inputs);
/* A commented model file, to be stored at `path`, or in this folder if that is NULL. */
char *proposal_write(const Proposal *proposal, const char *path);
void proposal_free(Proposal *proposal);

#endif
