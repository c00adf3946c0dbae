/* Members lie in counted blocks, so a position is found without counting the members before it. */
#include "store/internal.h"

enum {
    READ_AHEAD = 256
};

void sheaf_store_seek_member(sheaf_store *store, sheaf_member_walk *walk, int64_t item,
                             int64_t position)
{
    walk->item = item;
    walk->ahead.count = walk->ahead_used = 0;
    walk->rank = walk->slot = INT64_MIN;
    if (position <= 1)
        return;
    int64_t skip = position - 1;
    db_row *row = db_select(
        &store->db, "SELECT size, rank, id FROM block WHERE item = ? ORDER BY rank", db_int(item));
    for (; row && skip >= db_column(row, 0); row = db_next(&store->db, row))
        skip -= db_column(row, 0);
    walk->rank = row ? db_column(row, 1) : INT64_MAX;
    if (row)
        walk->slot = db_number(
            &store->db, "SELECT slot FROM member WHERE block = ? ORDER BY slot LIMIT 1 OFFSET ?",
            db_int(db_column(row, 2)), db_int(skip));
    db_done(row);
}

/* Reads on in the walk's block. Returns false when there is no block left. */
static bool read_ahead(sheaf_store *store, sheaf_member_walk *walk)
{
    db_row *block = db_select(
        &store->db, "SELECT id, rank FROM block WHERE item = ? AND rank >= ? ORDER BY rank LIMIT 1",
        db_int(walk->item), db_int(walk->rank));
    if (!block)
        return false;
    int64_t id = db_column(block, 0);
    walk->rank = db_column(block, 1);
    db_done(block);

    sheaf_arena *arena = &walk->arena;
    sheaf_arena_clear(arena);
    walk->ahead.count = walk->ahead_used = 0;
    DB_EACH (
        row, &store->db,
        "SELECT slot, proxy, child, iri, title FROM member WHERE block = ? AND slot >= ? ORDER BY slot LIMIT ?",
        db_int(id), db_int(walk->slot), db_int(READ_AHEAD)) {
        bool is_remote = sqlite3_column_type(row, 1) == SQLITE_TEXT;
        walk->slot = db_column(row, 0) + 1;
        sheaf_vec_push(&walk->ahead,
                       (sheaf_member){.proxy = is_remote ? 0 : db_column(row, 1),
                                      .proxy_iri = is_remote ? db_column_text(row, 1, arena) : NULL,
                                      .child = db_column(row, 2),
                                      .iri = db_column_text(row, 3, arena),
                                      .title = db_column_text(row, 4, arena)});
    }
    if (walk->ahead.count < READ_AHEAD) {
        walk->rank++;
        walk->slot = INT64_MIN;
    }
    return true;
}

bool sheaf_store_next_member(sheaf_store *store, sheaf_member_walk *walk, sheaf_member *member)
{
    while (walk->ahead_used == walk->ahead.count)
        if (!read_ahead(store, walk))
            return false;
    *member = walk->ahead.at[walk->ahead_used++];
    return true;
}

void sheaf_member_walk_free(sheaf_member_walk *walk)
{
    sheaf_arena_free(&walk->arena);
    sheaf_vec_free(&walk->ahead);
}

db_value store_proxy_value(const sheaf_member *member)
{
    return member->proxy_iri ? db_text(member->proxy_iri) : db_id(member->proxy);
}

int64_t sheaf_store_member_position(sheaf_store *store, int64_t item, const sheaf_member *member)
{
    return db_number(
        &store->db,
        "SELECT (SELECT coalesce(sum(size), 0) FROM block WHERE item = ?1 AND rank < home.rank)"
        " + (SELECT count(*) FROM member WHERE block = home.id AND slot <= found.slot)"
        " FROM member AS found JOIN block AS home ON home.id = found.block"
        " WHERE found.item = ?1 AND found.proxy = ?2",
        db_int(item), store_proxy_value(member));
}

sheaf_ids sheaf_store_parents(sheaf_store *store, int64_t child, sheaf_arena *arena)
{
    return store_collect_ids(
        store,
        db_select(&store->db, "SELECT DISTINCT item FROM member WHERE child = ? ORDER BY item",
                  db_int(child)),
        arena);
}
