#include "store/internal.h"

const char *sheaf_store_setting(sheaf_store *store, const char *key)
{
    db_row *row = db_select(&store->db, "SELECT value FROM setting WHERE key = ?", db_text(key));
    const char *value = row ? db_column_text(row, 0, &store->now.arena) : NULL;
    db_done(row);
    return value;
}

bool sheaf_store_configure(sheaf_store *store, const char *key, const char *value)
{
    const char *before = sheaf_store_setting(store, key);
    if (sheaf_same(before, value))
        return false;
    if (value)
        db_run(&store->db, "REPLACE INTO setting VALUES (?, ?)", db_text(key), db_text(value));
    else
        db_run(&store->db, "DELETE FROM setting WHERE key = ?", db_text(key));
    store->now.repository_id = NULL;
    int64_t seq = store_log(store, "setting", key, before);
    store_scope(store, SHEAF_HUB)->delta.seq = seq;
    return true;
}

const char *sheaf_store_id(sheaf_store *store)
{
    const char *id = sheaf_store_setting(store, "store-id");
    return id ? id : "";
}
