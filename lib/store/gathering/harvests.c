#include "store/gathering/harvests.h"

#include "store/internal.h"

#define OF_LIST "source = ?1 AND format = ?2 AND set_spec = ?3"
#define LIST_KEY(selection)                                                                        \
    sheaf_db_int((selection)->source), sheaf_db_text((selection)->format),                         \
        sheaf_db_text((selection)->set)
#define SELECT_LIST                                                                                \
    "SELECT source, format, set_spec, mark, last_run, last_error, set_habits, refused FROM harvest_list WHERE "

static sheaf_selection list_of(db_row *row, sheaf_arena *arena)
{
    return (sheaf_selection){sheaf_db_column(row, 0),
                             sheaf_db_column_text(row, 1, arena),
                             sheaf_db_column_text(row, 2, arena),
                             sheaf_db_column(row, 3),
                             sheaf_db_column(row, 4),
                             sheaf_db_column_text(row, 5, arena),
                             (unsigned)sheaf_db_column(row, 6),
                             sheaf_db_column(row, 7)};
}

bool sheaf_store_selection(sheaf_store *store, sheaf_selection *selection)
{
    db_row *row = db_select(&store->db, SELECT_LIST OF_LIST, LIST_KEY(selection));
    sheaf_selection found = row ? list_of(row, &store->now->arena) : (sheaf_selection){0};
    sheaf_db_done(row);
    *selection =
        (sheaf_selection){selection->source, selection->format, selection->set,   found.complete_to,
                          found.last_run,    found.last_error,  found.set_habits, found.is_refused};
    return row != NULL;
}

size_t sheaf_store_selections(sheaf_store *store, int64_t source, const sheaf_selection **known)
{
    sheaf_buf all = {0};
    DB_EACH (row, &store->db, SELECT_LIST "source = ? ORDER BY last_run DESC",
             sheaf_db_int(source)) {
        sheaf_selection selection = list_of(row, &store->now->arena);
        sheaf_buf_add(&all, SHEAF_KEY(selection));
    }
    size_t count = all.size / sizeof **known;
    *known = (void *)sheaf_arena_take(&store->now->arena, &all);
    return count;
}

void sheaf_store_save_selection(sheaf_store *store, const sheaf_selection *selection)
{
    db_run(&store->db, "REPLACE INTO harvest_list VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
           LIST_KEY(selection), sheaf_db_id(selection->complete_to),
           sheaf_db_int(selection->last_run), sheaf_db_text(selection->last_error),
           sheaf_db_int(selection->set_habits), sheaf_db_int(selection->is_refused));
}

void sheaf_store_forget_selection(sheaf_store *store, const sheaf_selection *selection)
{
    sheaf_store_drop_checkpoints(store, selection, NULL);
    db_run(&store->db, "DELETE FROM harvest_list WHERE " OF_LIST, LIST_KEY(selection));
}

static void forget_walks(sheaf_store *store, int64_t source)
{
    db_run(&store->db,
           "DELETE FROM seen WHERE checkpoint IN (SELECT id FROM checkpoint WHERE source = ?)",
           sheaf_db_int(source));
    db_run(&store->db, "DELETE FROM checkpoint WHERE source = ?", sheaf_db_int(source));
}

void sheaf_store_forget_harvests(sheaf_store *store, int64_t source)
{
    forget_walks(store, source);
    db_run(&store->db, "DELETE FROM harvest_list WHERE source = ?", sheaf_db_int(source));
    db_run(&store->db, "DELETE FROM set_aside WHERE source = ?", sheaf_db_int(source));
}

bool sheaf_store_checkpoint(sheaf_store *store, const sheaf_selection *selection,
                            const char *request, sheaf_checkpoint *checkpoint)
{
    *checkpoint = (sheaf_checkpoint){0};
    DB_EACH (
        row, &store->db,
        "SELECT id, token, began, head, live, pages, received, announced, constant_token, doubtful_end, nameless"
        " FROM checkpoint WHERE " OF_LIST " AND request = ?4",
        LIST_KEY(selection), sheaf_db_text(request))
        *checkpoint = (sheaf_checkpoint){
            sheaf_db_column(row, 0), sheaf_db_column_text(row, 1, &store->now->arena),
            sheaf_db_column(row, 2), sheaf_db_column(row, 3),
            sheaf_db_column(row, 4), sheaf_db_column(row, 5),
            sheaf_db_column(row, 6), sheaf_db_column(row, 7),
            sheaf_db_column(row, 8), sheaf_db_column(row, 9),
            sheaf_db_column(row, 10)};
    return checkpoint->id != 0;
}

void sheaf_store_save_checkpoint(sheaf_store *store, const sheaf_selection *selection,
                                 const char *request, sheaf_checkpoint *checkpoint)
{
    const sheaf_checkpoint *c = checkpoint;
    if (!c->id)
        sheaf_store_drop_checkpoints(store, selection, request);
    db_run(
        &store->db, "REPLACE INTO checkpoint VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        sheaf_db_id(c->id), LIST_KEY(selection), sheaf_db_text(request), sheaf_db_text(c->token),
        sheaf_db_id(c->began), sheaf_db_int(c->head), sheaf_db_int(c->live), sheaf_db_int(c->pages),
        sheaf_db_int(c->received), sheaf_db_int(c->announced), sheaf_db_int(c->has_constant_token),
        sheaf_db_int(c->has_doubtful_end), sheaf_db_int(c->has_nameless));
    checkpoint->id = sqlite3_last_insert_rowid(store->db.sqlite);
}

#define CHOSEN_CHECKPOINTS "FROM checkpoint WHERE " OF_LIST " AND request = coalesce(?4, request)"

void sheaf_store_drop_checkpoints(sheaf_store *store, const sheaf_selection *selection,
                                  const char *request)
{
    db_run(&store->db, "DELETE FROM seen WHERE checkpoint IN (SELECT id " CHOSEN_CHECKPOINTS ")",
           LIST_KEY(selection), sheaf_db_text(request));
    db_run(&store->db, "DELETE " CHOSEN_CHECKPOINTS, LIST_KEY(selection), sheaf_db_text(request));
}

void sheaf_store_note_seen(sheaf_store *store, int64_t checkpoint, int64_t item)
{
    db_run(&store->db, "INSERT OR IGNORE INTO seen VALUES (?, ?)", sheaf_db_int(checkpoint),
           sheaf_db_int(item));
}

bool sheaf_store_was_seen(sheaf_store *store, int64_t checkpoint, int64_t item)
{
    return db_number(&store->db, "SELECT 1 FROM seen WHERE checkpoint = ? AND item = ?",
                     sheaf_db_int(checkpoint), sheaf_db_int(item));
}

void sheaf_store_reset_harvests(sheaf_store *store, int64_t source)
{
    if (store->now->source_with_reset_harvests == source)
        return;
    store->now->source_with_reset_harvests = source;
    db_run(&store->db, "UPDATE harvest_list SET mark = NULL WHERE source = ?",
           sheaf_db_int(source));
    forget_walks(store, source);
    db_run(
        &store->db,
        "UPDATE page SET validated_url = NULL, etag = NULL, last_modified = NULL WHERE crawl IN (SELECT id FROM crawl WHERE source = ?)",
        sheaf_db_int(source));
}
