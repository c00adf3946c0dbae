/* Where harvested records came from. The records of one response share a row. */
#include "store/internal.h"

static bool is_same(const sheaf_origin *a, const sheaf_origin *b)
{
    return a->base_url && sheaf_equal(a->base_url, b->base_url) &&
           sheaf_equal(a->response_date, b->response_date) && sheaf_equal(a->ns, b->ns) &&
           a->is_repaired == b->is_repaired;
}

static void remember(sheaf_store *store, int64_t id, const sheaf_origin *origin)
{
    sheaf_arena *arena = &store->now->origin.arena;
    sheaf_arena_clear(arena);
    store->now->origin.id = id;
    store->now->origin.is = (sheaf_origin){
        sheaf_arena_text(arena, origin->base_url), sheaf_arena_text(arena, origin->response_date),
        sheaf_arena_text(arena, origin->ns), origin->is_repaired};
}

int64_t sheaf_store_origin_id(sheaf_store *store, const sheaf_origin *origin)
{
    if (!origin)
        return 0;
    if (!is_same(&store->now->origin.is, origin))
        remember(store,
                 db_number(&store->db,
                           "INSERT INTO origin VALUES (NULL, ?, ?, ?, ?)"
                           " ON CONFLICT DO UPDATE SET repaired = repaired RETURNING id",
                           sheaf_db_text(origin->base_url), sheaf_db_text(origin->response_date),
                           sheaf_db_text(origin->ns), sheaf_db_int(origin->is_repaired)),
                 origin);
    return store->now->origin.id;
}

const sheaf_origin *sheaf_store_origin(sheaf_store *store, int64_t id)
{
    if (id && id != store->now->origin.id)
        DB_EACH (row, &store->db,
                 "SELECT base_url, response_date, namespace, repaired FROM origin WHERE id = ?",
                 sheaf_db_int(id))
            remember(store, id,
                     &(sheaf_origin){sheaf_db_column_string(row, 0), sheaf_db_column_string(row, 1),
                                     sheaf_db_column_string(row, 2), sheaf_db_column(row, 3)});
    if (id && id != store->now->origin.id)
        sheaf_db_fail(&store->db, "the store is damaged: a record's origin is missing");
    return id && id == store->now->origin.id ? &store->now->origin.is : NULL;
}
