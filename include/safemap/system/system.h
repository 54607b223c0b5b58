/* A model together with its logs: everything that was loaded. It never changes once built. */
#ifndef SAFEMAP_SYSTEM_SYSTEM_H
#define SAFEMAP_SYSTEM_SYSTEM_H

#include "safemap/logs/accounts.h"
#include "safemap/logs/log_data.h"
#include "safemap/logs/timeline.h"

typedef struct System {
    Model model;
    Settings settings;   /* as the model's files have them */
    Strings model_files; /* those files, and the tables that they name */
    LogSpecs log_specs;  /* as written, whether or not they were read */
    LogData logs;        /* its problems are the real ones, by file and line */
    Translation ids;
    Counts pooled, by_step; /* each only if it was asked for and the logs allow it */
    Timeline timeline;      /* empty unless the logs have episodes whose order is known */
    Ledger ledger;
    bool has_logs, has_actions, has_time, has_steps;
    bool declares_states, has_recipe_terminals;
    bool pools_by_default; /* some recipe gives a step a length */
    Notes notes;
    Signs signs;           /* of the doubts and warnings that do not depend on the settings */
    Holdout holdout;       /* as the model's files have it */
    struct System *hidden; /* the same model with the episodes that it hides, or NULL */
    bool is_hidden;        /* it is such a part of another system */
    _Atomic int holders;
} System;

/* Takes over `logs`. Builds the counts for `dynamics`, or both kinds if `both`. NULL on error. */
System *system_build(const ModelFile *file, LogData *logs, Dynamics dynamics, bool both,
                     Error *error);
/* The last step of system_build. */
void system_add_notes(System *system);
/* Sets `ids` to lead from the names in `logs` to the model's, or to -1. Free both arrays. */
void system_translate(const Model *model, const LogData *logs, Translation *ids);
/* Fills in the defaults that depend on the logs, and checks the source and the dynamics. */
bool system_resolve(const System *system, Settings *settings, Error *error);
/* For resolved settings. */
Accounts system_accounts(const System *system, const Settings *settings);
/* The doubts and warnings that have not been accepted; none unless the source is the logs. */
ConcernSet system_concerns(const System *system, const Settings *settings);
/* Adds why the concern is raised: a line for each sign of it, with `label` after its place. */
void system_explain_concern(const System *system, const Settings *settings, Concern concern,
                            const char *label, Strings *lines);
/* Shares the system with another thread. Each holder frees it. */
System *system_hold(System *system);
void system_free(System *system);

static inline const Counts *system_counts(const System *system, Dynamics dynamics) {
    return dynamics == TIME_VARYING ? &system->by_step : &system->pooled;
}

#endif
