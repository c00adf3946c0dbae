/* Taking an item from one state to the next: its row, its listings and its entry in the log. */
#include "rdf/writer.h"
#include "store/internal.h"

int64_t sheaf_edit_note(edit *e, int what)
{
    /* Nobody sees the states within a transaction, so an item has at most one change in each. */
    if (e->after.seq <= e->store->now->first_head)
        e->after.seq = ++e->store->now->head;
    e->what |= what;
    return e->after.seq;
}

static db_value ids_value(sheaf_store *store, sheaf_ids ids)
{
    if (!ids.count)
        return sheaf_db_text("[]");
    return sheaf_db_text(
        sheaf_arena_text(&store->scratch, sheaf_store_ids_json(&store->unpacked, ids)));
}

/*
 * Write an item's row as a JSON object, without the closing brace. SQLite's own functions are slow
 * at this.
 */
static const char *state_of(sheaf_store *store, const sheaf_item *item)
{
    sheaf_buf json = {0};
    sheaf_buf_format(&json, "{\"source\":%lld,\"deleted\":%d,\"members\":%lld,\"last_member\":%lld",
                     (long long)item->source, item->deleted, (long long)item->members,
                     (long long)item->last_member);
    sheaf_buf_put(&json, ",\"sets\":");
    sheaf_buf_put(&json, sheaf_store_ids_json(&store->unpacked, item->sets));
    sheaf_buf_put(&json, ",\"formats\":");
    sheaf_buf_put(&json, sheaf_store_ids_json(&store->unpacked, item->formats));
    if (item->aggregation) {
        sheaf_buf_put(&json, ",\"aggregation\":");
        sheaf_rdf_put_string(&json, sheaf_str_of(item->aggregation));
    }
    if (item->withheld)
        sheaf_buf_format(&json, ",\"withheld\":%d", item->withheld);
    if (item->map_format)
        sheaf_buf_format(&json, ",\"map_format\":%lld", (long long)item->map_format);
    return sheaf_arena_take(&store->scratch, &json);
}

static void log_change(const edit *e)
{
    database *db = &e->store->db;
    if (!e->before.seq) {
        db_run(db, "INSERT INTO change (seq, item, what) VALUES (?, ?, ?)",
               sheaf_db_int(e->after.seq), sheaf_db_int(e->after.id), sheaf_db_int(e->what));
        return;
    }
    bool keeps_state =
        e->what != SHEAF_CHANGE_CONTEXT && e->after.id <= e->store->now->first_top_item;
    /* For INSERT ... SELECT, SQLite would first copy each page that it touches to a journal. */
    db_run(
        db,
        "INSERT INTO change VALUES (?1, ?4, ?2, (SELECT seq FROM item WHERE id = ?4),"
        " ?3 || coalesce((SELECT ',\"list\":' || coalesce(origin, 0) FROM list WHERE item = ?4), '') || '}')"
        " ON CONFLICT DO UPDATE SET what = what | ?2, before = coalesce(before, excluded.before)",
        sheaf_db_int(e->after.seq), sheaf_db_int(e->what),
        sheaf_db_text(keeps_state ? state_of(e->store, &e->before) : NULL),
        sheaf_db_int(e->after.id));
}

static void save(edit *e)
{
    static const char insert[] =
        "INSERT INTO item VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15)";
    static const char update[] =
        "UPDATE item SET source = ?4, seq = ?5, deleted = ?6, top = ?7, sets = ?8, formats = ?9,"
        " aggregation = ?10, map_format = ?11, members = ?12, last_member = ?13, former_sets = ?14, withheld = ?15 WHERE id = ?1";
    sheaf_store *store = e->store;
    sheaf_item *item = &e->after;
    item->top = !item->sets.count &&
                !(e->before.seq &&
                  db_number(&store->db, "SELECT 1 FROM member WHERE child = ? AND gone IS NULL",
                            sheaf_db_int(item->id)));
    if (e->before.seq == item->seq && e->what == SHEAF_CHANGE_CONTEXT && e->before.top == item->top)
        return;
    log_change(e);
    db_run(&store->db, e->before.seq ? update : insert, sheaf_db_int(item->id),
           sheaf_db_int(item->space), sheaf_db_text(item->key), sheaf_db_int(item->source),
           sheaf_db_int(item->seq), sheaf_db_int(item->deleted), sheaf_db_int(item->top),
           ids_value(store, item->sets), ids_value(store, item->formats),
           sheaf_db_text(item->aggregation), sheaf_db_id(item->map_format),
           sheaf_db_int(item->members), sheaf_db_int(item->last_member),
           ids_value(store, item->former_sets), sheaf_db_int(item->withheld));
    sheaf_store_relist(store, &e->before, item);
}

void sheaf_store_restamp(sheaf_store *store, int64_t id)
{
    sheaf_arena_position start = sheaf_arena_here(&store->scratch);
    edit e = {.store = store};
    if (sheaf_store_item(store, id, &store->scratch, &e.before) &&
        sheaf_item_is_public(&e.before)) {
        e.after = e.before;
        sheaf_edit_note(&e, SHEAF_CHANGE_CONTEXT);
        save(&e);
    }
    sheaf_arena_rewind(&store->scratch, start);
}

void sheaf_edit_finish(edit *e)
{
    if (e->what)
        save(e);
    for (size_t i = 0; i < e->affected.count; i++)
        sheaf_store_restamp(e->store, e->affected.at[i]);
    sheaf_vec_free(&e->affected);
}

int64_t sheaf_store_restamp_all(sheaf_store *store)
{
    sheaf_item_walk walk = {.last = store->now->first_head};
    sheaf_arena arena = {0};
    int64_t count = 0;
    for (sheaf_item item; sheaf_store_next_item(store, &walk, &arena, &item);
         sheaf_arena_clear(&arena)) {
        sheaf_store_restamp(store, item.id);
        count += sheaf_item_is_public(&item);
    }
    sheaf_arena_free(&arena);
    return count;
}
