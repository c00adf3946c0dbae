/* A batch: the items that one `map` or `enrich` works on, and the recipe for them. */
#ifndef SHEAF_OPS_RECIPES_BATCH_H
#define SHEAF_OPS_RECIPES_BATCH_H

#include "ops/recipes/recipes.h"
#include "pipeline/derive/derive.h"

/* Set the first two fields, and zero the rest. */
typedef struct {
    sheaf_op *op;
    const sheaf_recipe_request *request;
    sheaf_recipe recipe; /* has no plan if the remembered ones are to be run again */
    sheaf_recipes known;
    sheaf_numbers items;
    int64_t selected_at;   /* the head of the log when they were picked */
    sheaf_numbers covered; /* the recipes whose items are all in the batch */
} sheaf_batch;

/* Read the recipe's files, open the store, and pick the items. */
SHEAF_CHECKED sheaf_status sheaf_batch_select(sheaf_batch *b, sheaf_store_mode mode);

/* Put the recipe in force, in a write transaction. Its id stays 0 if there is no new recipe. */
void sheaf_batch_remember(sheaf_batch *b);
void sheaf_batch_free(sheaf_batch *b);

/* stale.c */

enum {
    SHEAF_ITEMS_A_COMMIT = 5000
};

/*
 * Derive the records of all stale items, and add them to `tally`. This goes on with the write
 * transaction that the caller has begun, commits as it goes, and takes the place of sheaf_op_end().
 */
SHEAF_CHECKED sheaf_status sheaf_op_end_by_deriving_stale(sheaf_op *op, sheaf_tally *tally);

/* Fill in a result with what deriving has done. */
void sheaf_result_of_deriving(sheaf_result *result, const sheaf_tally *tally);

static inline sheaf_recipe_kind sheaf_recipe_kind_of(const sheaf_recipe *recipe)
{
    return recipe->output ? SHEAF_MAPPING : SHEAF_ENRICHMENT;
}

#endif
