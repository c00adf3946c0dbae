/*
 * The index from members to lists. A single index by hash would put each new member at a random
 * place. So the index has a separate run for each 2^20 member numbers. A long addition is sorted
 * and written a run at a time, and a search looks once in each run. An entry stays when its member
 * goes.
 */
#include "store/members/holdings.h"

#include "store/internal.h"

void sheaf_store_holdings(sheaf_store *store, int64_t list, const sheaf_member *what,
                          sheaf_holdings *holdings)
{
    int64_t runs = db_number(&store->db, "SELECT max(run) + 1 FROM holding");
    for (int64_t run = 0; run < runs; run++)
        DB_EACH (
            row, &store->db,
            "SELECT member.item, number, contributor FROM holding CROSS JOIN member USING (item, number) CROSS JOIN block ON block.id = member.block"
            " WHERE run = ? AND hash = ? AND holding.item BETWEEN ? AND ? AND (iri = ? OR coalesce(child, link) = ?)",
            sheaf_db_int(run), sheaf_db_int(sheaf_store_hash_of(what)), sheaf_db_int(list),
            sheaf_db_int(list ? list : INT64_MAX), sheaf_db_text(what->iri),
            sheaf_db_id(sheaf_member_item(what)))
            sheaf_vec_push(&holdings->found,
                           (sheaf_holding){sheaf_db_column(row, 0), sheaf_db_column(row, 1),
                                           sheaf_db_column_text(row, 2, &holdings->arena)});
}

void sheaf_store_holdings_of_item(sheaf_store *store, int64_t list, const sheaf_item *item,
                                  sheaf_holdings *holdings)
{
    sheaf_store_holdings(store, list, &(sheaf_member){.link = item->id}, holdings);
    if (item->aggregation)
        sheaf_store_holdings(store, list, &(sheaf_member){.iri = item->aggregation}, holdings);
    if (item->space != SHEAF_SPACE_OWN && !sheaf_same(item->key, item->aggregation))
        sheaf_store_holdings(store, list, &(sheaf_member){.iri = item->key}, holdings);
}

void sheaf_holdings_clear(sheaf_holdings *holdings)
{
    holdings->found.count = 0;
    sheaf_arena_clear(&holdings->arena);
}

void sheaf_holdings_free(sheaf_holdings *holdings)
{
    sheaf_vec_free(&holdings->found);
    sheaf_arena_free(&holdings->arena);
}

sheaf_ids sheaf_store_holders(sheaf_store *store, int64_t item, sheaf_arena *arena)
{
    sheaf_holdings holdings = {0};
    sheaf_store_holdings(store, 0, &(sheaf_member){.link = item}, &holdings);
    size_t count = holdings.found.count;
    int64_t *ids = sheaf_arena_alloc(arena, count * sizeof *ids);
    for (size_t i = 0; i < count; i++)
        ids[i] = holdings.found.at[i].list;
    sheaf_holdings_free(&holdings);
    return (sheaf_ids){ids, count};
}

bool sheaf_store_has_contributors(sheaf_store *store)
{
    return db_number(&store->db, "SELECT 1 FROM member_edit WHERE credited");
}

bool sheaf_store_list(sheaf_store *store, int64_t item, sheaf_list *list)
{
    db_row *row =
        store->view.is_past
            ? sheaf_store_list_then(store, item)
            : db_select(&store->db, "SELECT origin FROM list WHERE item = ?", sheaf_db_int(item));
    if (row && list)
        list->origin = sheaf_db_column(row, 0);
    sheaf_db_done(row);
    return row != NULL;
}

int64_t sheaf_store_origin_of_members(sheaf_store *store, const sheaf_item *item)
{
    return item->space != SHEAF_SPACE_OWN
               ? item->source
               : db_number(&store->db, "SELECT origin FROM list WHERE item = ?",
                           sheaf_db_int(item->id));
}
