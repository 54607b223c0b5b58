#include "safemap/analysis/simulation.h"

#include <assert.h>

/* Runs are drawn in batches, each with one law. */
enum { DRIFT_BATCHES = 32, ROW_BATCHES = 256 };

typedef void (*DrawHandler)(Simulation *simulation, Event event, int target, int64_t count);

static int draw_one(Random *random, const Entries *law) {
    double left = random_unit(random);
    size_t at = 0;
    while (at + 1 < law->count && (left -= law->items[at].low) >= 0)
        at++;
    return law->items[at].target;
}

/* Shares out `count` draws of a law. */
static void deal(Simulation *simulation, const Entries *law, int64_t count, Event event,
                 DrawHandler take) {
    if (!simulation->plan.grouped || count < 4) {
        for (; count > 0 && !simulation->stopped; count--)
            take(simulation, event, draw_one(&simulation->random, law), 1);
        return;
    }
    double left = 1;
    for (size_t at = 0; at < law->count && count; at++) {
        double mass = law->items[at].low;
        int64_t drawn = at + 1 == law->count || left <= mass
                            ? count
                            : random_binomial(&simulation->random, count, mass / left);
        if (drawn)
            take(simulation, event, law->items[at].target, drawn);
        count -= drawn;
        left -= mass;
    }
}

static void drift_law(Simulation *simulation) {
    double position =
        simulation->batch_count > 1
            ? 2 * (double)simulation->batch / (double)(simulation->batch_count - 1) - 1
            : 0;
    double moved = simulation->plan.drift * fabs(position);
    Entry *favoured = simulation->law.items;
    if (moved == 0)
        return;
    ARRAY_EACH (entry, simulation->law) {
        bool better = position < 0 ? entry->low > favoured->low : entry->low <= favoured->low;
        if (entry->low > 0 && (favoured->low == 0 || better))
            favoured = entry;
    }
    ARRAY_EACH (entry, simulation->law)
        entry->low = entry->low * (1 - moved) + (entry == favoured ? moved : 0);
}

static void take_successor(Simulation *simulation, Event event, int state, int64_t count) {
    event.next = simulation->arrival = state;
    if (simulation->next.count)
        simulation->next.items[simulation->problem->model->slots[state]] += count;
    if (!simulation->stopped &&
        !simulation->handler(simulation->context, simulation->batch, event, count))
        simulation->stopped = true;
}

static void take_part(Simulation *simulation, Event event, int part_number, int64_t count) {
    const Part *part = &simulation->backup.parts.items[part_number];
    assert(part->row); /* a model has a row for every action that can be taken */
    row_central_law(simulation->problem->rows, part->row, &simulation->law);
    drift_law(simulation);
    event.action =
        simulation_has_actions(simulation->problem, &simulation->plan) ? part->action : NO_ACTION;
    deal(simulation, &simulation->law, count, event, take_successor);
}

static void draw_cell(Simulation *simulation, Cell cell, int64_t count) {
    const Problem *problem = simulation->problem;
    Event event = {cell.step, problem->model->living.items[cell.slot], NO_ACTION, 0};
    Parts *parts = &simulation->backup.parts;
    if (simulation->plan.per_action) {
        problem_available(problem, cell, parts);
        for (int part = 0; part < (int)parts->count; part++)
            take_part(simulation, event, part, count);
        return;
    }
    backup_choose(&simulation->backup, problem, simulation->risks, cell);
    simulation->actions.count = 0;
    for (int part = 0; part < (int)parts->count; part++)
        ARRAY_PUSH(simulation->actions, (Entry){part, parts->items[part].weight, 0});
    deal(simulation, &simulation->actions, count, event, take_part);
}

static void take_start(Simulation *simulation, Event event, int state, int64_t count) {
    (void)event;
    simulation->arrival = state;
    if (simulation->next.count)
        simulation->next.items[simulation->problem->model->slots[state]] += count;
}

static void draw_starts(Simulation *simulation, int64_t count) {
    const Model *model = simulation->problem->model;
    if (!model->start.count && !simulation->plan.grouped) {
        simulation->arrival =
            model->living.items[random_below(&simulation->random, model_living_count(model))];
        return;
    }
    simulation->law.count = 0;
    for (size_t i = 0; !model->start.count && i < model->living.count; i++)
        ARRAY_PUSH(simulation->law,
                   (Entry){model->living.items[i], 1 / (double)model->living.count, 0});
    deal(simulation, model->start.count ? &model->start : &simulation->law, count, (Event){0},
         take_start);
}

static void draw_episode(Simulation *simulation) {
    const Model *model = simulation->problem->model;
    draw_starts(simulation, 1);
    for (int step = 0; step < simulation->problem->settings.horizon &&
                       model_is_living(model, simulation->arrival) && !simulation->stopped;
         step++)
        draw_cell(simulation, (Cell){step, model->slots[simulation->arrival]}, 1);
    simulation->batch++;
}

static void draw_next_cell(Simulation *simulation) {
    const SimulationPlan *plan = &simulation->plan;
    Cell *cell = &simulation->cell;
    int64_t runs = plan->episodes ? plan->episodes : plan->samples;
    int64_t size =
        runs / simulation->batch_count + (simulation->batch < runs % simulation->batch_count);
    if (plan->episodes && cell->slot == 0) {
        size_t bytes = simulation->next.count * sizeof(int64_t);
        if (cell->step == 0) {
            memset(simulation->next.items, 0, bytes);
            draw_starts(simulation, size);
        }
        memcpy(simulation->now.items, simulation->next.items, bytes);
        memset(simulation->next.items, 0, bytes);
    }
    int64_t count = plan->episodes ? simulation->now.items[cell->slot] : size;
    if (count)
        draw_cell(simulation, *cell, count);
    if (++cell->slot == model_living_count(simulation->problem->model))
        *cell = (Cell){(cell->step + 1) % simulation->problem->settings.horizon, 0};
    simulation->batch += cell->step == 0 && cell->slot == 0;
}

static int64_t count_batches(const SimulationPlan *plan) {
    int64_t runs = plan->episodes ? plan->episodes : plan->samples;
    if (plan->grouped)
        return plan->drift > 0 ? MIN(runs, DRIFT_BATCHES) : 1;
    return plan->episodes ? runs : MIN(runs, ROW_BATCHES);
}

void simulation_start(Simulation *simulation, const Problem *problem, const Risks *risks,
                      SimulationPlan plan, SampleHandler handler, void *context) {
    assert(!problem_from_logs(problem));
    simulation_free(simulation);
    *simulation = (Simulation){.problem = problem,
                               .risks = risks,
                               .plan = plan,
                               .handler = handler,
                               .context = context,
                               .random = {plan.seed}};
    /* Neighbouring seeds must not give overlapping streams. */
    simulation->random.state = (uint64_t)(random_unit(&simulation->random) * 0x1p64);
    simulation->batch_count = count_batches(&plan);
    for (int slot = 0; plan.grouped && plan.episodes && slot < problem_slot_count(problem);
         slot++) {
        ARRAY_PUSH(simulation->now, 0);
        ARRAY_PUSH(simulation->next, 0);
    }
}

bool simulation_run(Simulation *simulation, Deadline deadline) {
    for (unsigned done = 1; simulation->batch < simulation->batch_count && !simulation->stopped;
         done++) {
        if (simulation->plan.episodes && !simulation->plan.grouped)
            draw_episode(simulation);
        else
            draw_next_cell(simulation);
        if (done % 4 == 0 && deadline_passed(deadline))
            return false;
    }
    return true;
}

bool simulation_has_actions(const Problem *problem, const SimulationPlan *plan) {
    return (plan->per_action || plan->episodes) && names_count(&problem->model->actions);
}

bool simulation_check(const Problem *problem, const SimulationPlan *plan, Error *error) {
    Place place = {problem->model->path, 0};
    if (problem->settings.unbounded)
        return FAIL(error, place,
                    "a simulated log must end; give a number of steps with --horizon");
    double most = (double)(plan->samples + plan->episodes) * problem->settings.horizon;
    if (!plan->episodes) {
        int rows_a_state = plan->per_action ? names_count(&problem->model->actions) : 1;
        most *= (double)model_living_count(problem->model) * rows_a_state;
    }
    if (most > (double)MAX_COUNT)
        return FAIL(error, NOWHERE,
                    "that could be more than 2^53 samples, the limit; ask for fewer");
    if (!plan->per_action && !simulation_has_actions(problem, plan))
        return true;
    ARRAY_EACH (choice, problem->data->choices)
        if (choice->action == NO_ACTION)
            return FAIL(error, place,
                        "some transitions have no action, so the log cannot name one in each row; "
                        "use --samples without --per action");
    return true;
}

void simulation_free(Simulation *simulation) {
    ARRAY_FREE(simulation->now);
    ARRAY_FREE(simulation->next);
    ARRAY_FREE(simulation->law);
    ARRAY_FREE(simulation->actions);
    backup_free(&simulation->backup);
}
