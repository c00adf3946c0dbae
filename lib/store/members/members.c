#include "store/internal.h"
#include "store/members/blocks.h"

enum {
    READ_AHEAD = 128
};

sheaf_member sheaf_store_read_member(db_row *row, sheaf_arena *arena)
{
    return (sheaf_member){.number = sheaf_db_column(row, 0),
                          .child = sheaf_db_column(row, 1),
                          .link = sheaf_db_column(row, 2),
                          .iri = sheaf_db_column_text(row, 3, arena),
                          .proxy_iri = sheaf_db_column_text(row, 4, arena),
                          .title = sheaf_db_column_text(row, 5, arena),
                          .contributor = sheaf_db_column_text(row, 6, arena)};
}

void sheaf_store_seek_member(sheaf_store *store, sheaf_member_walk *walk, int64_t item,
                             int64_t position)
{
    block b = {.item = item, .rank = INT64_MIN, .numbers = walk->numbers};
    b.numbers.count = 0;
    walk->is_of_past = store->view.is_past && sheaf_store_members_then(store, item);
    if (walk->is_of_past)
        b.rank = sheaf_max(position, 1) - 1;
    int64_t before =
        position > 1 && !walk->is_of_past ? sheaf_block_read_at(store, &b, position) : -1;
    walk->item = item;
    walk->rank = b.rank;
    walk->numbers = b.numbers;
    walk->numbers_used = before < 0 ? 0 : (size_t)(position - 1 - before);
    walk->ahead.count = walk->ahead_used = 0;
}

/* Take the next members in a view of the past. The walk's rank then counts the members taken. */
static bool next_of_past(sheaf_store *store, sheaf_member_walk *walk)
{
    const sheaf_numbers *all = sheaf_store_members_then(store, walk->item);
    walk->numbers.count = walk->numbers_used = 0;
    while (all && (size_t)walk->rank < all->count && walk->numbers.count < READ_AHEAD)
        sheaf_vec_push(&walk->numbers, all->at[walk->rank++]);
    return walk->numbers.count > 0;
}

static bool next_block(sheaf_store *store, sheaf_member_walk *walk)
{
    if (walk->is_of_past)
        return next_of_past(store, walk);
    block b = {.item = walk->item, .rank = walk->rank, .numbers = walk->numbers};
    if (!sheaf_block_read_next(store, &b))
        return false;
    walk->rank = b.rank;
    walk->numbers = b.numbers;
    walk->numbers_used = 0;
    return true;
}

static bool read_ahead(sheaf_store *store, sheaf_member_walk *walk)
{
    while (walk->numbers_used >= walk->numbers.count)
        if (!next_block(store, walk))
            return false;
    size_t left = walk->numbers.count - walk->numbers_used;
    sheaf_ids wanted = {walk->numbers.at + walk->numbers_used,
                        left < READ_AHEAD ? left : READ_AHEAD};
    sheaf_buf json = {0};
    sheaf_arena_clear(&walk->arena);
    walk->ahead.count = walk->ahead_used = 0;
    walk->numbers_used += wanted.count;
    DB_EACH (row, &store->db,
             "SELECT " MEMBER_COLUMNS
             " FROM json_each(?) CROSS JOIN member ON item = ? AND number = value",
             sheaf_db_text(sheaf_store_ids_json(&json, wanted)), sheaf_db_int(walk->item))
        sheaf_vec_push(&walk->ahead, sheaf_store_read_member(row, &walk->arena));
    sheaf_buf_free(&json);
    if (walk->ahead.count != wanted.count)
        sheaf_db_fail(&store->db, "the store is damaged: a member is missing");
    return walk->ahead.count > 0;
}

bool sheaf_store_next_member(sheaf_store *store, sheaf_member_walk *walk, sheaf_member *member)
{
    if (walk->ahead_used == walk->ahead.count && !read_ahead(store, walk))
        return false;
    *member = walk->ahead.at[walk->ahead_used++];
    return true;
}

void sheaf_member_walk_free(sheaf_member_walk *walk)
{
    sheaf_arena_free(&walk->arena);
    sheaf_vec_free(&walk->numbers);
    sheaf_vec_free(&walk->ahead);
}

bool sheaf_store_member(sheaf_store *store, int64_t item, int64_t number, sheaf_arena *arena,
                        sheaf_member *member)
{
    db_row *row =
        db_select(&store->db, "SELECT " MEMBER_COLUMNS " FROM member WHERE item = ? AND number = ?",
                  sheaf_db_int(item), sheaf_db_int(number));
    if (row)
        *member = sheaf_store_read_member(row, arena);
    sheaf_db_done(row);
    return row != NULL;
}

int64_t sheaf_store_proxy_number(sheaf_store *store, int64_t item, const char *proxy_iri)
{
    return db_number(
        &store->db,
        "SELECT number FROM member INDEXED BY member_by_proxy WHERE item = ? AND proxy = ? ORDER BY gone NOT NULL, number DESC LIMIT 1",
        sheaf_db_int(item), sheaf_db_text(proxy_iri));
}

void sheaf_store_member_positions(sheaf_store *store, int64_t item, sheaf_numbers *numbers)
{
    sheaf_table wanted = {0};
    sheaf_table homes = {0};
    for (size_t i = 0; i < numbers->count; i++) {
        int64_t home =
            db_number(&store->db, "SELECT block FROM member WHERE item = ? AND number = ?",
                      sheaf_db_int(item), sheaf_db_int(numbers->at[i]));
        sheaf_table_add(&wanted, SHEAF_KEY(numbers->at[i]), NULL);
        sheaf_table_add(&homes, SHEAF_KEY(home), NULL);
    }
    numbers->count = 0;
    block b = {.item = item};
    int64_t before = 0;
    db_row *row =
        db_select(&store->db, "SELECT id, size, rank FROM block WHERE item = ? ORDER BY rank",
                  sheaf_db_int(item));
    for (; row && numbers->count < sheaf_table_count(&wanted);
         row = sheaf_db_next(&store->db, row)) {
        int64_t id = sheaf_db_column(row, 0);
        b.rank = sheaf_db_column(row, 2) - 1;
        if (sheaf_table_find(&homes, SHEAF_KEY(id)) && sheaf_block_read_next(store, &b))
            for (size_t i = 0; i < b.numbers.count; i++)
                if (sheaf_table_find(&wanted, SHEAF_KEY(b.numbers.at[i])))
                    sheaf_vec_push(numbers, before + (int64_t)i + 1);
        before += sheaf_db_column(row, 1);
    }
    sheaf_db_done(row);
    sheaf_vec_free(&b.numbers);
    sheaf_table_free(&wanted);
    sheaf_table_free(&homes);
}

int64_t sheaf_store_member_position(sheaf_store *store, int64_t item, int64_t number)
{
    sheaf_numbers numbers = {0};
    sheaf_vec_push(&numbers, number);
    sheaf_store_member_positions(store, item, &numbers);
    int64_t position = numbers.count ? numbers.at[0] : 0;
    sheaf_vec_free(&numbers);
    return position;
}

sheaf_ids sheaf_store_parents(sheaf_store *store, int64_t child, sheaf_arena *arena)
{
    if (store->view.is_past)
        return sheaf_store_parents_then(store, child, arena);
    return sheaf_store_collect_ids(
        store,
        db_select(&store->db,
                  "SELECT DISTINCT item FROM member WHERE child = ? AND gone IS NULL ORDER BY item",
                  sheaf_db_int(child)),
        arena);
}
