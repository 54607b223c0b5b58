#include "safemap/solver/linear_program.h"

#include "build_options.h"

#ifdef HAVE_GLPK
#include <glpk.h>
#include <setjmp.h>

bool linear_program_available(void) {
    return true;
}

static bool solve(const Backup *backup, double radius, double *optimum) {
    enum { LAMBDA = 1 }; /* GLPK counts from 1, in arrays too */
    int count = (int)backup->successors.count;
    glp_prob *program = glp_create_prob();
    glp_add_cols(program, 1 + count);
    glp_add_rows(program, 2 * count);
    glp_set_col_bnds(program, LAMBDA, GLP_LO, 0, 0);
    glp_set_obj_coef(program, LAMBDA, radius);
    glp_set_obj_coef(program, 0, backup->unknown);
    for (int y = 0; y < count; y++) {
        const Successor *successor = &backup->successors.items[y];
        int column = LAMBDA + 1 + y, stays = 2 * y + 1, moves = 2 * y + 2;
        const int columns[] = {0, column, LAMBDA};
        const double ones[] = {0, 1, 1};
        glp_set_col_bnds(program, column, GLP_LO, 0, 0);
        glp_set_obj_coef(program, column, successor->seen);
        glp_set_mat_row(program, stays, 1, columns, ones);
        glp_set_row_bnds(program, stays, GLP_LO, case_value(backup->best_case, successor->value),
                         0);
        glp_set_mat_row(program, moves, 2, columns, ones);
        glp_set_row_bnds(program, moves, GLP_LO, 1, 0);
    }
    glp_smcp options;
    glp_init_smcp(&options);
    options.msg_lev = GLP_MSG_OFF;
    options.meth = GLP_DUALP;
    options.tol_bnd = options.tol_dj = 1e-12;
    options.it_lim = 1000 + 100 * count;
    bool solved = glp_simplex(program, &options) == 0 && glp_get_status(program) == GLP_OPT;
    *optimum = glp_get_obj_val(program);
    glp_delete_prob(program);
    return solved;
}

/* GLPK prints its faults to standard output, and then aborts. */
static int take_message(void *context, const char *message) {
    (void)context;
    memory_require(!strstr(message, "no memory"));
    return 1;
}

static void escape(void *way_out) {
    longjmp(*(jmp_buf *)way_out, 1);
}

bool linear_program_solve(const Backup *backup, double radius, double *optimum) {
    enum { NO_MEMORY = 2 };
    jmp_buf way_out;
    memory_require(glp_init_env() != NO_MEMORY);
    if (setjmp(way_out)) {
        glp_free_env();
        return false;
    }
    glp_term_hook(take_message, NULL);
    glp_error_hook(escape, &way_out);
    bool solved = solve(backup, radius, optimum);
    glp_error_hook(NULL, NULL);
    return solved;
}
#else
bool linear_program_available(void) {
    return false;
}

bool linear_program_solve(const Backup *backup, double radius, double *optimum) {
    (void)backup, (void)radius, (void)optimum;
    return false;
}
#endif
