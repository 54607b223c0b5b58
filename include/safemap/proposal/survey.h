/* What the parts of a proposal share: a sample of the logs, and what has been settled so far. */
#ifndef SAFEMAP_PROPOSAL_SURVEY_H
#define SAFEMAP_PROPOSAL_SURVEY_H

#include "safemap/logs/lineup.h"
#include "safemap/logs/spacing.h"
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
    Spacing spacing;   /* of an episode's rows, or the lengths of its spells */
    Length usual_step; /* near the median of that; zeroed if there are no times */
    bool takes_pipes;  /* as far as another reader has taken them */
} Survey;

/* Makes the survey's proposal, as proposal_make does, and keeps the sample. */
bool survey_make(Survey *survey, const Inputs *given, Error *error);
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
void propose_survival_caution(Survey *survey);
void propose_ends(Survey *survey);
void propose_bins(Survey *survey);
void propose_step(Survey *survey);
void propose_goal(Survey *survey);
void propose_failures(Survey *survey);
/* For episodes of about `usual` steps. It looks no further than the longest of them did. */
void propose_horizon(Survey *survey, double usual, double longest);
/* For the columns that hold states. */
void propose_missing_codes(Survey *survey, int first, int last);
/* The column with that header, or NO_COLUMN. For a name such as obs[2] it sets the item, and else
   makes that -1. */
int survey_find_part(const Survey *survey, const char *header, int *item);
/* Adds the numbers in a column, or in an item of its lists, by row; NAN where there is none. */
void survey_numbers(const Survey *survey, int column, int item, Doubles *values);
/* Adds round numbers near their quantiles. */
void propose_edges(const Doubles *values, Doubles *edges);
/* Adds a header's edges, at least one, to a value of `bins`. */
void survey_add_bins(Text *bins, const char *header, const Doubles *edges);
/* The nearest multiple of the grain, as it would be typed. */
double survey_snap(double value, double grain);
/* The next longer or shorter of the lengths that people choose. */
Length propose_next_length(const Length *length, int direction);
/* The next of 1, 2, 3 and 5 times a power of ten, upwards or downwards. */
double survey_next_round(double value, int direction);
/* The least of 1, 2, 3 and 5 times a power of ten that is at least the value. */
double survey_round_up(double value);

#endif
