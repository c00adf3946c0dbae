/* Reverting what a change set did to settings and recipes. */
#include "store/history/revert_plan.h"

#define IN_SET(seq)                                                                                \
    " EXISTS (SELECT 1 FROM batch WHERE change_set = ?1 AND " seq " BETWEEN first_seq AND last_seq)"

#define SLOT(of) "(" of ".source, " of ".oai_set, " of ".picked_by, " of ".input, " of ".output)"
#define CONTENT(of)                                                                                \
    "(" of ".plan, (SELECT group_concat(name || hex(body)) FROM recipe_file WHERE recipe = " of    \
    ".id))"

/* Return the recipe that is now in force in the place of this one, or 0. */
static int64_t successor_of(database *db, int64_t recipe)
{
    return db_number(
        db,
        "SELECT b.id FROM recipe AS a, recipe AS b WHERE a.id = ? AND b.until_seq IS NULL AND " SLOT(
            "a") " IS " SLOT("b"),
        sheaf_db_int(recipe));
}

/* Tell whether a recipe does what the one in its place did at `seq`. */
static bool is_as_then(database *db, int64_t recipe, int64_t seq)
{
    return db_number(
        db,
        "SELECT 1 FROM recipe AS a, (SELECT * FROM recipe WHERE " AS_OF("?2") ") AS b WHERE a.id = ?1 AND " SLOT(
            "a") " IS " SLOT("b") " AND " CONTENT("a") " IS " CONTENT("b"),
        sheaf_db_int(recipe), sheaf_db_int(seq));
}

/* A recipe that comes back is a copy, so that the log keeps when each was in force. */
void sheaf_revert_plan_restore_recipes(sheaf_revert_plan *plan)
{
    sheaf_store *store = plan->store;
    database *db = &store->db;
    sheaf_numbers ids = {0}; /* negative for the recipes to retire, which come first */
    DB_EACH (row, db,
             "SELECT iif(" IN_SET("seq") ", -id, id), id, plan FROM recipe WHERE" IN_SET(
                 "seq") " OR" IN_SET("until_seq") " ORDER BY 1",
             sheaf_db_int(plan->change_set)) {
        int64_t current = successor_of(db, sheaf_db_column(row, 1));
        if (current && !is_as_then(db, current, plan->span.after))
            sheaf_revert_plan_conflict(plan, "the recipe of ", sheaf_db_column_string(row, 2));
        else if (sheaf_db_column(row, 0) > 0 || current)
            sheaf_vec_push(&ids, sheaf_db_column(row, 0) > 0 ? sheaf_db_column(row, 0) : -current);
    }
    for (size_t i = 0; i < ids.count && !plan->conflicts; i++) {
        int64_t id = ids.at[i] < 0 ? -ids.at[i] : ids.at[i];
        DB_EACH (row, db, "SELECT source, oai_set, picked_by FROM recipe WHERE id = ?",
                 sheaf_db_int(id))
            sheaf_store_recipe_items(
                store,
                &(sheaf_recipe){id, sheaf_db_column(row, 0), sheaf_db_column(row, 1),
                                .picked_by = sheaf_db_column_text(row, 2, &plan->arena)},
                &store->now->due);
        if (ids.at[i] < 0 &&
            db_number(db, "SELECT until_seq IS NULL FROM recipe WHERE id = ?", sheaf_db_int(id)))
            sheaf_store_retire_recipe(store, id);
        if (ids.at[i] < 0)
            continue;
        db_value copy = sheaf_db_int(db_number(
            db,
            "INSERT INTO recipe SELECT NULL, source, oai_set, picked_by, input, output, plan, ?, NULL, 1 FROM recipe WHERE id = ? RETURNING id",
            sheaf_db_int(sheaf_store_log_hub_change(store, "recipe", NULL, NULL)),
            sheaf_db_int(id)));
        db_run(
            db,
            "INSERT INTO recipe_file SELECT NULL, ?, name, body FROM recipe_file WHERE recipe = ? ORDER BY id",
            copy, sheaf_db_int(id));
        db_run(db, "INSERT INTO recipe_item SELECT ?, item FROM recipe_item WHERE recipe = ?", copy,
               sheaf_db_int(id));
    }
    sheaf_vec_free(&ids);
}

void sheaf_revert_plan_restore_settings(sheaf_revert_plan *plan, sheaf_table *settings)
{
    DB_EACH (
        row, &plan->store->db,
        "SELECT json_extract(before, '$.setting') AS key, json_extract(before, '$.was'), seq FROM batch CROSS JOIN change ON seq BETWEEN first_seq AND last_seq"
        " WHERE change_set = ? AND item IS NULL AND key NOT NULL",
        sheaf_db_int(plan->change_set)) {
        const char *key = sheaf_db_column_text(row, 0, &plan->arena);
        if (db_number(
                &plan->store->db,
                "SELECT json_extract(before, '$.was') IS NOT (SELECT value FROM setting WHERE key = ?2) FROM change"
                " WHERE seq > ?1 AND item IS NULL AND json_extract(before, '$.setting') = ?2 ORDER BY seq LIMIT 1",
                sheaf_db_int(sheaf_db_column(row, 2)), sheaf_db_text(key)))
            sheaf_revert_plan_conflict(plan, "the setting ", key);
        else if (sheaf_store_configure(plan->store, key,
                                       sheaf_db_column_text(row, 1, &plan->arena)))
            sheaf_table_add(settings, sheaf_str_of(key), NULL);
    }
}
