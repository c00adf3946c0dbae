#include "store/rejects.h"

#include "base/date.h"
#include "store/internal.h"

#define SAME_RECORD "source = ?1 AND identifier = ?3 AND format = ?2"

void sheaf_store_clear_reject(sheaf_store *store, int64_t source, const char *format,
                              const char *identifier)
{
    db_run(&store->db, "DELETE FROM set_aside WHERE " SAME_RECORD, db_int(source), db_text(format),
           db_text(identifier));
}

void sheaf_store_set_aside(sheaf_store *store, const sheaf_reject *reject)
{
    /* Records without an identifier can be told apart only by their bytes. */
    db_run(&store->db,
           "DELETE FROM set_aside WHERE " SAME_RECORD " AND (identifier <> '' OR body IS ?4)",
           db_int(reject->source), db_text(reject->format), db_text(reject->identifier),
           db_blob(reject->body));
    sheaf_store_add_reject(store, reject);
}

void sheaf_store_clear_rejects_from(sheaf_store *store, int64_t source, const char *path)
{
    db_run(
        &store->db,
        "DELETE FROM set_aside WHERE source = ?1 AND format = '' AND substr(place || ':', 1, length(?2) + 1) IN (?2 || ':', ?2 || '/')",
        db_int(source), db_text(path));
}

void sheaf_store_add_reject(sheaf_store *store, const sheaf_reject *reject)
{
    db_run(&store->db, "INSERT INTO set_aside VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)",
           db_int(reject->source), db_text(reject->format), db_text(reject->identifier),
           db_text(reject->place), db_int(sheaf_date_now()), db_text(reject->reason),
           db_blob(reject->body));
}

int64_t sheaf_store_count_rejects(sheaf_store *store, int64_t source)
{
    return db_number(&store->db, "SELECT count(*) FROM set_aside WHERE source = ?", db_int(source));
}

bool sheaf_store_next_reject(sheaf_store *store, int64_t after, sheaf_arena *arena,
                             sheaf_reject *reject)
{
    db_row *row = db_select(
        &store->db,
        "SELECT id, source, time, format, identifier, place, reason, body FROM set_aside WHERE id > ? ORDER BY id LIMIT 1",
        db_int(after));
    if (!row)
        return false;
    sheaf_str body = db_column_bytes(row, 7);
    *reject = (sheaf_reject){db_column(row, 0),
                             db_column(row, 1),
                             db_column(row, 2),
                             db_column_text(row, 3, arena),
                             db_column_text(row, 4, arena),
                             db_column_text(row, 5, arena),
                             db_column_text(row, 6, arena),
                             {sheaf_arena_copy(arena, body), body.size}};
    db_done(row);
    return true;
}
