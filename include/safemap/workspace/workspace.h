/* What is loaded, the settings, the edits and the pending work. The command line and the
   application are two faces on it. It must stay where it is once it has a system. */
#ifndef SAFEMAP_WORKSPACE_WORKSPACE_H
#define SAFEMAP_WORKSPACE_WORKSPACE_H

#include "safemap/analysis/markov_check.h"
#include "safemap/analysis/verdict.h"
#include "safemap/workspace/jobs.h"
#include "safemap/workspace/policy_edits.h"

/* A policy with the problem that evaluates it. */
typedef struct {
    PolicyEdits edits;
    Rules policy;
    Timetable timetable;
    Problem problem;
} Question;

/* A zeroed workspace is empty. */
typedef struct {
    Inputs inputs;
    System *system;     /* NULL until one is adopted */
    Question *question; /* NULL while the settings ask none, */
    Error unready;      /* for this reason */
    History history;
    Inputs kept; /* those that the user can have again: as given at the start, or as last saved */
    Holdout holdout; /* with all that has happened to it here */
    struct {
        const char *note; /* on what the verdict covers; NULL unless the episodes are hidden ones */
        bool covered;
    } certificate;
    Solver solver;
    MarkovCheck markov; /* the verdict waits for it */
    Verdict verdict;
    bool holdout_unsaved; /* the hold-out has given a result that no saved file records */
    bool verdict_current;
    bool sharpening; /* the risks and the verdict hold, but a replay is still lowering them */
    Jobs jobs;
    int saved_serial;  /* the history's, when it was last saved */
    unsigned revision; /* changes whenever the question does, and when sharpening ends */
} Workspace;

/* Takes over the system, and copies the inputs it was loaded with. Edits are carried over by name,
   and those that cannot be are counted in *lost. Once there is a question, a system that gives
   none is refused and freed. */
bool workspace_adopt(Workspace *workspace, System *system, const Inputs *inputs, size_t *lost,
                     Error *error);

/* Does without a question, so that a system that gives none can be adopted. */
void workspace_drop_question(Workspace *workspace);

/* Whether the setting can be changed only by loading again. */
bool workspace_needs_loading(const Workspace *workspace, Setting setting, const char *text);
/* Changes a live setting; NULL goes back to the model's value. Changes nothing if it fails. It is
   not recorded in the history. */
bool workspace_override(Workspace *workspace, Setting setting, const char *text, Error *error);
/* The same, recorded. With `amend` it joins the last change, as the moves of one drag do. */
bool workspace_set(Workspace *workspace, Setting setting, const char *text, bool amend,
                   Error *error);
/* Asks the question again after the history's edits up to that step have changed. */
bool workspace_reapply_edits(Workspace *workspace, int last_step, Error *error);

/* Solves, then runs the jobs that are wanted. True when nothing is left to do. */
bool workspace_work(Workspace *workspace, Deadline deadline);
bool workspace_has_work(const Workspace *workspace);
/* Solves and runs the job to its end. */
void workspace_finish(Workspace *workspace, Job job);

/* The settings in force, resolved as far as they can be. */
Settings workspace_settings(const Workspace *workspace);
bool workspace_is_edited(const Workspace *workspace);
/* Work that is worth a question before it is dropped, the weightiest first. */
typedef enum { UNSAVED_NOTHING, UNSAVED_HOLDOUT, UNSAVED_EDITS, UNSAVED_SET_UP } Unsaved;

Unsaved workspace_unsaved(const Workspace *workspace);
bool workspace_is_unsaved(const Workspace *workspace);
char *workspace_policy_name(const Workspace *workspace);
/* All that stop a pass; those that take a solve only once the verdict is current. */
ConcernSet workspace_doubts(const Workspace *workspace);
/* Over the steps left in the cell, whose slot may be FROM_THEIR_START. It has no episodes until the
   verdict is current. */
EpisodeShare workspace_episode_share(const Workspace *workspace, Cell from);
/* The warnings of loading, then those of the present settings. */
void workspace_notes(const Workspace *workspace, Strings *lines);
void workspace_free(Workspace *workspace);

static inline const Problem *workspace_problem(const Workspace *workspace) {
    return &workspace->question->problem;
}

static inline const Risks *workspace_risks(const Workspace *workspace) {
    return &workspace->solver.risks;
}

#endif
