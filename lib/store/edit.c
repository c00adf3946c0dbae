/* Taking an item from one state to the next: its row, its listings and its entry in the log. */
#include "store/internal.h"

int64_t edit_note(edit *e, int what)
{
    /* Nobody sees the states within a transaction, so an item has one change in each. */
    if (e->after.seq <= e->store->now.first_head)
        e->after.seq = ++e->store->now.head;
    e->what |= what;
    return e->after.seq;
}

static db_value ids_value(sheaf_store *store, sheaf_ids ids)
{
    if (!ids.count)
        return db_text("[]");
    return db_text(sheaf_arena_text(&store->scratch, store_ids_json(&store->unpacked, ids)));
}

static void log_change(const edit *e)
{
    database *db = &e->store->db;
    if (!e->before.seq) {
        db_run(db, "INSERT INTO change (seq, item, what) VALUES (?, ?, ?)", db_int(e->after.seq),
               db_int(e->after.id), db_int(e->what));
        return;
    }
    bool keeps_state =
        e->what != SHEAF_CHANGE_CONTEXT && e->after.id <= e->store->now.first_top_item;
    db_run(
        db,
        "INSERT INTO change SELECT ?1, id, ?2, seq, iif(?3, json_object('source', source, 'sets', json(sets),"
        "  'formats', json(formats), 'aggregation', aggregation, 'map_format', map_format,"
        " 'deleted', deleted, 'members', members, 'last_member', last_member, 'list', (SELECT coalesce(origin, 0) FROM list WHERE item = ?4)), NULL)"
        " FROM item WHERE id = ?4"
        " ON CONFLICT DO UPDATE SET what = what | ?2, before = coalesce(before, excluded.before)",
        db_int(e->after.seq), db_int(e->what), db_int(keeps_state), db_int(e->after.id));
}

static void save(edit *e)
{
    static const char insert[] =
        "INSERT INTO item VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14)";
    static const char update[] =
        "UPDATE item SET source = ?4, seq = ?5, deleted = ?6, top = ?7, sets = ?8, formats = ?9,"
        " aggregation = ?10, map_format = ?11, members = ?12, last_member = ?13, former_sets = ?14 WHERE id = ?1";
    sheaf_store *store = e->store;
    sheaf_item *item = &e->after;
    item->top = !item->sets.count &&
                !(e->before.seq &&
                  db_number(&store->db, "SELECT 1 FROM member WHERE child = ? AND gone IS NULL",
                            db_int(item->id)));
    if (e->before.seq == item->seq && e->what == SHEAF_CHANGE_CONTEXT && e->before.top == item->top)
        return;
    log_change(e);
    db_run(&store->db, e->before.seq ? update : insert, db_int(item->id), db_int(item->space),
           db_text(item->key), db_int(item->source), db_int(item->seq), db_int(item->deleted),
           db_int(item->top), ids_value(store, item->sets), ids_value(store, item->formats),
           db_text(item->aggregation), db_id(item->map_format), db_int(item->members),
           db_int(item->last_member), ids_value(store, item->former_sets));
    store_relist(store, &e->before, item);
}

/* Gives a live item a new datestamp, because something outside it has changed its map. */
static void restamp(sheaf_store *store, int64_t id)
{
    sheaf_arena_mark mark = sheaf_arena_here(&store->scratch);
    edit e = {.store = store};
    if (sheaf_store_item(store, id, &store->scratch, &e.before) && !e.before.deleted) {
        e.after = e.before;
        edit_note(&e, SHEAF_CHANGE_CONTEXT);
        save(&e);
    }
    sheaf_arena_rewind(&store->scratch, mark);
}

void edit_finish(edit *e)
{
    if (e->what)
        save(e);
    for (size_t i = 0; i < e->affected.count; i++)
        restamp(e->store, e->affected.at[i]);
    sheaf_vec_free(&e->affected);
}

int64_t sheaf_store_restamp_all(sheaf_store *store)
{
    sheaf_item_walk walk = {.last = store->now.first_head};
    sheaf_arena arena = {0};
    int64_t count = 0;
    for (sheaf_item item; sheaf_store_next_item(store, &walk, &arena, &item);
         sheaf_arena_clear(&arena)) {
        restamp(store, item.id);
        count += !item.deleted;
    }
    sheaf_arena_free(&arena);
    return count;
}
