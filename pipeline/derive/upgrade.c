#include "pipeline/derive/upgrade.h"

#include "oai/private_notes.h"
#include "pipeline/derive/derive.h"
#include "store/file/upgrade.h"
#include "store/items/withheld.h"
#include "store/records/invalid.h"

enum {
    ITEMS_A_COMMIT = 5000
};

bool sheaf_upgrade_is_due(sheaf_store *store)
{
    return sheaf_store_upgrade_position(store) >= 0;
}

/*
 * Tell whether an item has failed, has private notes, or has an original that a mapping replaces.
 * In the last case, format 1 wrongly ran the crosswalk on the original.
 */
static bool must_derive_again(sheaf_store *store, const sheaf_item *item, sheaf_arena *arena)
{
    bool must = sheaf_store_has_failed(store, item->id);
    sheaf_stored_record record = {0};
    sheaf_buf screened = {0};
    for (size_t i = 0; i < item->formats.count && !must; i++) {
        int64_t format = item->formats.at[i];
        sheaf_record_facts facts;
        must = sheaf_store_record_at(store, item->id, format, SHEAF_STAGE_ORIGINAL, &record, arena,
                                     &facts) &&
               (sheaf_remove_private_notes(sheaf_buf_str(&record.body), &screened) ||
                sheaf_store_record_at(store, item->id, format, SHEAF_STAGE_MAPPED, NULL, arena,
                                      &facts));
    }
    sheaf_buf_free(&screened);
    sheaf_stored_record_free(&record);
    return must;
}

/* Upgrade as many items as go in one commit. Returns whether there may be more. */
static bool upgrade_some(sheaf_store *store)
{
    int64_t after = sheaf_store_upgrade_position(store);
    sheaf_arena arena = {0};
    sheaf_item item;
    for (int i = 0; after >= 0 && i < ITEMS_A_COMMIT; i++, sheaf_arena_clear(&arena)) {
        after = sheaf_store_next_stored_item(store, after, &arena, &item) ? item.id : -1;
        if (after < 0 || item.deleted)
            continue;
        sheaf_store_flag_invalid(store, &item);
        if (must_derive_again(store, &item, &arena))
            sheaf_store_derive_again(store, item.id);
    }
    sheaf_arena_free(&arena);
    sheaf_store_set_upgrade_position(store, after);
    return after >= 0;
}

sheaf_status sheaf_upgrade(sheaf_store *store, sheaf_error *error)
{
    sheaf_status status = SHEAF_OK;
    for (bool has_more = true; has_more && !status;) {
        sheaf_store_begin_write(store);
        has_more = upgrade_some(store);
        status = sheaf_store_end(store, SHEAF_OK, error);
    }
    return status;
}
