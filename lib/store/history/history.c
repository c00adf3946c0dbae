/* Reading change sets. */
#include "store/history/history.h"

#include "base/date.h"
#include "store/internal.h"

#define OF_SETS                                                                                    \
    " FROM batch CROSS JOIN change ON seq BETWEEN first_seq AND last_seq WHERE change_set BETWEEN ?1 AND ?2"

static bool take_set(db_row *row, sheaf_arena *arena, sheaf_change_set *set)
{
    if (row)
        *set = (sheaf_change_set){
            sheaf_db_column(row, 0), sheaf_db_column(row, 1), sheaf_db_column_text(row, 2, arena),
            sheaf_db_column_text(row, 3, arena), sheaf_db_column_text(row, 4, arena)};
    sheaf_db_done(row);
    return row != NULL;
}

bool sheaf_store_change_set_before(sheaf_store *store, int64_t before, sheaf_arena *arena,
                                   sheaf_change_set *set)
{
    return take_set(db_select(&store->db,
                              "SELECT * FROM change_set WHERE id < ? ORDER BY id DESC LIMIT 1",
                              sheaf_db_int(before)),
                    arena, set);
}

sheaf_change_set sheaf_store_change_set_of(sheaf_store *store, int64_t seq, sheaf_arena *arena)
{
    sheaf_change_set set = {0};
    take_set(
        db_select(
            &store->db,
            "SELECT * FROM change_set WHERE id = (SELECT change_set FROM batch WHERE last_seq >= ? ORDER BY last_seq LIMIT 1)",
            sheaf_db_int(seq)),
        arena, &set);
    return set;
}

sheaf_span sheaf_store_span_of(sheaf_store *store, int64_t first, int64_t last)
{
    sheaf_span span = {0};
    DB_EACH (row, &store->db,
             "SELECT min(first_seq) - 1, max(last_seq) FROM batch WHERE change_set BETWEEN ? AND ?",
             sheaf_db_int(first), sheaf_db_int(last))
        span = (sheaf_span){sheaf_db_column(row, 0), sheaf_db_column(row, 1)};
    return span;
}

void sheaf_store_effects(sheaf_store *store, int64_t first, int64_t last, sheaf_arena *arena,
                         sheaf_effects *effects)
{
    size_t start = effects->count;
    DB_EACH (
        row, &store->db,
        "SELECT item, iif(item, NULL, json_extract(before, '$.graph')) AS name, what, first_seq - 1, last_seq, change_set" OF_SETS
        " AND (item OR name NOT NULL) ORDER BY 1, 2, seq",
        sheaf_db_int(first), sheaf_db_int(last)) {
        sheaf_effect *latest = effects->count > start ? &effects->at[effects->count - 1] : NULL;
        sheaf_effect next = {sheaf_db_column(row, 0),
                             sheaf_db_column_text(row, 1, arena),
                             (int)sheaf_db_column(row, 2),
                             {sheaf_db_column(row, 3), sheaf_db_column(row, 4)},
                             sheaf_db_column(row, 5)};
        if (latest && latest->item == next.item && sheaf_same(latest->graph, next.graph))
            *latest = (sheaf_effect){next.item,
                                     next.graph,
                                     latest->what | next.what,
                                     {latest->span.before, next.span.after},
                                     next.change_set};
        else
            sheaf_vec_push(effects, next);
    }
}

void sheaf_store_item_history(sheaf_store *store, const sheaf_item *item, int64_t limit,
                              sheaf_effects *effects)
{
    size_t start = effects->count;
    for (int64_t seq = item->seq; seq;) {
        db_row *row = db_select(
            &store->db,
            "SELECT previous_seq, what, first_seq - 1, last_seq, change_set FROM change CROSS JOIN batch ON last_seq >= seq WHERE seq = ? ORDER BY last_seq LIMIT 1",
            sheaf_db_int(seq));
        if (!row)
            return;
        sheaf_effect earlier = {item->id,
                                NULL,
                                (int)sheaf_db_column(row, 1),
                                {sheaf_db_column(row, 2), sheaf_db_column(row, 3)},
                                sheaf_db_column(row, 4)};
        sheaf_effect *later = effects->count > start ? &effects->at[effects->count - 1] : NULL;
        seq = sheaf_db_column(row, 0) < seq ? sheaf_db_column(row, 0) : 0;
        sheaf_db_done(row);
        if (later && later->change_set == earlier.change_set) {
            later->what |= earlier.what;
            later->span.before = earlier.span.before;
        } else if ((int64_t)(effects->count - start) < limit) {
            sheaf_vec_push(effects, earlier);
        } else {
            return;
        }
    }
}

sheaf_outcome sheaf_outcome_of(int what)
{
    return what & SHEAF_CHANGE_DELETED                            ? SHEAF_DELETED
           : what & (SHEAF_CHANGE_CREATED | SHEAF_CHANGE_REVIVED) ? SHEAF_NEW
           : what & ~SHEAF_CHANGE_CONTEXT                         ? SHEAF_CHANGED
                                                                  : SHEAF_UNCHANGED;
}

void sheaf_store_count_effects(sheaf_store *store, int64_t change_set,
                               int64_t counts[static SHEAF_DELETED + 1])
{
    sheaf_idmap outcomes = {0};
    DB_EACH (row, &store->db, "SELECT item, what" OF_SETS " AND item NOT NULL",
             sheaf_db_int(change_set), sheaf_db_int(change_set)) {
        int64_t *what = sheaf_idmap_at(&outcomes, sheaf_db_column(row, 0));
        counts[sheaf_outcome_of((int)*what)] -= *what != 0;
        *what |= sheaf_db_column(row, 1);
        counts[sheaf_outcome_of((int)*what)]++;
    }
    sheaf_idmap_free(&outcomes);
}

sheaf_status sheaf_store_check_horizon(sheaf_store *store, int64_t seq, sheaf_error *error)
{
    int64_t horizon = sheaf_store_horizon(store);
    sheaf_date_text date = sheaf_date_format(sheaf_store_datestamp(store, horizon));
    return seq >= horizon ? SHEAF_OK
                          : sheaf_fail(error, SHEAF_NOT_FOUND,
                                       "the history up to %s has been pruned", date.text);
}
