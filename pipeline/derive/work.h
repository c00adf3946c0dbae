/*
 * Deriving one item's records. sheaf_work_gather() reads what is needed from the store, and
 * sheaf_work_store() writes the results. The steps in between do not use the store, so they can run
 * on any thread or machine.
 */
#ifndef SHEAF_PIPELINE_DERIVE_WORK_H
#define SHEAF_PIPELINE_DERIVE_WORK_H

#include "hub/statements.h"
#include "index/index.h"
#include "pipeline/derive/derive.h"
#include "pipeline/derive/values.h"
#include "xml/xslt.h"

/* One record of the item: an original, or a derived record. */
typedef struct {
    const char *prefix;
    const char *ns, *schema; /* of a derived record; NULL if they are the same as its original's */
    const char *media_type; /* set only for an original that is kept as bytes, and may not be XML */
    sheaf_stage stage;
    sheaf_str body;
    const char *derivation; /* the steps that made the record, one a line; NULL for an original */
    bool has_statements;
    sheaf_buf statements;
} derive_record;

/* The work on one item: its inputs and results. It starts zeroed, and can be reused. */
typedef struct {
    sheaf_arena arena;
    sheaf_item item;
    const char *identifier, *source;
    sheaf_inventory inventory;
    /* The recipes that apply to the item, highest priority first. */
    SHEAF_VEC(const sheaf_recipe *) recipes;
    const char *only;                 /* if not NULL, the prefix of the only format to derive */
    SHEAF_VEC(derive_record) records; /* the originals, followed by the derived records */
    sheaf_graph graph;      /* statements about the item, in which its IRI is SHEAF_THIS */
    const char *graph_from; /* the prefix of the original that `graph` came from, or NULL */
    /* The item has Dublin Core, such as a map's, in place of an oai_dc original. */
    bool has_stand_in;
    bool shows_private_notes; /* a setting of the item's source */
    SHEAF_VEC(sheaf_recipe_failure) failures;
    bool is_answered; /* another machine has derived the records */
} derive_work;

/* The recipes that the work on an item may refer to, and the settings that they depend on. */
typedef struct {
    int64_t version; /* changes whenever the store's recipes do */
    const char *base_url;
    sheaf_recipes recipes;
} recipe_set;

/* What one thread keeps from one item to the next. Set `hub`, and zero the rest. */
typedef struct {
    const sheaf_hub *hub; /* only its base URL is used */
    sheaf_table owners;   /* numbers `stylesheets` by the address of their recipe or crosswalk */
    SHEAF_VEC(sheaf_xslt *) stylesheets;
    sheaf_index *index; /* holds the item's graph while rules query it */
    sheaf_languages languages;
    sheaf_xml_parser_cache parser_cache;
    sheaf_buf text;
    sheaf_described described;
} derive_cache;

/* work.c */

/* Empty `work` for the next item. Its memory and its field `only` are kept. */
void sheaf_work_clear(derive_work *work);

/*
 * Fill `work` with an item's originals and with those of `recipes` that apply to it, which are
 * borrowed. Set `work->only` first. Returns false if the item is unknown or deleted.
 */
bool sheaf_work_gather(derive_work *work, const sheaf_hub *hub, int64_t item,
                       const sheaf_recipes *recipes);

/* Note that a step failed on the item. `reason` is copied, but `step` is borrowed. */
void sheaf_work_fail(derive_work *work, const char *step, const char *reason);

/*
 * Return the item's newest record in a format, or NULL. The pointer is valid until another record
 * is added.
 */
derive_record *sheaf_work_record_in(const derive_work *work, const char *prefix);

/* Make an oai_dc record from `work->graph`, and add it to the item's records. */
void sheaf_work_describe(derive_work *work, derive_cache *cache, sheaf_stage stage,
                         const char *derivation);

/*
 * Store the item's derived records and failures, and withdraw any derived record that is no longer
 * made. This needs a write transaction.
 */
SHEAF_CHECKED sheaf_status sheaf_work_store(derive_work *work, sheaf_store *store,
                                            sheaf_outcome *outcome, sheaf_error *error);

void sheaf_work_free(derive_work *work);

/* remote.c */

/*
 * Write or read a recipe set. `arena` is needed only for reading, and the strings that are read
 * point into the wire's bytes.
 */
void sheaf_recipe_set_wire(sheaf_wire *w, recipe_set *known, sheaf_arena *arena);

/* Return the recipe with this id, or NULL. The pointer is valid until the set changes. */
const sheaf_recipe *sheaf_recipe_set_find(const recipe_set *known, int64_t id);

/* Tell whether the item needs neither a recipe nor a crosswalk. */
bool sheaf_work_is_trivial(const derive_work *work);

/* Write or read an item's question (see remote.h). Recipes go by their ids in `known`. */
void sheaf_work_wire_question(sheaf_wire *w, derive_work *work, const recipe_set *known);

/*
 * Write or read an item's answer: its failures, and its derived records. `first` is the index of
 * the first derived record, which is the number of originals.
 */
void sheaf_work_wire_answer(sheaf_wire *w, derive_work *work, size_t first);

/* Return the SHA-256 digest of the item's question. It is allocated in the work's arena. */
sheaf_str sheaf_work_digest(derive_work *work, const recipe_set *known, sheaf_buf *scratch);

/*
 * Add the records and failures in another machine's answer, whose bytes are borrowed. Returns
 * false, and adds nothing, if the answer is malformed.
 */
bool sheaf_work_take_answer(derive_work *work, sheaf_str answer);

/* mapping.c */

/* Apply the item's mappings and crosswalks, adding to its records or to its failures. */
void sheaf_work_map(derive_work *work, derive_cache *cache);

/* Free all that the cache holds. It keeps `hub`, and can be used again. */
void sheaf_derive_cache_free(derive_cache *cache);

/* Run a mapping's stylesheet on one record, and leave the output in `cache->text`. */
SHEAF_CHECKED sheaf_status sheaf_work_transform(const derive_work *work, derive_cache *cache,
                                                const sheaf_recipe *recipe,
                                                const derive_record *input, sheaf_error *error);

/* Find the file `path` in a sheaf_recipe. `*bytes` points into the recipe. (recipe.c) */
bool sheaf_recipe_find_file(void *recipe, const char *path, sheaf_str *bytes);

/* Convert JSON to XML for a stylesheet to read, and append it to `out`. (json.c) */
SHEAF_CHECKED sheaf_status sheaf_json_as_xml(sheaf_str json, sheaf_buf *out, sheaf_error *error);

/* Apply the item's highest-priority enrichment, adding a record or a failure. (chain.c) */
void sheaf_work_enrich(derive_work *work, derive_cache *cache);

/*
 * Apply rules to `graph` again and again, until none of them changes it. `lines` is a part of the
 * recipe's plan, with one rule a line. Bit N of `*changed_rules` is set if the rule on line N,
 * counting from 0, has changed the graph. (rules.c)
 */
SHEAF_CHECKED sheaf_status sheaf_rules_apply(derive_cache *cache, const sheaf_recipe *recipe,
                                             sheaf_str lines, sheaf_graph *graph,
                                             uint64_t *changed_rules, sheaf_error *error);

#endif
