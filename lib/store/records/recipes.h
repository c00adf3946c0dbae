/*
 * Recipes are the mappings and chains of enrichment that are remembered. Flaws are where they
 * failed.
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
    int64_t source, set;        /* the items that it is for; each may be 0 */
    const char *picked_by;      /* unless NULL, the query that has narrowed those, once */
    const char *input, *output; /* the formats of a mapping; NULL for a chain */
    const char *plan; /* the name of the stylesheet's file; or the steps, a line to each */
    const sheaf_recipe_file *files;
    size_t file_count;
    bool is_applied; /* to all of its items */
} sheaf_recipe;

typedef SHEAF_VEC(sheaf_recipe) sheaf_recipes;

/* Appends those in force, each before any that it overrules. Their strings go in the arena. */
void sheaf_store_recipes(sheaf_store *store, sheaf_arena *arena, sheaf_recipes *recipes);

/* Changes whenever those do. */
int64_t sheaf_store_recipes_version(sheaf_store *store);

/* Return the latest change that added or retired a recipe which may be for a source's items. */
int64_t sheaf_store_recipes_changed(sheaf_store *store, int64_t source);

/* Sets its id. `picked` are its items if it has a query. */
void sheaf_store_add_recipe(sheaf_store *store, sheaf_recipe *recipe, sheaf_ids picked);
void sheaf_store_retire_recipe(sheaf_store *store, int64_t id);
void sheaf_store_note_applied(sheaf_store *store, int64_t id);

bool sheaf_store_recipe_is_for(sheaf_store *store, const sheaf_recipe *recipe,
                               const sheaf_item *item);

/*
 * Appends the live items that it is for. One with a query and no id is for all of its source and
 * set.
 */
void sheaf_store_recipe_items(sheaf_store *store, const sheaf_recipe *recipe, sheaf_numbers *items);

/* Which records an item has. */
typedef struct {
    int64_t format;
    sheaf_stage stage;
} sheaf_record_key;

typedef SHEAF_VEC(sheaf_record_key) sheaf_inventory;

void sheaf_store_inventory(sheaf_store *store, int64_t item, sheaf_inventory *inventory);

/* The step of an item that no crosswalk knows. */
#define SHEAF_STEP_CROSSWALK "crosswalk"

typedef struct {
    int64_t item;
    const char *step, *reason;
} sheaf_flaw;

/* With `step` NULL, those of every step. */
void sheaf_store_clear_flaws(sheaf_store *store, int64_t item, const char *step);
void sheaf_store_add_flaw(sheaf_store *store, const sheaf_flaw *flaw, int64_t source);

/* Those of the crosswalk, or else all others. */
int64_t sheaf_store_count_flaws(sheaf_store *store, int64_t source, bool of_crosswalk);

/* Moves on to the next, from a zeroed one. Its strings go in the arena. */
bool sheaf_store_next_flaw(sheaf_store *store, sheaf_arena *arena, sheaf_flaw *flaw);

/*
 * Before each commit, it derives records for the items that are due, so that none is seen without.
 */
typedef struct {
    sheaf_status (*derive)(void *context, sheaf_numbers *items, sheaf_error *error);
    void (*release)(void *context); /* as the store closes */
    void *context;
} sheaf_commit_hook;

void sheaf_store_set_commit_hook(sheaf_store *store, sheaf_commit_hook commit_hook);

/* Have the finisher derive an item's records again, in this transaction. */
void sheaf_store_derive_again(sheaf_store *store, int64_t item);

/* Run the finisher now, so that the transaction can read what it would commit. */
SHEAF_CHECKED sheaf_status sheaf_store_derive_due(sheaf_store *store, sheaf_error *error);

#endif
