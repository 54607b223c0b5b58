/* All that the model file and the inputs say, before the logs add their names. */
#ifndef SAFEMAP_MODEL_MODEL_FILE_H
#define SAFEMAP_MODEL_MODEL_FILE_H

#include "safemap/model/holdout_keys.h"
#include "safemap/model/log_spec.h"
#include "safemap/model/probability_table.h"
#include "safemap/variables/state_variables.h"

enum { MODEL_FORMAT_VERSION = 1 };

/* Rules that are laid over the key `policy`. */
#define POLICY_EDITS_KEY "policy_edits"

/* The terminal states that a recipe's conditions lead to. */
#define UNSAFE_STATE "unsafe"
#define GOAL_STATE "goal"

typedef enum { STATE_LIVING, STATE_UNSAFE, STATE_GOAL } StateKind;

/* The states, or the actions, that the model knows. */
typedef struct {
    Names names;
    bool declared; /* if not, these are only the ones that it mentions */
    Ints kinds;    /* of the states: a StateKind for each, as `unsafe` and `goal` list them */
    bool has_recipe_terminals; /* some recipe leads to UNSAFE_STATE or GOAL_STATE */
} Vocabulary;

void vocabulary_copy(Vocabulary *copy, const Vocabulary *vocabulary);
void vocabulary_free(Vocabulary *vocabulary);

typedef struct {
    char *path; /* NULL when the settings are the model */
    Document document;
    Node *keys;               /* after `extends` and the inputs have had their say */
    Strings files;            /* every file read */
    const char *foreign_path; /* the one among them that is PRISM's or Storm's, or NULL */
    Settings settings;        /* as the files have them */
    Holdout holdout;
    LogSpecs logs;
    ProbabilityTable tables[TABLE_KINDS];
    StateVariables variables;
    Vocabulary states, actions;
    Doubles unsafe_ranges; /* the first and the last number of each range under `unsafe` */
} ModelFile;

/* The file must be freed even if this fails. */
bool model_file_read(ModelFile *file, const Inputs *inputs, Error *error);
/* Its two halves, between which a foreign model at `foreign_path` gives its keys. */
bool model_file_read_keys(ModelFile *file, const Inputs *inputs, Error *error);
bool model_file_complete(ModelFile *file, Error *error);
/* Gives a key its value, unless it has one. */
void model_file_offer(ModelFile *file, const char *key, const Node *value);
void model_file_replace(ModelFile *file, const char *key, const Node *value);
/* NULL if the key is absent or empty. */
const Node *model_file_get(const ModelFile *file, const char *key);
/* The keys that say more of the setting's value, and lapse when it is replaced. Ends with NULL. */
const char *const *model_file_qualifiers(Setting setting);
/* Whether `start` is the bare word `logged`, which a state of that name would still claim. */
bool model_file_starts_as_logged(const ModelFile *file);
/* A setting typed as a flag: YAML if it starts with a bracket, else a comma-separated list. */
const Node *model_file_parse_value(Document *document, Setting setting, const char *text,
                                   Error *error);
void model_file_free(ModelFile *file);

/* Fills the vocabularies afresh. */
bool model_file_gather_names(ModelFile *file, Error *error);

#endif
