/* The paper's convex program, through GLPK. With its h_y written as p(y)·g_y:

       minimise λr + Σ p(y)·g_y   subject to   g_y ≥ v(y),  g_y ≥ 1 − λ,  λ ≥ 0

   Of the paper's constraints, one for each pair of states, these are the two that can bind. */
#ifndef SAFEMAP_SOLVER_LINEAR_PROGRAM_H
#define SAFEMAP_SOLVER_LINEAR_PROGRAM_H

#include "safemap/solver/backup.h"

bool linear_program_available(void);
bool linear_program_solve(const Backup *backup, double radius, double *optimum);

#endif
