#include "store/gathering/claims.h"

#include "store/internal.h"

void sheaf_store_claim(sheaf_store *store, int64_t item, int64_t source)
{
    db_run(&store->db, "INSERT OR IGNORE INTO claim VALUES (?, ?)", sheaf_db_int(item),
           sheaf_db_int(source));
}

int64_t sheaf_store_claimant(sheaf_store *store, int64_t item)
{
    return db_number(&store->db, "SELECT source FROM claim WHERE item = ?", sheaf_db_int(item));
}

sheaf_ids sheaf_store_claims(sheaf_store *store, int64_t source, sheaf_arena *arena)
{
    return sheaf_store_collect_ids(
        store,
        db_select(&store->db, "SELECT item FROM claim WHERE source = ?", sheaf_db_int(source)),
        arena);
}

void sheaf_store_drop_claim(sheaf_store *store, int64_t item, int64_t source)
{
    db_run(&store->db,
           item ? "DELETE FROM claim WHERE item = ?1 AND source = ?2"
                : "DELETE FROM claim WHERE source = ?2",
           sheaf_db_int(item), sheaf_db_int(source));
}

bool sheaf_store_note_path(sheaf_store *store, int64_t source, const char *path, bool is_all)
{
    db_run(
        &store->db,
        "UPDATE source SET path = iif(path IS NULL OR ?3, ?2, '') WHERE id = ?1 AND path IS NOT ?2 AND (?3 OR path IS NOT '')",
        sheaf_db_int(source), sheaf_db_text(path), sheaf_db_int(is_all));
    return db_number(&store->db, "SELECT path = ?2 FROM source WHERE id = ?1", sheaf_db_int(source),
                     sheaf_db_text(path));
}
