/* The paper's dual and its convex program, for steps over a ball, and the plain solve that uses
 * them. */
#ifndef SAFEMAP_SOLVER_PAPER_FORMS_H
#define SAFEMAP_SOLVER_PAPER_FORMS_H

#include "safemap/solver/backup.h"

typedef enum { METHOD_FAST, METHOD_PLAIN, METHOD_DUAL, METHOD_LP } Method;

extern const char *const METHOD_NAMES[];

/* The ball's radius r, for an evaluated step. */
static inline double ball_radius(const Backup *backup, const Problem *problem) {
    return problem->settings.delta + backup->margin;
}

/* λr + Σ p(y) · max(v(y), 1 − λ), where v and the result are 1 − risk in the best case. */
double dual_at(const Backup *backup, double radius, double lambda);
/* The least λ that minimises it. */
double dual_lambda(const Backup *backup, double radius);

/* Solves cell by cell, on one thread, by any method but METHOD_FAST. */
bool solve_by_method(Risks *risks, const Problem *problem, Method method, Error *error);

#endif
