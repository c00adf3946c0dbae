/* Operations on recipes: mappings by XSLT, and chains of enrichment. */
#ifndef SHEAF_OPS_RECIPES_RECIPES_H
#define SHEAF_OPS_RECIPES_RECIPES_H

#include "ops/op.h"

typedef enum {
    SHEAF_MAPPING,
    SHEAF_ENRICHMENT
} sheaf_recipe_kind;

/* A recipe, and the batch of items that it is for. Any string may be NULL. */
typedef struct {
    sheaf_recipe_kind kind;
    /* The path of one stylesheet, or the steps of a chain. With none, what is remembered is run. */
    const char *const *steps;
    size_t step_count;
    const char *input, *output; /* the formats of a mapping; NULL to have them guessed */
    const char *source, *set;   /* only their items, now and later */
    const char *where;          /* a SELECT, or a pattern with ?item: only the items it gives now */
    const char *where_name;     /* what messages call that query; set it if there is one */
} sheaf_recipe_request;

/* Remember a recipe, and apply it to its batch. This commits as it goes. */
SHEAF_CHECKED sheaf_status sheaf_op_apply_recipe(sheaf_op *op, const sheaf_recipe_request *request,
                                                 sheaf_result *result);

typedef struct {
    sheaf_recipe_request recipe;
    int64_t limit; /* of items to show */
} sheaf_preview_request;

/* Try a recipe without writing anything. Each row has the "text" of what one item would get. */
SHEAF_CHECKED sheaf_status sheaf_op_preview_recipe(sheaf_op *op,
                                                   const sheaf_preview_request *request,
                                                   sheaf_result *result);

/* Give a row for each recipe of one kind that is remembered. */
SHEAF_CHECKED sheaf_status sheaf_op_list_recipes(sheaf_op *op, sheaf_recipe_kind kind);

typedef struct {
    sheaf_recipe_kind kind;
    int64_t id;
} sheaf_forget_recipe_request;

/* Forget a recipe, and undo what it did. */
SHEAF_CHECKED sheaf_status sheaf_op_forget_recipe(sheaf_op *op,
                                                  const sheaf_forget_recipe_request *request,
                                                  sheaf_result *result);

#endif
