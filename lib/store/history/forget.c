/*
 * Pruning history, and purging an item from it. The log keeps its rows, since OAI-PMH responses and
 * resumption tokens depend on them.
 */
#include "store/history/history.h"
#include "store/internal.h"
#include "store/items/identifiers.h"

#define UNFINISHED_PURGE "unfinished-purge" /* a setting that is not logged */

int64_t sheaf_store_prune(sheaf_store *store, int64_t moment)
{
    database *db = &store->db;
    int64_t from = sheaf_store_horizon(store);
    db_value last = sheaf_db_int(sheaf_store_seq_at(store, moment));
    if (last.integer <= from)
        return 0;
    db_run(db, "DELETE FROM past_record WHERE until_seq <= ?", last);
    int64_t count = sqlite3_changes(db->sqlite);
    db_run(db, "DELETE FROM graph_part WHERE until_seq <= ?", last);
    db_run(db,
           "DELETE FROM recipe_file WHERE recipe IN (SELECT id FROM recipe WHERE until_seq <= ?)",
           last);
    db_run(db,
           "DELETE FROM recipe_item WHERE recipe IN (SELECT id FROM recipe WHERE until_seq <= ?)",
           last);
    db_run(db, "UPDATE change SET before = NULL WHERE seq > ? AND seq <= ? AND before NOT NULL",
           sheaf_db_int(from), last);
    db_run(db, "REPLACE INTO setting VALUES ('history-from', ?)", last);
    sheaf_store_log_hub_change(store, "prune", NULL, NULL);
    return count;
}

static void repack(sheaf_store *store, int64_t dictionary, record_kind kind, sheaf_buf *body)
{
#define REPACKING(table)                                                                           \
    {                                                                                              \
        "SELECT codec, body, rowid FROM " table                                                    \
        " WHERE codec = ? AND rowid > ? ORDER BY rowid LIMIT 1",                                   \
            "UPDATE " table " SET codec = ?, body = ? WHERE rowid = ?"                             \
    }
    static const char *const tables[][2] = {REPACKING("record"), REPACKING("past_record"),
                                            REPACKING("graph_part")};
    for (size_t i = 0; i < SHEAF_COUNT(tables); i++) {
        int64_t rowid = 0;
        for (db_row *row; (row = db_select(&store->db, tables[i][0], sheaf_db_int(dictionary),
                                           sheaf_db_int(rowid)));) {
            sheaf_store_body_in(store, row, body);
            rowid = sheaf_db_column(row, 2);
            sheaf_db_done(row);
            sheaf_packed packed =
                sheaf_store_pack(store, kind, sheaf_buf_str(body), (sheaf_packed){0});
            db_run(&store->db, tables[i][1], sheaf_db_int(packed.codec),
                   sheaf_db_blob(packed.bytes), sheaf_db_int(rowid));
        }
    }
}

/*
 * Remove an item's past records, and every dictionary that could hold a piece of them. A dictionary
 * has the starts of the records that it was made from, and those may since have been replaced or
 * pruned. So all dictionaries of the item's source are dropped, or all in the store if the item has
 * changed source. Each keeps its row, with of_statements -1, so that its id is never reused.
 */
static void purge_records(sheaf_store *store, const sheaf_item *item)
{
    database *db = &store->db;
    sheaf_buf body = {0};
    SHEAF_VEC(struct dropped {
        int64_t id;
        record_kind kind;
    })
    dropped = {0};
    DB_EACH (row, db,
             "SELECT id, source, format, of_statements FROM dictionary WHERE of_statements >= 0"
             " AND (source = ? OR EXISTS (SELECT 1 FROM change WHERE item = ? AND what & ?))",
             sheaf_db_int(item->source), sheaf_db_int(item->id), sheaf_db_int(SHEAF_CHANGE_SOURCE))
        sheaf_vec_push(&dropped, (struct dropped){sheaf_db_column(row, 0),
                                                  {sheaf_db_column(row, 1), sheaf_db_column(row, 2),
                                                   sheaf_db_column(row, 3)}});
    db_run(db, "DELETE FROM past_record WHERE item = ?", sheaf_db_int(item->id));
    for (size_t i = 0; i < dropped.count; i++)
        db_run(db, "UPDATE dictionary SET of_statements = -1 WHERE id = ?",
               sheaf_db_int(dropped.at[i].id));
    sheaf_store_forget_packings(store);
    for (size_t i = 0; i < dropped.count; i++) {
        repack(store, dropped.at[i].id, dropped.at[i].kind, &body);
        db_run(db, "UPDATE dictionary SET body = x'' WHERE id = ?", sheaf_db_int(dropped.at[i].id));
    }
    sheaf_vec_free(&dropped);
    sheaf_buf_free(&body);
}

sheaf_status sheaf_store_purge(sheaf_store *store, const sheaf_item *item, sheaf_error *error)
{
    database *db = &store->db;
    db_value id = sheaf_db_int(item->id);
    sheaf_update deletion = sheaf_update_deleting(item);
    sheaf_status status = sheaf_store_put(store, &deletion, &(sheaf_put_result){0}, error);
    purge_records(store, item);
    db_run(db, "DELETE FROM holding WHERE item = ?", id);
    db_run(db, "DELETE FROM member WHERE item = ?", id);
    db_run(db, "DELETE FROM member_edit WHERE item = ?", id);
    db_run(db, "DELETE FROM set_aside WHERE source = ? AND identifier = ?",
           sheaf_db_int(item->source), sheaf_db_text(item->key));
    /* Make the item seem to have been a tombstone all along. */
    db_run(
        db,
        "UPDATE change SET before = json_set(before, '$.deleted', 1, '$.members', 0, '$.aggregation', NULL, '$.map_format', NULL) WHERE item = ?",
        id);
    db_run(db, "INSERT OR IGNORE INTO purged VALUES (?)", id);
    sheaf_store_log_hub_change(store, "purge", item->key, NULL);
    db_run(db, "REPLACE INTO setting VALUES ('" UNFINISHED_PURGE "', ?)", id);
    return status;
}

bool sheaf_store_is_purged(sheaf_store *store, int64_t item)
{
    return db_number(&store->db, "SELECT 1 FROM purged WHERE item = ?", sheaf_db_int(item));
}

bool sheaf_store_readmit(sheaf_store *store, int64_t item)
{
    return db_number(&store->db, "DELETE FROM purged WHERE item = ? RETURNING 1",
                     sheaf_db_int(item));
}

sheaf_status sheaf_store_scrub(sheaf_store *store, sheaf_error *error)
{
    sheaf_db_scrub(&store->db);
    sheaf_status status = sheaf_store_end(store, SHEAF_OK, error);
    if (status)
        return status;
    sheaf_store_begin_write(store);
    db_run(&store->db, "DELETE FROM setting WHERE key = '" UNFINISHED_PURGE "'");
    return sheaf_store_end(store, SHEAF_OK, error);
}

const char *sheaf_store_unfinished_purge(sheaf_store *store, sheaf_arena *arena)
{
    sheaf_item item;
    int64_t id =
        db_number(&store->db, "SELECT value FROM setting WHERE key = '" UNFINISHED_PURGE "'");
    return id && sheaf_store_item(store, id, arena, &item)
               ? sheaf_store_identifier(store, &item, arena)
               : NULL;
}
