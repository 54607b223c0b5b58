#include "safemap/workspace/lesson.h"

#include "safemap/base/number.h"
#include "safemap/base/path.h"

const char *const LESSON_FACTS[] = {"delta",    "beta",     "threshold",  "horizon",    "bound",
                                    "source",   "dynamics", "at_horizon", "from_start", "view",
                                    "time",     "state",    "risk",       "observed",   "drift",
                                    "sampling", "worst",    "start",      "verdict",    "edited",
                                    "revealed", "compare",  "certified",  NULL};

static const char *const LESSON_KEYS[] = {"lesson", "title", "steps", NULL};
static const char *const STEP_KEYS[] = {"title", "model", "setup", "text",
                                        "task",  "until", "then",  NULL};

typedef struct {
    bool below, equal, above;
    const char *value;
} Condition;

static Condition condition_of(const char *text) {
    size_t length = strspn(text, "<>=!");
    bool negated = text[0] == '!';
    return (Condition){
        negated || memchr(text, '<', length), !length || (!negated && memchr(text, '=', length)),
        negated || memchr(text, '>', length), text + length + strspn(text + length, " ")};
}

static const char *text_of(const Node *map, const char *key) {
    const Node *value = node_get(map, key);
    return value ? value->text : "";
}

static bool check_conditions(const Node *until, Error *error) {
    if (!node_check_keys(until, LESSON_FACTS, "`until`", error))
        return false;
    for (size_t i = 1; i < until->items.count; i += 2) {
        const Node *node = until->items.items[i];
        Condition condition = condition_of(node->text);
        double number = 0;
        if (!*condition.value ||
            (condition.below != condition.above && !number_parse_share(condition.value, &number)))
            return FAIL(error, node->place,
                        "'%.80s' is not a condition; write a value, or a comparison in quotes such "
                        "as '>= 0.3'",
                        node->text);
    }
    return true;
}

static bool read_step(Lesson *lesson, const Node *node, const char *path, Error *error) {
    if (!node_check_keys(node, STEP_KEYS, "a lesson's step", error))
        return false;
    const char *model = text_of(node, "model");
    LessonStep step = {text_of(node, "title"),
                       text_of(node, "text"),
                       text_of(node, "task"),
                       text_of(node, "then"),
                       NULL,
                       node_get(node, "setup"),
                       node_get(node, "until"),
                       node->place};
    if (*model)
        step.model = strchr(model, '.') ? path_beside(path, model)
                                        : string_format(BUILTIN_PREFIX "examples/%s.yaml", model);
    ARRAY_PUSH(lesson->steps, step);
    if (step.model && path_is_builtin(step.model) && !path_builtin(step.model))
        return FAIL(error, node->place,
                    "there is no example '%.80s'; name one that --help lists, or a .yaml file",
                    model);
    if (!*step.text || (lesson->steps.count == 1 && !step.model))
        return FAIL(error, node->place,
                    "every step needs a `text`, and the first a `model`; add it");
    return !step.until || check_conditions(step.until, error);
}

bool lesson_read(Lesson *lesson, const char *path, Error *error) {
    *lesson = (Lesson){0};
    const Node *root = document_read(&lesson->document, path, error),
               *version = node_get(root, "lesson"), *steps = node_get(root, "steps");
    if (version && !node_is_word(version, "1"))
        return FAIL(error, version->place,
                    "this lesson has format version %.40s, and this safemap reads version 1; "
                    "upgrade safemap",
                    version->text);
    if (!root || !node_check_keys(root, LESSON_KEYS, "a lesson", error))
        return false;
    if (!steps || steps->kind != NODE_LIST || !steps->items.count)
        return FAIL(error, root->place, "the lesson has no steps; list them under `steps`");
    lesson->title = text_of(root, "title");
    ARRAY_EACH (step, steps->items)
        if (!read_step(lesson, *step, path, error))
            return false;
    return true;
}

static bool holds(Condition condition, const char *value) {
    double actual = 0, wanted = 0;
    if (number_parse_share(value, &actual) && number_parse_share(condition.value, &wanted)) {
        if (actual < wanted)
            return condition.below;
        return actual > wanted ? condition.above : condition.equal;
    }
    return string_equal(value, condition.value) ? condition.equal
                                                : condition.below && condition.above;
}

bool lesson_step_is_met(const LessonStep *step, FactReader reader, void *context) {
    bool met = true;
    for (size_t i = 0; met && step->until && i < step->until->items.count; i += 2) {
        char *value = reader(context, step->until->items.items[i]->text);
        met = value && holds(condition_of(step->until->items.items[i + 1]->text), value);
        free(value);
    }
    return met;
}

char *lesson_fill(const char *text, FactReader reader, void *context) {
    Text filled = {0};
    for (; *text; text++) {
        char *fact = *text == '{' ? string_slice(text + 1, strcspn(text + 1, "}")) : NULL;
        if (fact && string_index(LESSON_FACTS, fact) >= 0 && text[1 + strlen(fact)]) {
            char *value = reader(context, fact);
            text_add(&filled, value ? value : "…");
            text += strlen(fact) + 1;
            free(value);
        } else {
            text_add_bytes(&filled, *text == '\n' ? " " : text, 1);
        }
        free(fact);
    }
    return text_release(&filled);
}

void lesson_free(Lesson *lesson) {
    ARRAY_EACH (step, lesson->steps)
        free(step->model);
    ARRAY_FREE(lesson->steps);
    document_free(&lesson->document);
}
