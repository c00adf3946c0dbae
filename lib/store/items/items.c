#include "store/internal.h"

#define SELECT_ITEM "SELECT " ITEM_COLUMNS " FROM item "

void sheaf_store_read_item(db_row *row, int first, sheaf_arena *arena, sheaf_item *item)
{
    *item = (sheaf_item){
        .id = sheaf_db_column(row, first),
        .space = sheaf_db_column(row, first + 1),
        .key = sheaf_arena_copy(arena, sheaf_db_column_bytes(row, first + 2)),
        .source = sheaf_db_column(row, first + 3),
        .seq = sheaf_db_column(row, first + 4),
        .deleted = sheaf_db_column(row, first + 5),
        .top = sheaf_db_column(row, first + 6),
        .sets = sheaf_store_column_ids(row, first + 7, arena),
        .formats = sheaf_store_column_ids(row, first + 8, arena),
        .aggregation = sheaf_db_column_text(row, first + 9, arena),
        .map_format = sheaf_db_column(row, first + 10),
        .members = sheaf_db_column(row, first + 11),
        .last_member = sheaf_db_column(row, first + 12),
        .former_sets = sheaf_store_column_ids(row, first + 13, arena),
        .withheld = (sheaf_withheld)sheaf_db_column(row, first + 14),
    };
}

static bool take_item(db_row *row, sheaf_arena *arena, sheaf_item *item)
{
    if (row)
        sheaf_store_read_item(row, 0, arena, item);
    sheaf_db_done(row);
    return row != NULL;
}

bool sheaf_store_item_of_change(sheaf_store *store, int64_t seq, sheaf_arena *arena,
                                sheaf_item *item)
{
    return take_item(db_select(&store->db,
                               SELECT_ITEM "WHERE id = (SELECT item FROM change WHERE seq = ?)",
                               sheaf_db_int(seq)),
                     arena, item);
}

bool sheaf_store_item(sheaf_store *store, int64_t id, sheaf_arena *arena, sheaf_item *item)
{
    return take_item(db_select(&store->db, SELECT_ITEM "WHERE id = ?", sheaf_db_int(id)), arena,
                     item) &&
           (!store->view.is_past || sheaf_store_rewind_item(store, arena, item));
}

bool sheaf_store_item_keyed(sheaf_store *store, int64_t space, const char *key, sheaf_arena *arena,
                            sheaf_item *item)
{
    return take_item(db_select(&store->db, SELECT_ITEM "WHERE space = ? AND key = ?",
                               sheaf_db_int(space), sheaf_db_text(key)),
                     arena, item);
}

bool sheaf_store_has_aggregation_starting(sheaf_store *store, const char *prefix)
{
    /* No UTF-8 holds the byte 0xFF. */
    return db_number(&store->db,
                     "SELECT 1 FROM item WHERE aggregation >= ?1 AND aggregation < ?1 || x'FF'",
                     sheaf_db_text(prefix));
}

bool sheaf_store_item_describing(sheaf_store *store, const char *aggregation, int64_t source,
                                 sheaf_arena *arena, sheaf_item *item)
{
    return take_item(
        db_select(&store->db,
                  SELECT_ITEM
                  "WHERE aggregation = ?1 AND ?2 IN (0, source) ORDER BY " SHEAF_SQL_VISIBILITY
                  ", seq DESC LIMIT 1",
                  sheaf_db_text(aggregation), sheaf_db_int(source)),
        arena, item);
}

bool sheaf_store_sample_item(sheaf_store *store, const char *prefix, sheaf_arena *arena,
                             sheaf_item *item)
{
    /* The prefix ends in ":", and ";" is the next character in ASCII. */
    return take_item(
        db_select(
            &store->db,
            "SELECT * FROM (" SELECT_ITEM "WHERE space >= 0 AND NOT " SHEAF_SQL_IS_HIDDEN
            " LIMIT 100) UNION ALL SELECT * FROM (" SELECT_ITEM
            "WHERE space = -1 AND key > ?1 AND key < rtrim(?1, ':') || ';' AND NOT " SHEAF_SQL_IS_HIDDEN
            " LIMIT 100) ORDER BY deleted LIMIT 1",
            sheaf_db_text(prefix)),
        arena, item);
}

int64_t sheaf_store_count_copies(sheaf_store *store, const char *aggregation)
{
    return db_number(&store->db, "SELECT count(*) FROM item WHERE aggregation = ?",
                     sheaf_db_text(aggregation));
}

bool sheaf_store_next_list(sheaf_store *store, int64_t after, sheaf_arena *arena, sheaf_item *item)
{
    static const char now[] =
        "SELECT id FROM item INDEXED BY item_with_members WHERE members > 0 AND id > ?1"
        " UNION ALL SELECT item FROM list WHERE item > ?1 ORDER BY 1 LIMIT 1";
    static const char ever[] = "SELECT min(item) FROM member_edit WHERE item > ?";
    return sheaf_store_item(
        store, db_number(&store->db, store->view.is_past ? ever : now, sheaf_db_int(after)), arena,
        item);
}

sheaf_ids sheaf_store_items_known_as(sheaf_store *store, const char *iri, sheaf_arena *arena)
{
    return sheaf_store_collect_ids(
        store,
        db_select(
            &store->db,
            "SELECT id FROM item WHERE aggregation = ?1 AND NOT " SHEAF_SQL_IS_HIDDEN
            " UNION ALL SELECT item.id FROM source CROSS JOIN item"
            " ON space = iif(mirror, -1, source.id) AND key = ?1 AND source = source.id WHERE " SHEAF_SQL_IS_PUBLIC
            " AND aggregation IS NOT ?1",
            sheaf_db_text(iri)),
        arena);
}

sheaf_ids sheaf_store_changed_items(sheaf_store *store, int64_t after, int64_t last,
                                    sheaf_arena *arena)
{
    return sheaf_store_collect_ids(
        store,
        db_select(
            &store->db,
            "SELECT item FROM change CROSS JOIN item ON item.id = change.item AND item.seq = change.seq WHERE change.seq > ? AND change.seq <= ?",
            sheaf_db_int(after), sheaf_db_int(last)),
        arena);
}

bool sheaf_store_next_public_item(sheaf_store *store, int64_t after, sheaf_arena *arena,
                                  sheaf_item *item)
{
    return take_item(db_select(&store->db,
                               SELECT_ITEM "WHERE id > ? AND " SHEAF_SQL_IS_PUBLIC
                                           " ORDER BY id LIMIT 1",
                               sheaf_db_int(after)),
                     arena, item);
}

sheaf_ids sheaf_store_recent_items(sheaf_store *store, int64_t limit, sheaf_arena *arena)
{
    enum {
        MOST_CHANGES = 2000
    };
    return sheaf_store_collect_ids(
        store,
        db_select(
            &store->db,
            "SELECT item FROM change CROSS JOIN item ON item.id = change.item AND item.seq = change.seq"
            " WHERE change.seq > ? AND " SHEAF_SQL_IS_PUBLIC " ORDER BY change.seq DESC LIMIT ?",
            sheaf_db_int(store->now->head - MOST_CHANGES), sheaf_db_int(limit)),
        arena);
}

bool sheaf_store_next_own_list(sheaf_store *store, int64_t after, sheaf_arena *arena,
                               sheaf_item *item)
{
    return sheaf_store_item(
        store,
        db_number(
            &store->db,
            "SELECT item FROM list CROSS JOIN item ON id = item WHERE item > ? AND " SHEAF_SQL_IS_PUBLIC
            " ORDER BY item LIMIT 1",
            sheaf_db_int(after)),
        arena, item);
}

bool sheaf_store_item_is_in(sheaf_store *store, const sheaf_item *item, int64_t scope)
{
    for (size_t i = 0; i < item->sets.count; i++)
        for (const sheaf_set *set = sheaf_store_set(store, item->sets.at[i]); set;
             set = sheaf_store_set(store, set->parent))
            if (set->id == scope)
                return true;
    return sheaf_scope_has_every_item(scope) || scope == item->source ||
           sheaf_ids_have(item->formats, scope);
}
