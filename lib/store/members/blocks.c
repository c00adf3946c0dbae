#include "store/members/blocks.h"

#include "store/internal.h"

/* Ranks are spaced out, to leave room for new blocks between them. */
#define RANK_STEP (INT64_C(1) << 32)
#define LEAST_RANK_STEP (INT64_C(1) << 16)

static bool take_block(db_row *row, block *b)
{
    if (!row)
        return false;
    b->id = sheaf_db_column(row, 0);
    b->rank = sheaf_db_column(row, 1);
    sheaf_store_parse_ids(sheaf_db_column_bytes(row, 2), &b->numbers);
    sheaf_db_done(row);
    return true;
}

int64_t sheaf_block_read_at(sheaf_store *store, block *b, int64_t position)
{
    int64_t id = 0;
    int64_t before = -1;
    int64_t end = 0;
    db_row *row = db_select(&store->db, "SELECT size, id FROM block WHERE item = ? ORDER BY rank",
                            sheaf_db_int(b->item));
    for (; row; row = sheaf_db_next(&store->db, row)) {
        before = end;
        end += sheaf_db_column(row, 0);
        id = sheaf_db_column(row, 1);
        if (end >= position)
            break;
    }
    sheaf_db_done(row);
    if (!take_block(db_select(&store->db, "SELECT id, rank, numbers FROM block WHERE id = ?",
                              sheaf_db_int(id)),
                    b))
        return -1;
    if ((int64_t)b->numbers.count == end - before)
        return before;
    sheaf_db_fail(&store->db, "the store is damaged: a block counts its members wrongly");
    return -1;
}

bool sheaf_block_read_next(sheaf_store *store, block *b)
{
    return take_block(
        db_select(
            &store->db,
            "SELECT id, rank, numbers FROM block WHERE item = ? AND rank > ? ORDER BY rank LIMIT 1",
            sheaf_db_int(b->item), sheaf_db_int(b->rank)),
        b);
}

/*
 * Return a free rank just after the block's. If there is none, the next few are spread out first.
 */
static int64_t make_room(sheaf_store *store, const block *b)
{
    sheaf_numbers crowded = {0};
    int64_t step = RANK_STEP;
    db_row *row = db_select(&store->db,
                            "SELECT id, rank FROM block WHERE item = ? AND rank > ? ORDER BY rank",
                            sheaf_db_int(b->item), sheaf_db_int(b->rank));
    for (; row; row = sheaf_db_next(&store->db, row)) {
        int64_t share = (sheaf_db_column(row, 1) - b->rank) / (int64_t)(crowded.count + 2);
        if (share >= (crowded.count ? LEAST_RANK_STEP : 1)) {
            step = share;
            break;
        }
        sheaf_vec_push(&crowded, sheaf_db_column(row, 0));
    }
    sheaf_db_done(row);
    for (size_t i = 0; i < crowded.count; i++)
        db_run(&store->db, "UPDATE block SET rank = ? WHERE id = ?",
               sheaf_db_int(b->rank + step * (int64_t)(i + 2)), sheaf_db_int(crowded.at[i]));
    sheaf_vec_free(&crowded);
    return b->rank + step;
}

void sheaf_block_add(sheaf_store *store, block *b)
{
    b->rank = b->id ? make_room(store, b) : 0;
    db_run(&store->db, "INSERT INTO block VALUES (NULL, ?, ?, 0, '[]')", sheaf_db_int(b->item),
           sheaf_db_int(b->rank));
    b->id = sqlite3_last_insert_rowid(store->db.sqlite);
    b->numbers.count = 0;
}

void sheaf_block_write(sheaf_store *store, const block *b)
{
    if (!b->numbers.count) {
        db_run(&store->db, "DELETE FROM block WHERE id = ?", sheaf_db_int(b->id));
        return;
    }
    db_run(
        &store->db, "UPDATE block SET size = ?, numbers = ? WHERE id = ?",
        sheaf_db_int((int64_t)b->numbers.count),
        sheaf_db_text(sheaf_store_ids_json(&store->unpacked, block_slice(b, 0, b->numbers.count))),
        sheaf_db_int(b->id));
}

static void claim(sheaf_store *store, int64_t item, int64_t number, int64_t id)
{
    db_run(
        &store->db,
        "UPDATE member SET block = ?3, gone = NULL WHERE item = ?1 AND number = ?2 AND block IS NOT ?3",
        sheaf_db_int(item), sheaf_db_int(number), sheaf_db_int(id));
}

void sheaf_block_adopt(sheaf_store *store, block *b, sheaf_ids numbers)
{
    for (size_t i = 0; i < numbers.count; i++) {
        sheaf_vec_push(&b->numbers, numbers.at[i]);
        claim(store, b->item, numbers.at[i], b->id);
    }
}

void sheaf_block_halve(sheaf_store *store, block *b)
{
    block second = {.item = b->item, .id = b->id, .rank = b->rank};
    sheaf_block_add(store, &second);
    sheaf_block_adopt(store, &second, block_slice(b, b->numbers.count / 2, b->numbers.count));
    b->numbers.count /= 2;
    sheaf_block_write(store, b);
    sheaf_block_write(store, &second);
    sheaf_vec_free(&second.numbers);
}

/* This goes in the table's order, so that each of the table's pages is written once. */
void sheaf_blocks_claim_members(sheaf_store *store, int64_t item)
{
    DB_EACH (row, &store->db,
             "SELECT value, block.id FROM block, json_each(numbers) WHERE item = ? ORDER BY value",
             sheaf_db_int(item))
        claim(store, item, sheaf_db_column(row, 0), sheaf_db_column(row, 1));
}
