/*
 * One item on its way through the recipes. Between its gathering and its storing, it needs no
 * store.
 */
#ifndef SHEAF_PIPELINE_DERIVE_WORK_H
#define SHEAF_PIPELINE_DERIVE_WORK_H

#include "hub/statements.h"
#include "index/index.h"
#include "pipeline/derive/derive.h"
#include "pipeline/derive/values.h"
#include "xml/xslt.h"

typedef struct {
    const char *prefix;
    const char *ns, *schema; /* of what has been made; NULL where they are the original's */
    const char *media_type;  /* of an original that may be no XML */
    sheaf_stage stage;
    sheaf_str body;
    const char *derivation; /* NULL for an original */
    bool has_statements;
    sheaf_buf statements;
} derive_record;

/* Starts zeroed, and can be used again. */
typedef struct {
    sheaf_arena arena;
    sheaf_item item;
    const char *identifier, *source;
    sheaf_inventory inventory;
    SHEAF_VEC(const sheaf_recipe *) recipes; /* that are for it, the strongest first */
    const char *only;                        /* unless NULL, no other format is derived */
    SHEAF_VEC(derive_record) records;        /* its originals, and then what is made */
    sheaf_graph graph;                       /* what is said of SHEAF_THIS in statements */
    const char *graph_from; /* the prefix of the original that it is from; or NULL */
    bool has_stand_in;
    bool shows_private_notes; /* as its source is set */
    SHEAF_VEC(sheaf_recipe_failure) failures;
    bool is_answered; /* by another machine */
} derive_work;

/* The recipes that work on an item may name, and all else of the store that they depend on. */
typedef struct {
    int64_t version; /* of the recipes */
    const char *base_url;
    sheaf_recipes recipes;
} recipe_set;

/* What one thread keeps from item to item. Set `hub`, and zero the rest. */
typedef struct {
    const sheaf_hub *hub; /* only for its base-url */
    sheaf_table owners;   /* the address of each stylesheet's recipe or file */
    SHEAF_VEC(sheaf_xslt *) stylesheets;
    sheaf_index *index; /* for rules */
    sheaf_languages languages;
    sheaf_xml_parser_cache parser_cache;
    sheaf_buf text;
    sheaf_described described;
} derive_cache;

/* work.c */
void sheaf_work_clear(derive_work *work);
bool sheaf_work_gather(derive_work *work, const sheaf_hub *hub, int64_t item,
                       const sheaf_recipes *recipes);
void sheaf_work_fail(derive_work *work, const char *step, const char *reason);

/* The last record in a format, or NULL. It moves when another is added. */
derive_record *sheaf_work_record_in(const derive_work *work, const char *prefix);

/* Adds the oai_dc record for the work's graph. */
void sheaf_work_describe(derive_work *work, derive_cache *cache, sheaf_stage stage,
                         const char *derivation);

SHEAF_CHECKED sheaf_status sheaf_work_store(derive_work *work, sheaf_store *store,
                                            sheaf_outcome *outcome, sheaf_error *error);
void sheaf_work_free(derive_work *work);

/* remote.c */
void sheaf_recipe_set_wire(sheaf_wire *w, recipe_set *known, sheaf_arena *arena);
const sheaf_recipe *sheaf_recipe_set_find(const recipe_set *known, int64_t id);
bool sheaf_work_is_trivial(const derive_work *work); /* there is nothing to derive */
void sheaf_work_wire_question(sheaf_wire *w, derive_work *work, const recipe_set *known);
void sheaf_work_wire_answer(sheaf_wire *w, derive_work *work, size_t first);
sheaf_str sheaf_work_digest(derive_work *work, const recipe_set *known, sheaf_buf *scratch);
bool sheaf_work_take_answer(derive_work *work, sheaf_str answer); /* it borrows the bytes */

/* mapping.c */
void sheaf_work_map(derive_work *work, derive_cache *cache);
void sheaf_derive_cache_free(derive_cache *cache);

/* Leaves the result in the kit's text. */
SHEAF_CHECKED sheaf_status sheaf_work_transform(const derive_work *work, derive_cache *cache,
                                                const sheaf_recipe *recipe,
                                                const derive_record *input, sheaf_error *error);

/* recipe.c: finds one of a recipe's files. */
bool sheaf_recipe_find_file(void *recipe, const char *path, sheaf_str *bytes);

/* json.c: appends JSON as XML. */
SHEAF_CHECKED sheaf_status sheaf_json_as_xml(sheaf_str json, sheaf_buf *out, sheaf_error *error);

/* chain.c */
void sheaf_work_enrich(derive_work *work, derive_cache *cache);

/*
 * rules.c: applies the rule in each of these lines until none changes the graph. Sets a bit for
 * each that has.
 */
SHEAF_CHECKED sheaf_status sheaf_rules_settle(derive_cache *cache, const sheaf_recipe *recipe,
                                              sheaf_str lines, sheaf_graph *graph,
                                              uint64_t *changers, sheaf_error *error);

#endif
