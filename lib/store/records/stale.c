#include "store/records/stale.h"

#include "store/internal.h"

void sheaf_store_make_stale(sheaf_store *store, sheaf_ids items)
{
    for (size_t i = 0; i < items.count; i++)
        db_run(&store->db, "INSERT OR IGNORE INTO stale_item VALUES (?)",
               sheaf_db_int(items.at[i]));
}

sheaf_ids sheaf_store_take_stale(sheaf_store *store, int64_t limit, sheaf_arena *arena)
{
    sheaf_ids items = sheaf_store_collect_ids(
        store,
        db_select(&store->db, "SELECT item FROM stale_item ORDER BY item LIMIT ?",
                  sheaf_db_int(limit)),
        arena);
    if (items.count)
        db_run(&store->db, "DELETE FROM stale_item WHERE item <= ?",
               sheaf_db_int(items.at[items.count - 1]));
    return items;
}

int64_t sheaf_store_count_stale(sheaf_store *store)
{
    return db_number(&store->db, "SELECT count(*) FROM stale_item");
}
