#include "store/gathering/set_aside.h"

#include "base/date.h"
#include "store/internal.h"

#define SAME_RECORD "source = ?1 AND identifier = ?3 AND format = ?2"

void sheaf_store_clear_set_aside(sheaf_store *store, int64_t source, const char *format,
                                 const char *identifier)
{
    db_run(&store->db, "DELETE FROM set_aside WHERE " SAME_RECORD, sheaf_db_int(source),
           sheaf_db_text(format), sheaf_db_text(identifier));
}

void sheaf_store_set_aside(sheaf_store *store, const sheaf_set_aside_record *record)
{
    /* Records without an identifier can be told apart only by their bytes. */
    db_run(&store->db,
           "DELETE FROM set_aside WHERE " SAME_RECORD " AND (identifier <> '' OR body IS ?4)",
           sheaf_db_int(record->source), sheaf_db_text(record->format),
           sheaf_db_text(record->identifier), sheaf_db_blob(record->body));
    sheaf_store_add_set_aside(store, record);
}

void sheaf_store_clear_set_aside_from(sheaf_store *store, int64_t source, const char *path)
{
    db_run(
        &store->db,
        "DELETE FROM set_aside WHERE source = ?1 AND format = '' AND substr(place || ':', 1, length(?2) + 1) IN (?2 || ':', ?2 || '/')",
        sheaf_db_int(source), sheaf_db_text(path));
}

void sheaf_store_add_set_aside(sheaf_store *store, const sheaf_set_aside_record *record)
{
    db_run(&store->db, "INSERT INTO set_aside VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)",
           sheaf_db_int(record->source), sheaf_db_text(record->format),
           sheaf_db_text(record->identifier), sheaf_db_text(record->place),
           sheaf_db_int(sheaf_date_now()), sheaf_db_text(record->reason),
           sheaf_db_blob(record->body));
}

int64_t sheaf_store_count_set_aside(sheaf_store *store, int64_t source)
{
    return db_number(&store->db, "SELECT count(*) FROM set_aside WHERE source = ?",
                     sheaf_db_int(source));
}

bool sheaf_store_next_set_aside(sheaf_store *store, int64_t after, sheaf_arena *arena,
                                sheaf_set_aside_record *record)
{
    db_row *row = db_select(
        &store->db,
        "SELECT id, source, time, format, identifier, place, reason, body FROM set_aside WHERE id > ? ORDER BY id LIMIT 1",
        sheaf_db_int(after));
    if (!row)
        return false;
    sheaf_str body = sheaf_db_column_bytes(row, 7);
    *record = (sheaf_set_aside_record){sheaf_db_column(row, 0),
                                       sheaf_db_column(row, 1),
                                       sheaf_db_column(row, 2),
                                       sheaf_db_column_text(row, 3, arena),
                                       sheaf_db_column_text(row, 4, arena),
                                       sheaf_db_column_text(row, 5, arena),
                                       sheaf_db_column_text(row, 6, arena),
                                       {sheaf_arena_copy(arena, body), body.size}};
    sheaf_db_done(row);
    return true;
}
