#include "store/members/member_log.h"

#include "store/internal.h"

static void replay(sheaf_store *store, int64_t item, int64_t first_seq, int64_t first_step,
                   sheaf_gap *gap)
{
    DB_EACH (
        row, &store->db,
        "SELECT position - 1, added, removed FROM member_edit WHERE item = ? AND seq >= ? AND step >= ? ORDER BY seq, step",
        sheaf_db_int(item), sheaf_db_int(first_seq), sheaf_db_int(first_step)) {
        int64_t at = sheaf_db_column(row, 0);
        if (at < gap->before + gap->looks_back)
            gap->before =
                sheaf_max(at, gap->before - sheaf_db_column(row, 2)) + sheaf_db_column(row, 1);
    }
}

void sheaf_store_follow_gap(sheaf_store *store, int64_t item, int64_t seq, sheaf_gap *gap)
{
    replay(store, item, seq + 1, 0, gap);
}

bool sheaf_store_gap_left_by(sheaf_store *store, int64_t item, int64_t number, sheaf_gap *gap)
{
    db_row *row = db_select(
        &store->db,
        "SELECT position - 1, seq, step FROM member JOIN member_edit ON step = gone WHERE member.item = ? AND number = ?",
        sheaf_db_int(item), sheaf_db_int(number));
    if (!row)
        return false;
    gap->before = sheaf_db_column(row, 0);
    replay(store, item, sheaf_db_column(row, 1), sheaf_db_column(row, 2) + 1, gap);
    sheaf_db_done(row);
    return true;
}

#define STEPS                                                                                      \
    " FROM change CROSS JOIN member_edit AS step ON step.item = change.item AND step.seq = change.seq"
#define OF_NOTE                                                                                    \
    " WHERE change.seq > ?1 AND change.seq <= ?2 AND NOT only_moves AND (contributor NOT NULL OR iri IN (SELECT iri FROM description))"

void sheaf_store_touched_members(sheaf_store *store, int64_t after, int64_t last,
                                 void (*tell)(void *context, const sheaf_member *member),
                                 void *context)
{
    if (!sheaf_store_has_contributors(store) && !db_number(&store->db, "SELECT 1 FROM description"))
        return;
    sheaf_arena arena = {0};
    DB_EACH (
        row, &store->db,
        "SELECT " MEMBER_COLUMNS STEPS
        " CROSS JOIN member ON member.item = step.item AND number >= first_new AND number < first_new + added" OF_NOTE
        " UNION ALL SELECT " MEMBER_COLUMNS STEPS
        " CROSS JOIN json_each(iif(only_moves, NULL, numbers)) CROSS JOIN member ON member.item = step.item AND number = value" OF_NOTE,
        sheaf_db_int(after), sheaf_db_int(last)) {
        sheaf_member member = sheaf_store_read_member(row, &arena);
        tell(context, &member);
        sheaf_arena_clear(&arena);
    }
    sheaf_arena_free(&arena);
}
