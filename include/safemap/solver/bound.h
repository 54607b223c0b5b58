/* A bound: how a row's samples limit its probabilities, and what the result may then claim. All
   that depends on the choice of bound is a member of its class. */
#ifndef SAFEMAP_SOLVER_BOUND_H
#define SAFEMAP_SOLVER_BOUND_H

#include "safemap/model/model.h"

typedef struct Kernel Kernel;
typedef struct Problem Problem;
typedef struct Sampling Sampling;

/* What a bound makes of β and the size of the model. */
typedef struct {
    double amount; /* the part of its formula that all rows share */
    bool covers_every_policy;
} Budget;

typedef struct {
    const char *sentence; /* of a guarantee, what follows "With 95% confidence" */
    const char *brief;    /* a few words */
} Claim;

enum { MOST_KERNELS = 2 };

/* The first three members are required. */
typedef struct {
    Budget (*budget)(const Model *model, const Settings *settings);
    /* u: the upper limit on a set of successors that took `share` of a row's samples. It must not
       be below the share, nor fall as the share rises. */
    double (*limit)(const Sampling *sampling, double share, double samples);
    Claim (*claim)(const Problem *problem);

    bool guarantees; /* the claim holds with confidence 1 − β; otherwise it is an estimate */
    bool is_ball;    /* u is the share plus a radius, so the paper's forms apply */
    bool grows_with_states; /* so fast that on a large model every risk is 1 */

    /* Runs then sharpen the backups' risks. Each cell holds by itself, and not all at once. */
    bool replays;
    /* For a bound that does not suit every problem: puts another in its place, and says why. */
    void (*fall_back)(const Problem *problem, Sampling *sampling);

    /* The first that suits the problem is used, and the plain backup if none does. */
    const Kernel *kernels[MOST_KERNELS];
    /* For the ranked and column kernels: the c for which u is kl_upper(share, c). */
    double (*divergence)(const Sampling *sampling, double samples);
} BoundClass;

#define DECLARE_BOUND(constant, name, class) extern const BoundClass class;
EACH_BOUND(DECLARE_BOUND)
#undef DECLARE_BOUND

const BoundClass *bound_class(Bound bound);

#endif
