/*
 * Mapped and enriched records. They depend only on an item's originals and on the recipes that are
 * for it, so deriving them again is always safe. docs/pipeline.md has the rules.
 */
#ifndef SHEAF_PIPELINE_DERIVE_DERIVE_H
#define SHEAF_PIPELINE_DERIVE_DERIVE_H

#include "base/file.h"
#include "hub/derivation.h"
#include "pipeline/tally.h"
#include "store/records/recipes.h"

/* The output of a mapping whose RDF/XML becomes the item's graph. */
#define SHEAF_OUTPUT_GRAPH "graph"

#define SHEAF_BUILT_IN_STEPS "tidy split dates languages licences identifiers dedupe"

/* What a rule's step starts with. */
#define SHEAF_STEP_ADD "add="
#define SHEAF_STEP_REMOVE "remove="

typedef struct sheaf_deriver sheaf_deriver;

/*
 * From now on, each commit has the derived records of what it changes. The store owns the result.
 */
sheaf_deriver *sheaf_derive_on_commit(sheaf_store *store, const sheaf_reporter *reporter);

/*
 * Brings the items' records up to date, on all cores, in a write transaction. Unless it is 0,
 * only the recipe with the id `changed` differs from last time. An item that fails is reported and
 * counted as set aside.
 */
SHEAF_CHECKED sheaf_status sheaf_derive(sheaf_deriver *deriver, sheaf_ids items, int64_t changed,
                                        sheaf_tally *tally, sheaf_error *error);

/* Finds what other machines have derived, as remote.h tells. */
typedef struct {
    sheaf_str (*find)(void *context, sheaf_str digest, sheaf_arena *arena); /* or nothing */
    void *context;
    int64_t misses; /* the items that had to be derived here after all */
} sheaf_answer_finder;

/* `finder` is borrowed, and may be NULL. */
void sheaf_derive_use_answers(sheaf_deriver *deriver, sheaf_answer_finder *finder);

/*
 * Appends what an item would get if `trial`, which may be NULL, overruled all other recipes. A
 * snapshot will do. SHEAF_SKIPPED if that does not apply to it, and SHEAF_BAD_INPUT if it fails.
 */
SHEAF_CHECKED sheaf_status sheaf_derive_preview(sheaf_deriver *deriver, int64_t item,
                                                const sheaf_recipe *trial, sheaf_buf *out,
                                                sheaf_error *error);

/* recipe.c: fail for a mapping in XSLT 2.0 or later, which only a store of format 1 can hold. */
SHEAF_CHECKED sheaf_status sheaf_recipe_check_version(const sheaf_recipe *recipe,
                                                      sheaf_error *error);

/* recipe.c: each reads and checks files, and puts all that the recipe needs in the arena. */
SHEAF_CHECKED sheaf_status sheaf_recipe_read_mapping(sheaf_recipe *recipe, const char *path,
                                                     sheaf_arena *arena, sheaf_error *error);
SHEAF_CHECKED sheaf_status sheaf_recipe_read_chain(sheaf_recipe *recipe, const char *const *steps,
                                                   size_t count, sheaf_arena *arena,
                                                   sheaf_error *error);

/* Fills in a mapping's missing formats, by trying it on the first of these items. */
SHEAF_CHECKED sheaf_status sheaf_derive_guess_formats(sheaf_deriver *deriver, sheaf_recipe *recipe,
                                                      sheaf_ids items, sheaf_arena *arena,
                                                      sheaf_error *error);

/* Whether the one would take the place of the other; and whether it would do the same. */
bool sheaf_recipe_replaces(const sheaf_recipe *a, const sheaf_recipe *b);
bool sheaf_recipe_equals(const sheaf_recipe *a, const sheaf_recipe *b);

/* "crosswalk.xsl", or "tidy dates". */
const char *sheaf_recipe_label(const sheaf_recipe *recipe, sheaf_arena *arena);

#endif
