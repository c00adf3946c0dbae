/*
 * Deriving records: applying crosswalks, mappings and enrichments to items. An item's derived
 * records depend only on its originals and on the recipes that apply to it, so deriving them again
 * is always safe. docs/pipeline.md has the rules.
 */
#ifndef SHEAF_PIPELINE_DERIVE_DERIVE_H
#define SHEAF_PIPELINE_DERIVE_DERIVE_H

#include "base/file.h"
#include "hub/derivation.h"
#include "pipeline/tally.h"
#include "store/records/recipes.h"

/* The output format of a mapping that writes RDF/XML, which then becomes the item's graph. */
#define SHEAF_OUTPUT_GRAPH "graph"

#define SHEAF_BUILT_IN_STEPS "tidy split dates languages licences identifiers dedupe"

/* Prefixes of a step that names a rule. They say whether its result is added or removed. */
#define SHEAF_STEP_ADD "add="
#define SHEAF_STEP_REMOVE "remove="

typedef struct sheaf_deriver sheaf_deriver;

/*
 * Install a commit hook that derives the records of the items which a commit changes. The store
 * owns the returned deriver, and frees it. `reporter` must live as long as the deriver.
 */
sheaf_deriver *sheaf_derive_on_commit(sheaf_store *store, const sheaf_reporter *reporter);

/*
 * Bring the derived records of `items` up to date, using several threads. This needs a write
 * transaction. `changed` is the id of the only recipe that has changed since the items were last
 * derived, or 0 if anything may have. An item that fails is reported, and counted as set aside.
 */
SHEAF_CHECKED sheaf_status sheaf_derive(sheaf_deriver *deriver, sheaf_ids items, int64_t changed,
                                        sheaf_tally *tally, sheaf_error *error);

/* A way to look up records that other machines have derived. remote.h explains how they do it. */
typedef struct {
    /* Return the answer to the question with this digest, or an empty string. */
    sheaf_str (*find)(void *context, sheaf_str digest, sheaf_arena *arena);
    void *context;
    int64_t misses; /* counts the items that had no usable answer, and so were derived here */
} sheaf_answer_finder;

/*
 * Make the deriver ask `finder` before it derives an item itself. The finder is borrowed until the
 * next call. Pass NULL to stop using it.
 */
void sheaf_derive_use_answers(sheaf_deriver *deriver, sheaf_answer_finder *finder);

/*
 * Append to `out` the record that an item would get if the recipe `trial` overruled all others.
 * `trial` may be NULL. Nothing is stored, so a read transaction is enough. Returns SHEAF_SKIPPED if
 * the recipe does not apply to the item, and SHEAF_BAD_INPUT if it fails on the item.
 */
SHEAF_CHECKED sheaf_status sheaf_derive_preview(sheaf_deriver *deriver, int64_t item,
                                                const sheaf_recipe *trial, sheaf_buf *out,
                                                sheaf_error *error);

/* Fail if the recipe is a mapping in XSLT 2.0 or later. Only a store of format 1 can hold one. */
SHEAF_CHECKED sheaf_status sheaf_recipe_check_version(const sheaf_recipe *recipe,
                                                      sheaf_error *error);

/*
 * Read the stylesheet at `path`, with the files that it includes, and check that it compiles. This
 * sets the recipe's plan and files, which are allocated in `arena`.
 */
SHEAF_CHECKED sheaf_status sheaf_recipe_read_mapping(sheaf_recipe *recipe, const char *path,
                                                     sheaf_arena *arena, sheaf_error *error);

/*
 * Check the steps of an enrichment, and read the files of those that are rules. This sets the
 * recipe's plan and files, which are allocated in `arena`.
 */
SHEAF_CHECKED sheaf_status sheaf_recipe_read_chain(sheaf_recipe *recipe, const char *const *steps,
                                                   size_t count, sheaf_arena *arena,
                                                   sheaf_error *error);

/*
 * Fill in a mapping's missing input or output format, by trying the mapping on the first of `items`
 * that has a suitable record. The formats' names are allocated in `arena`.
 */
SHEAF_CHECKED sheaf_status sheaf_derive_guess_formats(sheaf_deriver *deriver, sheaf_recipe *recipe,
                                                      sheaf_ids items, sheaf_arena *arena,
                                                      sheaf_error *error);

/* Tell whether recipe `a` would replace `b`, because it is for the same items and formats. */
bool sheaf_recipe_replaces(const sheaf_recipe *a, const sheaf_recipe *b);

/* Tell whether recipe `a` would replace `b`, and do exactly the same. */
bool sheaf_recipe_equals(const sheaf_recipe *a, const sheaf_recipe *b);

/* Return a recipe's name for messages, such as "crosswalk.xsl" or "tidy dates", in `arena`. */
const char *sheaf_recipe_label(const sheaf_recipe *recipe, sheaf_arena *arena);

#endif
