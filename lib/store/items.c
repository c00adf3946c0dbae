#include "store/internal.h"

#define SELECT_ITEM                                                                                \
    "SELECT id, space, key, source, seq, deleted, top, sets, formats, aggregation, map_format, members, last_proxy, former_sets FROM item "

/* Reads a JSON array of numbers. */
static sheaf_ids column_ids(db_row *row, int column, sheaf_arena *arena)
{
    sheaf_str text = db_column_bytes(row, column);
    int64_t *ids = sheaf_arena_alloc(arena, text.size / 2 * sizeof *ids);
    size_t count = 0;
    sheaf_str rest = text.size > 2 ? (sheaf_str){text.at + 1, text.size - 2} : (sheaf_str){0};
    for (sheaf_str digits; sheaf_str_split(&rest, ",", &digits);)
        count += sheaf_str_number(digits, &ids[count]);
    return (sheaf_ids){ids, count};
}

static bool take_item(db_row *row, sheaf_arena *arena, sheaf_item *item)
{
    if (!row)
        return false;
    *item = (sheaf_item){
        .id = db_column(row, 0),
        .space = db_column(row, 1),
        .key = sheaf_arena_copy(arena, db_column_bytes(row, 2)),
        .source = db_column(row, 3),
        .seq = db_column(row, 4),
        .deleted = db_column(row, 5),
        .top = db_column(row, 6),
        .sets = column_ids(row, 7, arena),
        .formats = column_ids(row, 8, arena),
        .aggregation = db_column_text(row, 9, arena),
        .map_format = db_column(row, 10),
        .members = db_column(row, 11),
        .last_proxy = db_column(row, 12),
        .former_sets = column_ids(row, 13, arena),
    };
    db_done(row);
    return true;
}

bool sheaf_store_item(sheaf_store *store, int64_t id, sheaf_arena *arena, sheaf_item *item)
{
    return take_item(db_select(&store->db, SELECT_ITEM "WHERE id = ?", db_int(id)), arena, item);
}

bool sheaf_store_item_keyed(sheaf_store *store, int64_t space, const char *key, sheaf_arena *arena,
                            sheaf_item *item)
{
    return take_item(db_select(&store->db, SELECT_ITEM "WHERE space = ? AND key = ?", db_int(space),
                               db_text(key)),
                     arena, item);
}

bool sheaf_store_item_describing(sheaf_store *store, const char *aggregation, int64_t source,
                                 sheaf_arena *arena, sheaf_item *item)
{
    return take_item(
        db_select(&store->db,
                  SELECT_ITEM
                  "WHERE aggregation = ?1 AND ?2 IN (0, source) ORDER BY seq DESC LIMIT 1",
                  db_text(aggregation), db_int(source)),
        arena, item);
}

bool sheaf_store_sample_item(sheaf_store *store, const char *prefix, sheaf_arena *arena,
                             sheaf_item *item)
{
    /* The prefix ends in ":", which ";" follows. */
    return take_item(
        db_select(
            &store->db,
            "SELECT * FROM (" SELECT_ITEM
            "WHERE space >= 0 LIMIT 100) UNION ALL SELECT * FROM (" SELECT_ITEM
            "WHERE space = -1 AND key > ?1 AND key < rtrim(?1, ':') || ';' LIMIT 100) ORDER BY deleted LIMIT 1",
            db_text(prefix)),
        arena, item);
}

int64_t sheaf_store_count_copies(sheaf_store *store, const char *aggregation)
{
    return db_number(&store->db, "SELECT count(*) FROM item WHERE aggregation = ?",
                     db_text(aggregation));
}

bool sheaf_store_next_list(sheaf_store *store, int64_t after, sheaf_arena *arena, sheaf_item *item)
{
    return take_item(
        db_select(&store->db,
                  SELECT_ITEM
                  "INDEXED BY item_with_members WHERE members > 0 AND id > ? ORDER BY id LIMIT 1",
                  db_int(after)),
        arena, item);
}

bool sheaf_store_next_live_item(sheaf_store *store, int64_t after, sheaf_arena *arena,
                                sheaf_item *item)
{
    return take_item(db_select(&store->db,
                               SELECT_ITEM "WHERE id > ? AND NOT deleted ORDER BY id LIMIT 1",
                               db_int(after)),
                     arena, item);
}
