/* A set-up in the making: a person's answers, and what is proposed for the rest. */
#ifndef SAFEMAP_PROPOSAL_DRAFT_H
#define SAFEMAP_PROPOSAL_DRAFT_H

#include "safemap/proposal/proposal.h"

/* How a column is to be cut. Without edges, its values are states as they are. */
typedef struct {
    char *header;
    Doubles edges;
} Cut;

/* An answer of `~` says that there is none, so that none is proposed. */
typedef struct {
    Inputs origin;   /* as they were at the beginning, */
    Inputs base;     /* and what those came to, with the model's keys */
    Inputs answers;  /* names the logs, and no model */
    ARRAY(Cut) cuts; /* the answers for `bins` */
    Inputs values;   /* the answers, and the proposals that were taken */
    Recipe *recipe;  /* of the values */
    Names unsafe, goal;
    bool proposes_recipe, proposes_settings;
} Draft;

/* The roles at some moment. A zeroed one is empty. */
typedef struct {
    Inputs answers, values;
} RoleMemory;

/* For logs that have no model. */
void draft_begin(Draft *draft, const Inputs *inputs);
/* For a system that works. Nothing is proposed but what a changed answer calls for. */
void draft_reopen(Draft *draft, const Inputs *inputs, const System *system,
                  const Settings *settings);
/* Replaces the answer, and the value. NULL leaves it to be proposed. */
void draft_answer(Draft *draft, Setting setting, const char *text);
/* The same for a value that was typed as a flag is: roles and bins add to the others. */
void draft_answer_flag(Draft *draft, Setting setting, const char *text);
/* The same for one role: a header, a list of them, "none" or NULL. */
void draft_answer_role(Draft *draft, Role role, const char *choice);
void draft_answer_cut(Draft *draft, const char *header, const Doubles *edges);
void draft_remember_roles(const Draft *draft, RoleMemory *memory);
void draft_recall_roles(Draft *draft, const RoleMemory *memory);
void role_memory_free(RoleMemory *memory);
/* Forgets what depends on the shape of the log, but never what failure is. */
void draft_restart_recipe(Draft *draft);
/* The proposal must be for the present answers, other than live settings, the start and cuts. */
void draft_take(Draft *draft, const Proposal *proposal, const Layout *layout);
/* NULL if the column is not cut. */
const Bins *draft_bins(const Draft *draft, const char *header);
/* The inputs of the beginning, with the values that have changed. */
void draft_inputs(const Draft *draft, Inputs *inputs);
bool draft_is_changed(const Draft *draft);
void draft_free(Draft *draft);

/* Either may be NULL. */
static inline bool values_equal(const char *a, const char *b) {
    return a && b ? string_equal(a, b) : a == b;
}

/* The states as a value of `unsafe`, `goal` or `start`. */
char *draft_set_text(const Names *names, const Ints *ids);
/* Adds the headers that a role's choice names; none for NULL or "none". */
void role_parts(const Layout *layout, const char *choice, Strings *parts);

#endif
