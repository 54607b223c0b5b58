/* Draws logs from the model's transitions: a resumable job. Intervals are drawn at their centre. */
#ifndef SAFEMAP_ANALYSIS_SIMULATION_H
#define SAFEMAP_ANALYSIS_SIMULATION_H

#include "safemap/base/clock.h"
#include "safemap/base/random.h"
#include "safemap/solver/backup.h"

typedef struct {
    int64_t samples;  /* for each cell; or else */
    int64_t episodes; /* from the start, or from any living state if there is none */
    bool per_action;
    /* Early runs move up to this much of each row's mass to its likeliest successor, and late
       runs to its least likely, so that all laws are this close to the model and to each other. */
    double drift;
    uint64_t seed;
    bool grouped; /* alike samples may come as one, and episodes are not told apart */
} SimulationPlan;

/* Names are the model's. Returning false ends the simulation. */
typedef bool (*SampleHandler)(void *context, int64_t episode, Event event, int64_t count);

typedef struct {
    const Problem *problem;
    const Risks *risks;
    SimulationPlan plan;
    SampleHandler handler;
    void *context;
    Random random;
    int64_t batch, batch_count;
    Cell cell;
    bool stopped;
    ARRAY(int64_t) now, next; /* how many grouped episodes are in each slot */
    int arrival;              /* the state that the last sample entered */
    Backup backup;
    Entries law, actions;
} Simulation;

/* For source model. The risks need be solved only if the policy takes `safest`. */
void simulation_start(Simulation *simulation, const Problem *problem, const Risks *risks,
                      SimulationPlan plan, SampleHandler handler, void *context);
bool simulation_run(Simulation *simulation, Deadline deadline);
/* Whether the samples name their actions. */
bool simulation_has_actions(const Problem *problem, const SimulationPlan *plan);
bool simulation_check(const Problem *problem, const SimulationPlan *plan, Error *error);
void simulation_free(Simulation *simulation);

#endif
