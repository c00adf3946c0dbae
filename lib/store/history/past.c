/*
 * Reading the past, for views. It is today's state with the later changes undone: each change in
 * the log has the state before it, and each edit of members has what it takes to undo it.
 */
#include "store/history/changes.h"
#include "store/internal.h"

int64_t sheaf_store_horizon(sheaf_store *store)
{
    return db_number(&store->db, "SELECT value FROM setting WHERE key = 'history-from'");
}

typedef struct {
    int64_t latest;   /* the item's latest change by then; 0 if it had none */
    int64_t saved_by; /* the first later change that saved the state before it; 0 if none did */
} past_position;

static past_position find_past_position(sheaf_store *store, int64_t seq)
{
    past_position then = {.latest = seq};
    while (then.latest > store->view.as_of) {
        db_row *row =
            db_select(&store->db, "SELECT previous_seq, before NOT NULL FROM change WHERE seq = ?",
                      sheaf_db_int(then.latest));
        then.saved_by = row && sheaf_db_column(row, 1) ? then.latest : then.saved_by;
        then.latest = row && sheaf_db_column(row, 0) < then.latest ? sheaf_db_column(row, 0) : 0;
        sheaf_db_done(row);
    }
    return then;
}

#define WAS(key) "json_extract(before, '$." key "')"

bool sheaf_store_rewind_item(sheaf_store *store, sheaf_arena *arena, sheaf_item *item)
{
    past_position then = find_past_position(store, item->seq);
    item->seq = then.latest;
    if (!then.saved_by)
        return then.latest != 0;
    DB_EACH (
        row, &store->db,
        "SELECT " WAS("source") ", " WAS("sets") ", " WAS("formats") ", " WAS("aggregation") ", " WAS(
            "map_format") ", " WAS("deleted") ", " WAS("members") ", " WAS("last_member") ", " WAS("withheld") " FROM change WHERE seq = ?",
        sheaf_db_int(then.saved_by)) {
        item->source = sheaf_db_column(row, 0);
        item->sets = sheaf_store_column_ids(row, 1, arena);
        item->formats = sheaf_store_column_ids(row, 2, arena);
        item->aggregation = sheaf_db_column_text(row, 3, arena);
        item->map_format = sheaf_db_column(row, 4);
        item->deleted = sheaf_db_column(row, 5);
        item->members = sheaf_db_column(row, 6);
        item->last_member = sheaf_db_column(row, 7);
        item->withheld = (sheaf_withheld)sheaf_db_column(row, 8);
    }
    return then.latest != 0;
}

db_row *sheaf_store_list_then(sheaf_store *store, int64_t item)
{
    past_position then = find_past_position(
        store, db_number(&store->db, "SELECT seq FROM item WHERE id = ?", sheaf_db_int(item)));
    return then.saved_by
               ? db_select(&store->db,
                           "SELECT " WAS(
                               "list") " AS origin FROM change WHERE seq = ? AND origin NOT NULL",
                           sheaf_db_int(then.saved_by))
               : db_select(&store->db, "SELECT origin FROM list WHERE item = ?",
                           sheaf_db_int(item));
}

/* The listings are today's, so this reads the log itself. */
bool sheaf_store_next_item_then(sheaf_store *store, sheaf_item_walk *walk, sheaf_arena *arena,
                                sheaf_item *item)
{
    sheaf_arena_position start = sheaf_arena_here(arena);
    for (sheaf_change change = {.seq = walk->after};
         sheaf_store_next_change(store, &change) &&
         change.seq <= sheaf_min(store->view.as_of, walk->last);
         sheaf_arena_rewind(arena, start)) {
        int64_t *latest = sheaf_idmap_at(&store->past.seqs, change.item);
        walk->after = change.seq;
        if ((*latest && *latest != change.seq) ||
            !sheaf_store_item(store, change.item, arena, item))
            continue;
        *latest = item->seq;
        if (item->seq == change.seq && (walk->with_never_public || !sheaf_item_is_unknown(item)) &&
            sheaf_store_item_is_in(store, item, walk->scopes[0]) &&
            sheaf_store_item_is_in(store, item, walk->scopes[1]) &&
            sheaf_store_item_is_in(store, item, walk->scopes[2]))
            return true;
    }
    return false;
}

sheaf_ids sheaf_store_parents_then(sheaf_store *store, int64_t child, sheaf_arena *arena)
{
    sheaf_numbers parents = {0};
    sheaf_arena scratch = {0};
    DB_EACH (
        row, &store->db,
        "SELECT item, number FROM member WHERE child = ?1 AND gone IS NULL UNION ALL SELECT member.item, number FROM member"
        " CROSS JOIN member_edit ON step = gone WHERE child = ?1 AND gone IS NOT NULL AND seq > ?2 ORDER BY 1",
        sheaf_db_int(child), sheaf_db_int(store->view.as_of)) {
        sheaf_item parent;
        if (!sheaf_ids_have((sheaf_ids){parents.at, parents.count}, sheaf_db_column(row, 0)) &&
            sheaf_store_item(store, sheaf_db_column(row, 0), &scratch, &parent) &&
            sheaf_db_column(row, 1) <= parent.last_member)
            sheaf_vec_push(&parents, parent.id);
    }
    int64_t *ids = sheaf_arena_alloc(arena, parents.count * sizeof *ids);
    sheaf_ids result = {ids, parents.count};
    for (size_t i = 0; i < parents.count; i++)
        ids[i] = parents.at[i];
    sheaf_vec_free(&parents);
    sheaf_arena_free(&scratch);
    return result;
}

/*
 * Undo one edit of members. The order is held backwards, so that undoing the removal of a whole
 * list, block by block, only appends.
 */
static bool undo(sheaf_numbers *reversed, size_t before, size_t added, const sheaf_numbers *removed)
{
    if (before + added > reversed->count)
        return false;
    size_t at = reversed->count - before - added;
    reversed->at = sheaf_vec_grow(reversed->at, &reversed->capacity,
                                  reversed->count + removed->count + 1, sizeof *reversed->at);
    memmove(reversed->at + at + removed->count, reversed->at + at + added,
            before * sizeof *reversed->at);
    for (size_t i = 0; i < removed->count; i++)
        reversed->at[at + i] = removed->at[removed->count - 1 - i];
    reversed->count = at + removed->count + before;
    return true;
}

const sheaf_numbers *sheaf_store_members_then(sheaf_store *store, int64_t item)
{
    sheaf_numbers *order = &store->past.members;
    if (store->past.item == item)
        return order;
    if (!db_number(&store->db, "SELECT 1 FROM member_edit WHERE item = ? AND seq > ?",
                   sheaf_db_int(item), sheaf_db_int(store->view.as_of)))
        return NULL;
    sheaf_numbers numbers = {0};
    order->count = 0;
    DB_EACH (row, &store->db, "SELECT numbers FROM block WHERE item = ? ORDER BY rank DESC",
             sheaf_db_int(item))
        for (sheaf_store_parse_ids(sheaf_db_column_bytes(row, 0), &numbers); numbers.count;)
            sheaf_vec_push(order, numbers.at[--numbers.count]);
    DB_EACH (
        row, &store->db,
        "SELECT position - 1, added, numbers FROM member_edit WHERE item = ? AND seq > ? ORDER BY seq DESC, step DESC",
        sheaf_db_int(item), sheaf_db_int(store->view.as_of)) {
        sheaf_store_parse_ids(sheaf_db_column_bytes(row, 2), &numbers);
        if (!undo(order, (size_t)sheaf_db_column(row, 0), (size_t)sheaf_db_column(row, 1),
                  &numbers))
            sheaf_db_fail(&store->db,
                          "the store is damaged: an edit of members does not fit its list");
    }
    for (size_t i = 0; i < order->count / 2; i++) {
        int64_t first = order->at[i];
        order->at[i] = order->at[order->count - 1 - i];
        order->at[order->count - 1 - i] = first;
    }
    sheaf_vec_free(&numbers);
    store->past.item = item;
    return order;
}
