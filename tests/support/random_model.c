#include "random_model.h"

ModelSize random_size(Random *random) {
    ModelSize size = {0};
    size.living = 1 + random_below(random, 7);
    size.actions = 1 + random_below(random, 3);
    size.horizon = 1 + random_below(random, 6);
    size.successors = 1 + random_below(random, 8);
    return size;
}

static void add_law(Text *model, Random *random, ModelSize size) {
    int states = size.living + 3, count = 1 + random_below(random, MIN(size.successors, states)),
        first = random_below(random, states), left = 1000;
    for (int i = 0; i < count; i++) {
        int share = i + 1 == count ? left : random_below(random, 2 * left / (count - i) + 1),
            slack = size.intervals ? random_below(random, 200) : 0;
        left -= share = MIN(share, left);
        text_addf(model, "%s%d: [%d/1000, %d/1000]", i ? ", " : "", (first + i) % states,
                  MAX(share - slack, 0), MIN(share + slack, 1000));
    }
}

static void add_transitions(Text *model, Random *random, ModelSize size) {
    text_add(model, "transitions:\n");
    for (int rule = 0; rule < size.living * size.actions + 2; rule++) {
        text_addf(model, "- {from: %d, action: %d, ", rule / size.actions % size.living,
                  rule % size.actions);
        if (rule >= size.living * size.actions)
            text_addf(model, "time: %d, ", random_below(random, size.horizon));
        text_add(model, "to: {");
        add_law(model, random, size);
        text_add(model, "}}\n");
    }
}

static void add_policy(Text *model, Random *random, ModelSize size) {
    text_add(model, "policy:\n- {do: uniform}\n");
    for (int rule = 0; rule < 3; rule++) {
        int share = random_below(random, 11), state = random_below(random, size.living);
        text_addf(model, "- {state: %d, time: %d..last, do: ", state,
                  random_below(random, size.horizon));
        if (share == 10)
            text_add(model, "safest}\n");
        else
            text_addf(model, "{[0]: %d/10, $all: %d/10}}\n", share, 10 - share);
    }
}

static void write_log(Random *random, ModelSize size) {
    Text log = {0};
    text_add(&log, "time,state,action,next_state,count\n");
    for (int row = 0; row < size.horizon * size.living * size.actions; row++) {
        int count = random_below(random, 12) ? 1 + random_below(random, size.successors) : 0;
        double scale = pow(10, 7 * random_unit(random));
        for (int i = 0; i < count; i++) {
            int next = random_below(random, size.living + 3);
            text_addf(&log, "%d,%d,%d,%d,%.0f\n", row % size.horizon,
                      row / size.horizon % size.living, row / size.horizon / size.living, next,
                      ceil(scale * random_unit(random)));
        }
    }
    fixture_write("random.csv", log.items, log.count);
    ARRAY_FREE(log);
}

void random_model_open(Workspace *workspace, Random *random, ModelSize size) {
    Text model = {0};
    double delta = random_below(random, 4) ? pow(random_unit(random), 3) / 2 : 0;
    text_addf(&model,
              "states: 0..%d\nunsafe: [%d, %d]\ngoal: %d\nactions: 0..%d\nhorizon: %d\ndelta: "
              "%g\nat_horizon: %s\nstart: $all\nlogs: random.csv\n",
              size.living + 2, size.living, size.living + 1, size.living + 2, size.actions - 1,
              size.horizon, delta, random_below(random, 4) ? "safe" : "unsafe");
    add_transitions(&model, random, size);
    add_policy(&model, random, size);
    write_log(random, size);
    fixture_write("random.yaml", model.items, model.count);
    fixture_open(workspace, fixture_path("random.yaml"), "");
    ARRAY_FREE(model);
}

double risks_excess(const Risks *a, const Risks *b) {
    double excess = a->horizon == b->horizon && risks_solved(a) && risks_solved(b) ? -1 : INFINITY;
    for (Cell cell = {0, 0}; risks_has(a, cell) && risks_has(b, cell); cell = risks_next(a, cell)) {
        double difference = risks_at(a, cell) - risks_at(b, cell);
        excess = isnan(difference) ? INFINITY : fmax(excess, difference);
    }
    return excess;
}

double risks_distance(const Risks *a, const Risks *b) {
    return fmax(risks_excess(a, b), risks_excess(b, a));
}
