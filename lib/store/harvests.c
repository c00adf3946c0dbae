#include "store/harvests.h"

#include "store/internal.h"

#define OF_LIST "source = ?1 AND format = ?2 AND set_spec = ?3"
#define LIST_KEY(list) db_int((list)->source), db_text((list)->format), db_text((list)->set)
#define SELECT_LIST                                                                                \
    "SELECT source, format, set_spec, mark, last_run, last_error, set_habits, refused FROM harvest_list WHERE "

static sheaf_harvest_list list_of(db_row *row, sheaf_arena *arena)
{
    return (sheaf_harvest_list){db_column(row, 0),
                                db_column_text(row, 1, arena),
                                db_column_text(row, 2, arena),
                                db_column(row, 3),
                                db_column(row, 4),
                                db_column_text(row, 5, arena),
                                (unsigned)db_column(row, 6),
                                db_column(row, 7)};
}

bool sheaf_store_harvest_list(sheaf_store *store, sheaf_harvest_list *list)
{
    db_row *row = db_select(&store->db, SELECT_LIST OF_LIST, LIST_KEY(list));
    sheaf_harvest_list found = row ? list_of(row, &store->now.arena) : (sheaf_harvest_list){0};
    db_done(row);
    *list =
        (sheaf_harvest_list){list->source,   list->format,     list->set,        found.mark,
                             found.last_run, found.last_error, found.set_habits, found.is_refused};
    return row != NULL;
}

size_t sheaf_store_harvest_lists(sheaf_store *store, int64_t source,
                                 const sheaf_harvest_list **known)
{
    sheaf_buf all = {0};
    DB_EACH (row, &store->db, SELECT_LIST "source = ? ORDER BY last_run DESC", db_int(source)) {
        sheaf_harvest_list list = list_of(row, &store->now.arena);
        sheaf_buf_add(&all, SHEAF_KEY(list));
    }
    size_t count = all.size / sizeof **known;
    *known = (void *)sheaf_arena_take(&store->now.arena, &all);
    return count;
}

void sheaf_store_save_harvest_list(sheaf_store *store, const sheaf_harvest_list *list)
{
    db_run(&store->db, "REPLACE INTO harvest_list VALUES (?, ?, ?, ?, ?, ?, ?, ?)", LIST_KEY(list),
           db_id(list->mark), db_int(list->last_run), db_text(list->last_error),
           db_int(list->set_habits), db_int(list->is_refused));
}

void sheaf_store_forget_harvest_list(sheaf_store *store, const sheaf_harvest_list *list)
{
    sheaf_store_drop_checkpoints(store, list, NULL);
    db_run(&store->db, "DELETE FROM harvest_list WHERE " OF_LIST, LIST_KEY(list));
}

static void forget_walks(sheaf_store *store, int64_t source)
{
    db_run(&store->db,
           "DELETE FROM seen WHERE checkpoint IN (SELECT id FROM checkpoint WHERE source = ?)",
           db_int(source));
    db_run(&store->db, "DELETE FROM checkpoint WHERE source = ?", db_int(source));
}

void sheaf_store_forget_harvests(sheaf_store *store, int64_t source)
{
    forget_walks(store, source);
    db_run(&store->db, "DELETE FROM harvest_list WHERE source = ?", db_int(source));
    db_run(&store->db, "DELETE FROM set_aside WHERE source = ?", db_int(source));
}

bool sheaf_store_checkpoint(sheaf_store *store, const sheaf_harvest_list *list, const char *request,
                            sheaf_checkpoint *checkpoint)
{
    *checkpoint = (sheaf_checkpoint){0};
    DB_EACH (
        row, &store->db,
        "SELECT id, token, began, head, live, pages, received, announced, constant_token, doubtful_end, nameless"
        " FROM checkpoint WHERE " OF_LIST " AND request = ?4",
        LIST_KEY(list), db_text(request))
        *checkpoint =
            (sheaf_checkpoint){db_column(row, 0), db_column_text(row, 1, &store->now.arena),
                               db_column(row, 2), db_column(row, 3),
                               db_column(row, 4), db_column(row, 5),
                               db_column(row, 6), db_column(row, 7),
                               db_column(row, 8), db_column(row, 9),
                               db_column(row, 10)};
    return checkpoint->id != 0;
}

void sheaf_store_save_checkpoint(sheaf_store *store, const sheaf_harvest_list *list,
                                 const char *request, sheaf_checkpoint *checkpoint)
{
    const sheaf_checkpoint *c = checkpoint;
    if (!c->id)
        sheaf_store_drop_checkpoints(store, list, request);
    db_run(&store->db,
           "REPLACE INTO checkpoint VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
           db_id(c->id), LIST_KEY(list), db_text(request), db_text(c->token), db_id(c->began),
           db_int(c->head), db_int(c->live), db_int(c->pages), db_int(c->received),
           db_int(c->announced), db_int(c->has_constant_token), db_int(c->has_doubtful_end),
           db_int(c->has_nameless));
    checkpoint->id = sqlite3_last_insert_rowid(store->db.sqlite);
}

#define CHOSEN_CHECKPOINTS "FROM checkpoint WHERE " OF_LIST " AND request = coalesce(?4, request)"

void sheaf_store_drop_checkpoints(sheaf_store *store, const sheaf_harvest_list *list,
                                  const char *request)
{
    db_run(&store->db, "DELETE FROM seen WHERE checkpoint IN (SELECT id " CHOSEN_CHECKPOINTS ")",
           LIST_KEY(list), db_text(request));
    db_run(&store->db, "DELETE " CHOSEN_CHECKPOINTS, LIST_KEY(list), db_text(request));
}

void sheaf_store_note_seen(sheaf_store *store, int64_t checkpoint, int64_t item)
{
    db_run(&store->db, "INSERT OR IGNORE INTO seen VALUES (?, ?)", db_int(checkpoint),
           db_int(item));
}

bool sheaf_store_was_seen(sheaf_store *store, int64_t checkpoint, int64_t item)
{
    return db_number(&store->db, "SELECT 1 FROM seen WHERE checkpoint = ? AND item = ?",
                     db_int(checkpoint), db_int(item));
}

void store_forget_marks(sheaf_store *store, int64_t source)
{
    if (store->now.source_without_marks == source)
        return;
    store->now.source_without_marks = source;
    db_run(&store->db, "UPDATE harvest_list SET mark = NULL WHERE source = ?", db_int(source));
    forget_walks(store, source);
    db_run(
        &store->db,
        "UPDATE page SET validated_url = NULL, etag = NULL, last_modified = NULL WHERE crawl IN (SELECT id FROM crawl WHERE source = ?)",
        db_int(source));
}
