#include "store/file/upgrade.h"

#include "store/internal.h"

#define POSITION "upgrade-after"

int64_t sheaf_store_upgrade_position(sheaf_store *store)
{
    const char *text = sheaf_store_setting(store, POSITION);
    int64_t position;
    return text && sheaf_str_number(sheaf_str_of(text), &position) ? position : -1;
}

/* This is not logged, since it is no change that anyone could want to revert. */
void sheaf_store_set_upgrade_position(sheaf_store *store, int64_t position)
{
    db_run(&store->db, "DELETE FROM setting WHERE key = '" POSITION "'");
    if (position >= 0)
        db_run(&store->db, "INSERT INTO setting VALUES ('" POSITION "', ?)",
               sheaf_db_int(position));
    store->now->settings.count = 0;
}

bool sheaf_store_next_stored_item(sheaf_store *store, int64_t after, sheaf_arena *arena,
                                  sheaf_item *item)
{
    return sheaf_store_item(
        store, db_number(&store->db, "SELECT min(id) FROM item WHERE id > ?", sheaf_db_int(after)),
        arena, item);
}
