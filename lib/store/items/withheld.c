#include "store/items/withheld.h"

#include "store/internal.h"

/* The index item_withheld has these, and the deleted items that were never public. */
#define IS_WITHHELD "withheld AND NOT deleted"

bool sheaf_store_withholds_any(sheaf_store *store)
{
    transaction *now = store->now;
    if (!now->withholds)
        now->withholds = db_number(&store->db, "SELECT 1 FROM item WHERE withheld") ? 1 : -1;
    return now->withholds > 0 || store->view.is_past;
}

sheaf_withheld_counts sheaf_store_count_withheld(sheaf_store *store, int64_t source)
{
    sheaf_withheld_counts counts = {0};
    DB_EACH (row, &store->db,
             "SELECT count(*), sum(withheld = ?2) FROM item WHERE " IS_WITHHELD
             " AND source BETWEEN ?1 AND iif(?1, ?1, 1 << 62)",
             sheaf_db_int(source), sheaf_db_int(SHEAF_ONCE_PUBLIC))
        counts = (sheaf_withheld_counts){sheaf_db_column(row, 0), sheaf_db_column(row, 1)};
    return counts;
}

int64_t sheaf_store_count_lately_withheld_of(sheaf_store *store, int64_t source)
{
    sheaf_numbers *ids = &store->connection->lately_withheld;
    size_t distinct = sheaf_ids_sort_unique(ids->at, ids->count);
    int64_t count = 0;
    ids->count = 0;
    for (size_t i = 0; i < distinct; i++) {
        int64_t its_source =
            db_number(&store->db, "SELECT source FROM item WHERE id = ? AND " IS_WITHHELD,
                      sheaf_db_int(ids->at[i]));
        if (its_source && source && its_source != source)
            ids->at[ids->count++] = ids->at[i];
        else
            count += its_source != 0;
    }
    return count;
}

int64_t sheaf_store_count_lately_withheld(sheaf_store *store)
{
    return sheaf_store_count_lately_withheld_of(store, 0);
}

bool sheaf_store_has_failed(sheaf_store *store, int64_t item)
{
    return db_number(&store->db,
                     "SELECT 1 FROM flaw WHERE item = ? AND step <> '" SHEAF_STEP_CROSSWALK "'",
                     sheaf_db_int(item));
}

/*
 * Have the item's lists, parents and children restamped. Their maps name it only while it is
 * public.
 */
static void affect_relatives(edit *e)
{
    sheaf_edit_affect_holders(e);

    DB_EACH (row, &e->store->db,
             "SELECT child FROM member WHERE item = ? AND child NOT NULL AND gone IS NULL",
             sheaf_db_int(e->after.id))
        sheaf_vec_push(&e->affected, sheaf_db_column(row, 0));
}

void sheaf_edit_withhold_if_failed(edit *e)
{
    sheaf_store *store = e->store;
    sheaf_item *item = &e->after;
    bool has_failed = sheaf_store_has_failed(store, item->id);
    if (has_failed)
        sheaf_vec_push(&store->connection->lately_withheld, item->id);
    if (has_failed == (item->withheld != SHEAF_NOT_WITHHELD))
        return;
    item->withheld = !has_failed                             ? SHEAF_NOT_WITHHELD
                     : item->id > store->now->first_top_item ? SHEAF_NEVER_PUBLIC
                                                             : SHEAF_ONCE_PUBLIC;
    store->now->withholds = 0;
    sheaf_edit_note(e, SHEAF_CHANGE_WITHHELD);
    affect_relatives(e);
}
