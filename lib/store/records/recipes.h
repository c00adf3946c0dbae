/*
 * Recipes and flaws. A recipe is a mapping or a chain of enrichment steps that the store remembers.
 * A flaw records that one step failed for one item.
 */
#ifndef SHEAF_STORE_RECORDS_RECIPES_H
#define SHEAF_STORE_RECORDS_RECIPES_H

#include "store/items/items.h"
#include "store/members/members.h"

typedef struct {
    const char *name;
    sheaf_str body;
} sheaf_recipe_file;

typedef struct {
    int64_t id;
    int64_t source, set;        /* which items it is for; each may be 0 for any */
    const char *picked_by;      /* unless NULL, a query that was run once to narrow those items */
    const char *input, *output; /* the formats of a mapping; NULL for a chain */
    const char *plan; /* the stylesheet's file name; or the chain's steps, one on each line */
    const sheaf_recipe_file *files;
    size_t file_count;
    bool is_applied; /* it has been applied to all of its items */
} sheaf_recipe;

typedef SHEAF_VEC(sheaf_recipe) sheaf_recipes;

/* Append the recipes in force, each before any that it overrules. Their strings go in the arena. */
void sheaf_store_recipes(sheaf_store *store, sheaf_arena *arena, sheaf_recipes *recipes);

/* Return a number that changes whenever the recipes in force do. */
int64_t sheaf_store_recipes_version(sheaf_store *store);

/* Return the latest change that added or retired a recipe which may be for a source's items. */
int64_t sheaf_store_recipes_changed(sheaf_store *store, int64_t source);

/* Add a recipe and set its id. If it has a query, `picked` are the items that the query found. */
void sheaf_store_add_recipe(sheaf_store *store, sheaf_recipe *recipe, sheaf_ids picked);

/* Take a recipe out of force. It stays in the history. */
void sheaf_store_retire_recipe(sheaf_store *store, int64_t id);

/* Note that a recipe has been applied to all of its items. */
void sheaf_store_note_applied(sheaf_store *store, int64_t id);

/* Tell whether a recipe applies to an item. */
bool sheaf_store_recipe_is_for(sheaf_store *store, const sheaf_recipe *recipe,
                               const sheaf_item *item);

/*
 * Append the undeleted items that a recipe applies to. If it has a query but no id yet, the query
 * is ignored.
 */
void sheaf_store_recipe_items(sheaf_store *store, const sheaf_recipe *recipe, sheaf_numbers *items);

/* Names one of an item's records. */
typedef struct {
    int64_t format;
    sheaf_stage stage;
} sheaf_record_key;

typedef SHEAF_VEC(sheaf_record_key) sheaf_inventory;

/* Find which records an item has. */
void sheaf_store_inventory(sheaf_store *store, int64_t item, sheaf_inventory *inventory);

/* The step in the flaw of an item whose format no crosswalk reads. */
#define SHEAF_STEP_CROSSWALK "crosswalk"

typedef struct {
    int64_t item;
    const char *step, *reason;
} sheaf_recipe_failure;

/* Clear an item's flaws of one step, or with NULL those of every step. */
void sheaf_store_clear_failures(sheaf_store *store, int64_t item, const char *step);

/* Note a flaw of an item of this source. */
void sheaf_store_add_failure(sheaf_store *store, const sheaf_recipe_failure *failure,
                             int64_t source);

/* Count a source's flaws: either those of the step SHEAF_STEP_CROSSWALK, or all the others. */
int64_t sheaf_store_count_failures(sheaf_store *store, int64_t source, bool of_crosswalk);

/* Replace `failure` with the next flaw. Start with it zeroed. Its strings go in the arena. */
bool sheaf_store_next_failure(sheaf_store *store, sheaf_arena *arena,
                              sheaf_recipe_failure *failure);

/*
 * The store calls this hook before each commit, to derive the records of the items that are due. So
 * no item is ever seen without its derived records.
 */
typedef struct {
    sheaf_status (*derive)(void *context, sheaf_numbers *items, sheaf_error *error);
    void (*release)(void *context); /* called when the store is closed */
    void *context;
} sheaf_commit_hook;

void sheaf_store_set_commit_hook(sheaf_store *store, sheaf_commit_hook commit_hook);

/* Have the commit hook derive an item's records again, in this transaction. */
void sheaf_store_derive_again(sheaf_store *store, int64_t item);

/* Run the commit hook now, so that the transaction can read what it would commit. */
SHEAF_CHECKED sheaf_status sheaf_store_derive_due(sheaf_store *store, sheaf_error *error);

#endif
