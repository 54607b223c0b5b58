/* What the parts of a proposal share: a sample of the logs, and what has been settled so far. */
#ifndef SAFEMAP_PROPOSAL_SURVEY_H
#define SAFEMAP_PROPOSAL_SURVEY_H

#include "safemap/logs/lineup.h"
#include "safemap/proposal/proposal.h"

typedef struct {
    Proposal *proposal;
    Recipe *given;
    Layout layout; /* of the first log */
    Sample table;  /* with its columns, and the first rows of all that have the same */
    Ints files;    /* for each row, its log, */
    Ints failures; /* whether `unsafe_when` holds, */
    Ints hashes;   /* and a hash of its fields */
    int roles[LOG_ROLES];
    Lineup episodes;
    Ints end_flags;    /* columns that mark the ends of episodes */
    bool has_episodes; /* as the proposal reads the logs */
} Survey;

/* Reads the sample. The survey must be freed even if this fails. */
bool survey_read(Survey *survey, Error *error);
void survey_free(Survey *survey);

/* Takes over the value. A setting that was given stays as it is. */
void survey_propose(Survey *survey, Setting setting, char *value, const char *reason);
/* Names the column, or the headers that HEADER_LIST_MARK joins, unless the role was given. */
void survey_propose_role(Survey *survey, Role role, const char *header);
/* Takes over the value and the reason. */
void candidates_add(Candidates *candidates, Setting setting, char *value, char *reason);
/* The state as a flag takes it. */
char *candidate_state(const char *name);
/* The header as a condition must spell it. */
char *survey_sql_name(const Survey *survey, int column);
/* A condition that holds where the flag is raised. */
char *survey_sql_flag(Survey *survey, int column);
/* Whether no role has the column. */
bool survey_is_free(const Survey *survey, int column);

static inline const char *survey_header(const Survey *survey, int column) {
    return sample_header(&survey->table, column);
}

/* A column of numbers that is headed as rewards are, or NO_COLUMN. */
int survey_reward(Survey *survey);

/* For these two, the column must have been profiled. */
static inline double survey_number(const Survey *survey, int column, int row) {
    return sample_value(&survey->table, column, row)->value.real;
}

static inline bool survey_flag_at(const Survey *survey, int column, int row) {
    return sample_value(&survey->table, column, row)->truth == 1;
}

/* The column of the state that a row arrives in. */
static inline int survey_arrival(const Survey *survey) {
    return survey
        ->roles[survey->roles[ROLE_NEXT_STATE] != NO_COLUMN ? ROLE_NEXT_STATE : ROLE_STATE];
}

/* The parts, in the order in which they run. The first three are false if the log is not so. */
bool propose_matrix(Survey *survey, const char *path);
bool propose_paths(Survey *survey);
bool propose_wide(Survey *survey);
void propose_roles(Survey *survey);
void propose_ends(Survey *survey);
void propose_bins(Survey *survey);
void propose_step(Survey *survey);
void propose_goal(Survey *survey);
void propose_failures(Survey *survey);
/* For episodes of about so many steps. */
void propose_horizon(Survey *survey, double steps);
/* For the columns that hold states. */
void propose_missing_codes(Survey *survey, int first, int last);
/* The least of 1, 2, 3 and 5 times a power of ten that is at least the value. */
double survey_round_up(double value);

#endif
