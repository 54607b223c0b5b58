#include "safemap/exchange/chain.h"

#include "safemap/base/number.h"
#include "safemap/solver/paper_forms.h"

#include <math.h>

/* PRISM refuses an interval that starts at 0. */
static const double LEAST_LOWER_LIMIT = 1e-12;

enum { UNSAFE, GOAL, OUTLIVED, START };

typedef struct {
    const Problem *problem;
    const Risks *risks;
    int cells, states;
    Backup backup;
    Entries row;
} Chain;

static Chain chain_of(const Problem *problem, const Risks *risks) {
    int cells = risks->horizon * risks->living;
    return (Chain){.problem = problem,
                   .risks = risks,
                   .cells = cells,
                   .states = cells + START + problem->settings.from_start};
}

static int number_of(const Chain *chain, int step, int state) {
    const Model *model = chain->problem->model;
    if (!model_is_living(model, state))
        return chain->cells + (model_is_unsafe(model, state) ? UNSAFE : GOAL);
    if (step == chain->risks->horizon)
        return chain->cells + (chain->problem->settings.unsafe_at_horizon ? UNSAFE : OUTLIVED);
    return step * chain->risks->living + model->slots[state];
}

static void add_point(Chain *chain, int target, double mass) {
    ARRAY_PUSH(chain->row, (Entry){target, mass, mass});
}

/* A ball becomes its sparse intervals; any other bound, its worst case. */
static void load_cell(Chain *chain, Cell cell) {
    bool ball = problem_is_ball(chain->problem);
    Backup *backup = &chain->backup;
    backup_run(backup, chain->problem, chain->risks, cell);
    ARRAY_EACH (successor, backup->successors)
        add_point(chain, number_of(chain, cell.step + 1, successor->state),
                  ball ? successor->seen : successor->worst);
    double radius = ball ? ball_radius(backup, chain->problem) : 0;
    if (ball)
        ARRAY_PUSH(chain->row,
                   (Entry){chain->cells + UNSAFE, backup->unknown, backup->unknown + radius});
    entries_merge(&chain->row);
    ARRAY_EACH (entry, chain->row) {
        entry->high = fmin(entry->high, 1);
        entry->low -= entry->target == chain->cells + UNSAFE ? 0 : radius;
        entry->low = fmin(fmax(entry->low, LEAST_LOWER_LIMIT), entry->high);
    }
}

static void load_row(Chain *chain, int number) {
    chain->row.count = 0;
    if (number < chain->cells) {
        load_cell(chain, (Cell){number / chain->risks->living, number % chain->risks->living});
    } else if (number == chain->cells + START) {
        ARRAY_EACH (entry, chain->problem->model->start)
            add_point(chain, number_of(chain, 0, entry->target), entry->low);
        entries_merge(&chain->row);
    } else {
        add_point(chain, number, 1);
    }
}

enum { LABEL_INIT, LABEL_DEADLOCK, LABEL_UNSAFE, LABEL_GOAL, NO_LABEL };
static const char *const LABELS[] = {"init", "deadlock", "unsafe", "goal"};

static int label_of(const Chain *chain, int number) {
    if (chain->problem->settings.from_start ? number == chain->cells + START
                                            : number < chain->risks->living)
        return LABEL_INIT;
    if (number == chain->cells + UNSAFE)
        return LABEL_UNSAFE;
    return number == chain->cells + GOAL ? LABEL_GOAL : NO_LABEL;
}

static void chain_free(Chain *chain) {
    backup_free(&chain->backup);
    ARRAY_FREE(chain->row);
}

static bool goes_on(const Chain *chain, int number, ExportProgress *progress, const char *stage) {
    return number < chain->states &&
           export_goes_on(progress, stage, (double)number / chain->states);
}

void export_prism(FILE *transitions, FILE *labels, const Problem *problem, const Risks *risks,
                  ExportProgress *progress) {
    Chain chain = chain_of(problem, risks);
    size_t count = 0;
    for (int number = 0; goes_on(&chain, number, progress, "counting"); number++) {
        load_row(&chain, number);
        count += chain.row.count;
    }
    fprintf(transitions, "%d %zu\n", chain.states, count);
    for (int label = 0; label < NO_LABEL; label++)
        fprintf(labels, "%d=\"%s\"%c", label, LABELS[label], label + 1 < NO_LABEL ? ' ' : '\n');
    for (int number = 0; goes_on(&chain, number, progress, "writing") && !ferror(transitions);
         number++) {
        load_row(&chain, number);
        ARRAY_EACH (entry, chain.row)
            fprintf(transitions, "%d %d [%s,%s]\n", number, entry->target,
                    number_exact(entry->low).text, number_exact(entry->high).text);
        if (label_of(&chain, number) != NO_LABEL)
            fprintf(labels, "%d: %d\n", number, label_of(&chain, number));
    }
    chain_free(&chain);
}

void export_drn(FILE *out, const Problem *problem, const Risks *risks, ExportProgress *progress) {
    Chain chain = chain_of(problem, risks);
    fprintf(out,
            "// Exported by safemap\n@type: DTMC\n@value_type: "
            "double-interval\n@parameters\n\n@reward_models\n\n@nr_states\n%d\n@nr_choices\n%d\n@"
            "model\n",
            chain.states, chain.states);
    for (int number = 0; goes_on(&chain, number, progress, "writing") && !ferror(out); number++) {
        int label = label_of(&chain, number);
        fprintf(out, "state %d%s%s\n\taction 0\n", number, label == NO_LABEL ? "" : " ",
                label == NO_LABEL ? "" : LABELS[label]);
        load_row(&chain, number);
        ARRAY_EACH (entry, chain.row)
            fprintf(out, "\t\t%d : [%s, %s]\n", entry->target, number_exact(entry->low).text,
                    number_exact(entry->high).text);
    }
    chain_free(&chain);
}

char *export_property(const Problem *problem) {
    const Settings *settings = &problem->settings;
    return string_format("filter(max, Pmax=? [ F<=%d \"unsafe\" ], %s)",
                         settings->horizon + settings->from_start,
                         settings->from_start ? "\"init\"" : "!\"unsafe\"");
}
