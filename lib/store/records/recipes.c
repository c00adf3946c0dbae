#include "store/internal.h"

void sheaf_store_set_commit_hook(sheaf_store *store, sheaf_commit_hook commit_hook)
{
    store->connection->commit_hook = commit_hook;
}

void sheaf_store_derive_again(sheaf_store *store, int64_t item)
{
    sheaf_vec_push(&store->now->due, item);
}

static void read_files(sheaf_store *store, sheaf_arena *arena, sheaf_recipe *recipe)
{
    size_t count = (size_t)db_number(
        &store->db, "SELECT count(*) FROM recipe_file WHERE recipe = ?", sheaf_db_int(recipe->id));
    sheaf_recipe_file *files = sheaf_arena_alloc(arena, count * sizeof *files);
    recipe->files = files;
    DB_EACH (row, &store->db, "SELECT name, body FROM recipe_file WHERE recipe = ? ORDER BY id",
             sheaf_db_int(recipe->id)) {
        sheaf_str body = sheaf_db_column_bytes(row, 1);
        files[recipe->file_count++] = (sheaf_recipe_file){
            sheaf_db_column_text(row, 0, arena), {sheaf_arena_copy(arena, body), body.size}};
    }
}

void sheaf_store_recipes(sheaf_store *store, sheaf_arena *arena, sheaf_recipes *recipes)
{
    DB_EACH (
        row, &store->db,
        "SELECT id, source, oai_set, picked_by, input, output, plan, is_applied FROM recipe WHERE until_seq IS NULL"
        " ORDER BY picked_by IS NULL, oai_set IS NULL, source IS NULL, id DESC") {
        sheaf_recipe recipe = {sheaf_db_column(row, 0),
                               sheaf_db_column(row, 1),
                               sheaf_db_column(row, 2),
                               sheaf_db_column_text(row, 3, arena),
                               sheaf_db_column_text(row, 4, arena),
                               sheaf_db_column_text(row, 5, arena),
                               sheaf_db_column_text(row, 6, arena),
                               .is_applied = sheaf_db_column(row, 7)};
        read_files(store, arena, &recipe);
        sheaf_vec_push(recipes, recipe);
    }
}

int64_t sheaf_store_recipes_version(sheaf_store *store)
{
    int64_t seq = db_number(&store->db, "SELECT max(coalesce(until_seq, seq)) FROM recipe");
    return (int64_t)sheaf_hash((uint64_t)seq, sheaf_str_of(sheaf_store_log_id(store)));
}

int64_t sheaf_store_recipes_changed(sheaf_store *store, int64_t source)
{
    return db_number(
        &store->db,
        "SELECT max(coalesce(until_seq, seq)) FROM recipe WHERE coalesce(source, ?1) = ?1",
        sheaf_db_int(source));
}

void sheaf_store_add_recipe(sheaf_store *store, sheaf_recipe *recipe, sheaf_ids picked)
{
    database *db = &store->db;
    db_run(db, "INSERT INTO recipe VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, NULL, ?)",
           sheaf_db_id(recipe->source), sheaf_db_id(recipe->set), sheaf_db_text(recipe->picked_by),
           sheaf_db_text(recipe->input), sheaf_db_text(recipe->output), sheaf_db_text(recipe->plan),
           sheaf_db_int(sheaf_store_log_hub_change(store, "recipe", recipe->plan, NULL)),
           sheaf_db_int(recipe->is_applied));
    recipe->id = sqlite3_last_insert_rowid(db->sqlite);
    for (size_t i = 0; i < recipe->file_count; i++)
        db_run(db, "INSERT INTO recipe_file VALUES (NULL, ?, ?, ?)", sheaf_db_int(recipe->id),
               sheaf_db_text(recipe->files[i].name), sheaf_db_blob(recipe->files[i].body));
    for (size_t i = 0; recipe->picked_by && i < picked.count; i++)
        db_run(db, "INSERT OR IGNORE INTO recipe_item VALUES (?, ?)", sheaf_db_int(recipe->id),
               sheaf_db_int(picked.at[i]));
    store->now->has_recipes = 1;
}

void sheaf_store_retire_recipe(sheaf_store *store, int64_t id)
{
    db_run(&store->db, "UPDATE recipe SET until_seq = ? WHERE id = ?",
           sheaf_db_int(sheaf_store_log_hub_change(store, "recipe", NULL, "there")),
           sheaf_db_int(id));
}

void sheaf_store_note_applied(sheaf_store *store, int64_t id)
{
    db_run(&store->db, "UPDATE recipe SET is_applied = 1 WHERE id = ? AND NOT is_applied",
           sheaf_db_int(id));
}

bool sheaf_store_recipe_is_for(sheaf_store *store, const sheaf_recipe *recipe,
                               const sheaf_item *item)
{
    if (recipe->picked_by && recipe->id)
        return db_number(&store->db, "SELECT 1 FROM recipe_item WHERE recipe = ? AND item = ?",
                         sheaf_db_int(recipe->id), sheaf_db_int(item->id));
    return sheaf_store_item_is_in(store, item, recipe->source) &&
           sheaf_store_item_is_in(store, item, recipe->set);
}

void sheaf_store_recipe_items(sheaf_store *store, const sheaf_recipe *recipe, sheaf_numbers *items)
{
    if (recipe->picked_by && recipe->id) {
        DB_EACH (
            row, &store->db,
            "SELECT item FROM recipe_item CROSS JOIN item ON id = item WHERE recipe = ? AND NOT deleted",
            sheaf_db_int(recipe->id))
            sheaf_vec_push(items, sheaf_db_column(row, 0));
        return;
    }
    sheaf_store_walk_live_ids(store,
                              &(sheaf_item_walk){.scopes = {recipe->source, recipe->set},
                                                 .with_never_public = true,
                                                 .last = INT64_MAX},
                              items);
}

void sheaf_store_inventory(sheaf_store *store, int64_t item, sheaf_inventory *inventory)
{
    inventory->count = 0;
    DB_EACH (row, &store->db, "SELECT format, stage FROM record WHERE item = ? AND part = 0",
             sheaf_db_int(item))
        sheaf_vec_push(inventory, (sheaf_record_key){sheaf_db_column(row, 0),
                                                     (sheaf_stage)sheaf_db_column(row, 1)});
}

void sheaf_store_clear_failures(sheaf_store *store, int64_t item, const char *step)
{
    db_run(&store->db, "DELETE FROM flaw WHERE item = ? AND step = coalesce(?, step)",
           sheaf_db_int(item), sheaf_db_text(step));
}

void sheaf_store_add_failure(sheaf_store *store, const sheaf_recipe_failure *failure,
                             int64_t source)
{
    db_run(&store->db, "REPLACE INTO flaw VALUES (?, ?, ?, ?)", sheaf_db_int(failure->item),
           sheaf_db_text(failure->step), sheaf_db_int(source), sheaf_db_text(failure->reason));
}

int64_t sheaf_store_count_failures(sheaf_store *store, int64_t source, bool of_crosswalk)
{
    return db_number(&store->db,
                     "SELECT count(*) FROM flaw WHERE source = ? AND (step = '" SHEAF_STEP_CROSSWALK
                     "') = ?",
                     sheaf_db_int(source), sheaf_db_int(of_crosswalk));
}

bool sheaf_store_next_failure(sheaf_store *store, sheaf_arena *arena, sheaf_recipe_failure *failure)
{
    db_row *row = db_select(
        &store->db, "SELECT item, step, reason FROM flaw WHERE (item, step) > (?, ?) LIMIT 1",
        sheaf_db_int(failure->item), sheaf_db_text(failure->step ? failure->step : ""));
    if (row)
        *failure =
            (sheaf_recipe_failure){sheaf_db_column(row, 0), sheaf_db_column_text(row, 1, arena),
                                   sheaf_db_column_text(row, 2, arena)};
    sheaf_db_done(row);
    return row != NULL;
}
