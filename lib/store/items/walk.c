/* Walking the items of one scope, or of several at once, in log order. */
#include "store/internal.h"

/* An item has one standing in a scope, so the sum of the bitmaps is their union. */
#define ALSO_IN(scope)                                                                             \
    " & iif(" scope                                                                                \
    " = 0, -1, (SELECT coalesce(sum(bits), 0) FROM listing AS other WHERE other.scope = " scope    \
    " AND other.shown IN (0, 1, ?6, ?7) AND other.span = listing.span))"
#define LISTED(shown)                                                                              \
    "SELECT span, bits" ALSO_IN("?4")                                                              \
        ALSO_IN("?5") " FROM listing WHERE scope = ?1 AND shown = " shown                          \
                      " AND span BETWEEN ?2 AND ?3"

/* Put the smallest scope first. It is read, while the others are only probed. */
static void plan(sheaf_store *store, int64_t scopes[3])
{
    for (size_t i = 0; i < 3; i++)
        if (sheaf_scope_has_every_item(scopes[i]))
            scopes[i] = 0;
    for (size_t i = 1; i < 3; i++) {
        int64_t other = scopes[i];
        if (other && (!scopes[0] || sheaf_store_counts(store, other).items <
                                        sheaf_store_counts(store, scopes[0]).items)) {
            scopes[i] = scopes[0];
            scopes[0] = other;
        }
    }
    if (!scopes[0])
        scopes[0] = SHEAF_HUB;
}

static void take_span(sheaf_item_walk *walk, listing_span span)
{
    for (; span.bits; span.bits &= span.bits - 1) {
        int64_t seq = span.number * SPAN_SEQS + __builtin_ctzll(span.bits);
        if (seq > walk->after && seq <= walk->last)
            walk->ahead[walk->ahead_count++] = seq;
    }
}

static void read_ahead(sheaf_store *store, sheaf_item_walk *walk)
{
    static const char shown[] = LISTED("1") " ORDER BY span";
    static const char all[] = LISTED("0") " UNION ALL " LISTED("1") " UNION ALL " LISTED(
        "-1") " AND ?6 UNION ALL " LISTED("2") " AND ?7 ORDER BY span";
    int64_t scopes[3] = {walk->scopes[0], 0, 0};
    if (!walk->only_shown)
        memcpy(scopes, walk->scopes, sizeof scopes);
    plan(store, scopes);
    sheaf_store_write_listings(store);
    walk->ahead_count = walk->ahead_used = 0;
    listing_span span = {0};
    db_row *row =
        db_select(&store->db, walk->only_shown ? shown : all, sheaf_db_int(scopes[0]),
                  sheaf_db_int(walk->after / SPAN_SEQS), sheaf_db_int(walk->last / SPAN_SEQS),
                  sheaf_db_int(scopes[1]), sheaf_db_int(scopes[2]),
                  sheaf_db_int(walk->with_leavers ? LEFT : NOT_SHOWN),
                  sheaf_db_int(walk->with_never_public ? UNSEEN : NOT_SHOWN));
    for (; row; row = sheaf_db_next(&store->db, row)) {
        if (sheaf_db_column(row, 0) != span.number) {
            take_span(walk, span);
            span = (listing_span){.number = sheaf_db_column(row, 0)};
            if (walk->ahead_count + SPAN_SEQS > SHEAF_COUNT(walk->ahead))
                break;
        }
        span.bits |= (uint64_t)sheaf_db_column(row, 1);
    }
    take_span(walk, span);
    sheaf_db_done(row);
}

/*
 * Return the row of the walk's next item with its record. One query for many items costs half as
 * much as two for each.
 */
static db_row *next_row(sheaf_store *store, sheaf_item_walk *walk)
{
    static const char sql[] =
        "SELECT " RECORD_COLUMNS ", " ITEM_COLUMNS " FROM json_each(?) AS listed"
        " CROSS JOIN change ON change.seq = listed.value CROSS JOIN item ON item.id = change.item"
        " LEFT JOIN record ON record.rowid = (SELECT rowid FROM record AS any"
        "  WHERE any.item = item.id AND format = ? AND part = 0 ORDER BY stage DESC LIMIT 1)";
    struct row_at_hand *at_hand = &store->now->at_hand;
    if (at_hand->row && at_hand->walk == walk && walk->ahead_used)
        return sheaf_db_next(&store->db, at_hand->row);
    sheaf_db_done(at_hand->row);
    const char *seqs =
        sheaf_store_ids_json(&at_hand->seqs, (sheaf_ids){walk->ahead + walk->ahead_used,
                                                         walk->ahead_count - walk->ahead_used});
    return db_select(&store->db, sql, sheaf_db_text(seqs), sheaf_db_int(walk->with_format));
}

static bool read_with_record(sheaf_store *store, sheaf_item_walk *walk, sheaf_arena *arena,
                             sheaf_item *item)
{
    struct row_at_hand *at_hand = &store->now->at_hand;
    at_hand->row = next_row(store, walk);
    if (!at_hand->row)
        return false;
    sheaf_store_read_item(at_hand->row, RECORD_COLUMN_COUNT, arena, item);
    at_hand->walk = walk;
    at_hand->item = item->id;
    at_hand->format = walk->with_format;
    return item->seq == walk->ahead[walk->ahead_used];
}

bool sheaf_store_next_item(sheaf_store *store, sheaf_item_walk *walk, sheaf_arena *arena,
                           sheaf_item *item)
{
    if (store->view.is_past)
        return sheaf_store_next_item_then(store, walk, arena, item);
    if (walk->ahead_used >= walk->ahead_count)
        read_ahead(store, walk);
    if (!walk->ahead_count)
        return false;
    int64_t seq = walk->ahead[walk->ahead_used];
    if (walk->with_format
            ? !read_with_record(store, walk, arena, item)
            : !sheaf_store_item_of_change(store, seq, arena, item) || item->seq < seq) {
        sheaf_db_fail(&store->db, "the store is damaged: it lists an item that it does not have");
        return false;
    }
    walk->ahead_used++;
    walk->after = seq;
    return true;
}

bool sheaf_store_skip_items(sheaf_store *store, sheaf_item_walk *walk, int64_t count)
{
    for (;; count--) {
        if (walk->ahead_used >= walk->ahead_count)
            read_ahead(store, walk);
        if (!count || !walk->ahead_count)
            return walk->ahead_count > 0;
        walk->after = walk->ahead[walk->ahead_used++];
    }
}

void sheaf_store_walk_live_ids(sheaf_store *store, sheaf_item_walk *walk, sheaf_numbers *ids)
{
    sheaf_buf seqs = {0};
    for (read_ahead(store, walk); walk->ahead_count; read_ahead(store, walk)) {
        DB_EACH (
            row, &store->db,
            "SELECT item.id FROM json_each(?) AS listed CROSS JOIN change ON change.seq = listed.value"
            " CROSS JOIN item ON item.id = change.item WHERE NOT deleted",
            sheaf_db_text(sheaf_store_ids_json(&seqs, (sheaf_ids){walk->ahead, walk->ahead_count})))
            sheaf_vec_push(ids, sheaf_db_column(row, 0));
        walk->after = walk->ahead[walk->ahead_count - 1];
    }
    sheaf_buf_free(&seqs);
}
