#include "store/internal.h"

const char *sheaf_store_setting(sheaf_store *store, const char *key)
{
    transaction *now = store->now;
    if (!now->settings.count)
        DB_EACH (row, &store->db, "SELECT key, value FROM setting")
            sheaf_vec_push(&now->settings,
                           (struct setting){sheaf_db_column_text(row, 0, &now->arena),
                                            sheaf_db_column_text(row, 1, &now->arena)});
    for (size_t i = 0; i < now->settings.count; i++)
        if (sheaf_same(now->settings.at[i].key, key))
            return now->settings.at[i].value;
    return NULL;
}

bool sheaf_store_configure(sheaf_store *store, const char *key, const char *value)
{
    const char *before = sheaf_store_setting(store, key);
    if (sheaf_same(before, value))
        return false;
    if (value)
        db_run(&store->db, "REPLACE INTO setting VALUES (?, ?)", sheaf_db_text(key),
               sheaf_db_text(value));
    else
        db_run(&store->db, "DELETE FROM setting WHERE key = ?", sheaf_db_text(key));
    store->now->settings.count = 0;
    store->now->repository_id = NULL;
    int64_t seq = sheaf_store_log_hub_change(store, "setting", key, before);
    sheaf_store_cached_scope(store, SHEAF_HUB)->delta.seq = seq;
    return true;
}

const char *sheaf_store_id(sheaf_store *store)
{
    const char *id = sheaf_store_setting(store, "store-id");
    return id ? id : "";
}

const char *sheaf_store_log_id(sheaf_store *store)
{
    const char *id = sheaf_store_setting(store, "log-id");
    return id ? id : sheaf_store_id(store);
}
