#include "index/sorted_view.h"

#include "base/fold.h"
#include "index/file.h"

#include <stdlib.h>

#define PART "views"

/* The fewest members for which a view is cached. A shorter list is sorted again for each page. */
enum {
    FEWEST_CACHED_MEMBERS = 10000
};

struct sheaf_sorted_view {
    database db;
    const sheaf_hub *hub;
    const sheaf_place *list;
    sheaf_order order;
    int64_t id;
    sheaf_fields fields;
    sheaf_buf key;
};

static const char tables[] =
    "DROP TABLE IF EXISTS view; DROP TABLE IF EXISTS view_row;"
    "CREATE TABLE view (id INTEGER PRIMARY KEY, list INTEGER, field TEXT, reversed INTEGER);"
    "CREATE TABLE view_row (view INTEGER, rank INTEGER, position INTEGER, number INTEGER, prev INTEGER, next INTEGER, key BLOB,"
    " PRIMARY KEY (view, rank)) WITHOUT ROWID";

void sheaf_index_drop_views(database *db)
{
    sheaf_db_script(db, tables);
}

/* Return a member's sort key, or SQL's NULL if it has no value. It is valid until the next call. */
static db_value key_of(sheaf_sorted_view *view, const sheaf_hub_member *member)
{
    sheaf_field field = view->order.field;
    const char *value = field == SHEAF_FIELD_CONTRIBUTOR ? member->contributor : member->iri;
    if (field != SHEAF_FIELD_CONTRIBUTOR && field != SHEAF_FIELD_IDENTIFIER) {
        sheaf_hub_member_fields(view->hub, view->list, member, &view->fields);
        value = sheaf_fields_first(&view->fields, field);
    }
    sheaf_buf_clear(&view->key);
    sheaf_fold_for_sorting(&view->key, sheaf_str_of(value ? value : ""));
    return sheaf_db_blob(sheaf_buf_str(&view->key));
}

static void insert_sorted_rows(sheaf_sorted_view *view)
{
#define UNSORTED "SELECT position, number, prev, next, key FROM unsorted"
    database *db = &view->db;
    sheaf_db_script(
        db, "CREATE TEMP TABLE unsorted (position INTEGER PRIMARY KEY, number, prev, next, key)");
    sheaf_hub_walk walk = {0};
    sheaf_hub_walk_all_positions(&walk, view->hub, view->list, 0);
    int64_t prev = 0;
    for (sheaf_hub_member member; !db->failure.message && sheaf_hub_walk_next(&walk, &member);
         prev = member.number)
        db_run(db, "INSERT INTO unsorted VALUES (?, ?, ?, ?, ?)", sheaf_db_int(member.position),
               sheaf_db_int(member.number), sheaf_db_int(prev),
               sheaf_db_int(member.is_last ? 0 : walk.coming.number), key_of(view, &member));
    sheaf_hub_walk_free(&walk);
    int64_t rank = 0;
    DB_EACH (row, db,
             view->order.is_reversed ? UNSORTED " ORDER BY key DESC, position"
                                     : UNSORTED " ORDER BY key NULLS LAST, position")
        db_run(db, "INSERT INTO view_row VALUES (?, ?, ?, ?, ?, ?, ?)", sheaf_db_int(view->id),
               sheaf_db_int(++rank), sheaf_db_int(sheaf_db_column(row, 0)),
               sheaf_db_int(sheaf_db_column(row, 1)), sheaf_db_int(sheaf_db_column(row, 2)),
               sheaf_db_int(sheaf_db_column(row, 3)), sheaf_db_blob(sheaf_db_column_bytes(row, 4)));
    sheaf_db_script(db, "DROP TABLE unsorted");
}

/*
 * Begin a transaction with the SQL in `begin`, and set `view->id` to the cached view, or to 0 if
 * there is none. Tell whether the cached views match the store's current state.
 */
static bool find_cached(sheaf_sorted_view *view, const char *begin)
{
    sheaf_store *store = view->hub->store;
    index_position position;
    sheaf_db_script(&view->db, begin);
    bool is_current = sheaf_index_read_position(&view->db, store, PART, &position) &&
                      position.seq == sheaf_store_head(store);
    view->id = !is_current
                   ? 0
                   : db_number(&view->db,
                               "SELECT id FROM view WHERE list = ? AND field = ? AND reversed = ?",
                               sheaf_db_int(view->list->item.id),
                               sheaf_db_text(sheaf_field_name(view->order.field)),
                               sheaf_db_int(view->order.is_reversed));
    return is_current;
}

static void build(sheaf_sorted_view *view)
{
    database *db = &view->db;
    sheaf_store *store = view->hub->store;
    if (!find_cached(view, "BEGIN IMMEDIATE")) {
        sheaf_db_script(db, tables);
        sheaf_index_write_position(db, store, PART, (index_position){sheaf_store_head(store), 0});
    }
    if (view->id)
        return;
    view->id = db_number(db, "INSERT INTO view VALUES (NULL, ?, ?, ?) RETURNING id",
                         sheaf_db_int(view->list->item.id),
                         sheaf_db_text(sheaf_field_name(view->order.field)),
                         sheaf_db_int(view->order.is_reversed));
    insert_sorted_rows(view);
}

/*
 * Find or build the view in the index file. Returns false if that fails: the file may be read-only
 * or busy, or may have been changed again in the meantime.
 */
static bool open_cached(sheaf_sorted_view *view)
{
    database *db = &view->db;
    sheaf_error ignored = {0};
    sheaf_index_open_file(db, view->hub->store, true, NULL);
    db->lock_timeout_ms = 0;
    find_cached(view, "BEGIN");
    if (!view->id && !sheaf_index_end_transaction(db, SHEAF_OK, &ignored)) {
        build(view);
        if (!sheaf_index_end_transaction(db, sheaf_store_check(view->hub->store, &ignored),
                                         &ignored))
            find_cached(view, "BEGIN");
    }
    bool is_ready = view->id && !ignored.message && !db->failure.message;
    sheaf_error_clear(&ignored);
    if (!is_ready)
        sheaf_db_close(db);
    return is_ready;
}

sheaf_sorted_view *sheaf_sorted_view_open(const sheaf_hub *hub, const sheaf_place *list,
                                          sheaf_order order, bool may_keep)
{
    sheaf_sorted_view *view = sheaf_alloc(sizeof *view);
    *view = (sheaf_sorted_view){.hub = hub, .list = list, .order = order};
    if (!may_keep || list->item.members < FEWEST_CACHED_MEMBERS || !open_cached(view)) {
        sheaf_index_open_temporary(&view->db);
        build(view);
    }
    return view;
}

sheaf_status sheaf_sorted_view_close(sheaf_sorted_view *view, sheaf_status status,
                                     sheaf_error *error)
{
    status = sheaf_index_end_transaction(&view->db, status, error);
    sheaf_db_close(&view->db);
    sheaf_fields_free(&view->fields);
    sheaf_buf_free(&view->key);
    free(view);
    return status;
}

bool sheaf_sorted_view_row_at(sheaf_sorted_view *view, int64_t rank, sheaf_member_place *row)
{
    db_row *found = db_select(
        &view->db, "SELECT position, number, prev, next FROM view_row WHERE view = ? AND rank = ?",
        sheaf_db_int(view->id), sheaf_db_int(rank));
    if (found)
        *row = (sheaf_member_place){sheaf_db_column(found, 0), sheaf_db_column(found, 1),
                                    sheaf_db_column(found, 2), sheaf_db_column(found, 3)};
    sheaf_db_done(found);
    return found != NULL;
}

int64_t sheaf_sorted_view_rows_before(sheaf_sorted_view *view, const sheaf_cursor *cursor)
{
    sheaf_arena arena = {0};
    sheaf_hub_member member;
    sheaf_hub_member_at(view->hub, view->list, (sheaf_member_place){.number = cursor->number},
                        &arena, &member);
    db_value key = key_of(view, &member);
    int64_t low = 0;
    for (int64_t high = view->list->item.members; low < high;) {
        int64_t middle = high - (high - low) / 2;
        if (db_number(
                &view->db,
                "SELECT CASE WHEN key IS ?3 THEN position <= ?4 WHEN key IS NULL OR ?3 IS NULL THEN ?3 IS NULL ELSE (key < ?3) <> ?5 END FROM view_row WHERE view = ?1 AND rank = ?2",
                sheaf_db_int(view->id), sheaf_db_int(middle), key, sheaf_db_int(cursor->gap.before),
                sheaf_db_int(view->order.is_reversed)))
            low = middle;
        else
            high = middle - 1;
    }
    sheaf_arena_free(&arena);
    return low;
}

bool sheaf_sorted_view_is_stored_order(sheaf_sorted_view *view)
{
    return !db_number(&view->db, "SELECT 1 FROM view_row WHERE view = ? AND rank <> position",
                      sheaf_db_int(view->id));
}
