/* Each scope's items in log order, so that any page of any list is one seek away. */
#include "store/internal.h"

typedef struct {
    sheaf_store *store;
    const sheaf_item *item;
    int sign;      /* 1 to list the item, -1 to unlist it */
    int64_t seq;   /* of the change */
    int64_t visit; /* marks the scopes that are done, since sets may share ancestors */
} relisting;

static void count_in(const relisting *r, int64_t id, bool is_direct)
{
    scope_cache *scope = store_scope(r->store, id);
    if (scope->visit == r->visit)
        return;
    bool shown = is_direct && !r->item->deleted;
    scope->visit = r->visit;
    scope->delta.items += r->sign;
    scope->delta.deleted += r->item->deleted ? r->sign : 0;
    scope->delta.shown += shown ? r->sign : 0;
    if (scope->delta.seq < r->seq)
        scope->delta.seq = r->seq;
    if (r->sign > 0)
        db_run(&r->store->db, "INSERT INTO listing VALUES (?, ?, ?, ?)", db_int(id), db_int(shown),
               db_int(r->item->seq), db_int(r->item->id));
    else
        db_run(&r->store->db, "DELETE FROM listing WHERE scope = ? AND shown = ? AND seq = ?",
               db_int(id), db_int(shown), db_int(r->item->seq));
}

static void count_everywhere(sheaf_store *store, const sheaf_item *item, int sign, int64_t seq)
{
    const relisting r = {store, item, sign, seq, ++store->now.visits};
    count_in(&r, SHEAF_HUB, item->top);
    count_in(&r, item->source, false);
    for (size_t i = 0; i < item->formats.count; i++)
        count_in(&r, item->formats.at[i], false);
    for (size_t i = 0; i < item->sets.count; i++)
        count_in(&r, item->sets.at[i], true);
    for (size_t i = 0; i < item->sets.count; i++)
        for (const sheaf_set *set = sheaf_store_set(store, item->sets.at[i]); set;
             set = sheaf_store_set(store, set->parent))
            count_in(&r, set->id, false);
}

void store_relist(sheaf_store *store, const sheaf_item *before, const sheaf_item *after)
{
    if (before->seq)
        count_everywhere(store, before, -1, after->seq);
    count_everywhere(store, after, 1, after->seq);
}

#define ALSO_IN(scope)                                                                             \
    " AND (" scope " = 0 OR EXISTS (SELECT 1 FROM listing AS other WHERE other.scope = " scope     \
    " AND other.shown IN (0, 1) AND other.seq = listing.seq))"
#define LISTED(shown)                                                                              \
    "SELECT seq, item FROM listing WHERE scope = ?1 AND shown = " shown                            \
    " AND seq > ?2 AND seq <= ?3" ALSO_IN("?5") ALSO_IN("?6")

/* Puts the smallest scope first, to be read while the others are only probed. */
static void plan(sheaf_store *store, int64_t scopes[3])
{
    for (size_t i = 0; i < 3; i++)
        if (scopes[i] <= SHEAF_FORMAT_ORE)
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

static void read_ahead(sheaf_store *store, sheaf_item_walk *walk)
{
    static const char shown[] = LISTED("1") " ORDER BY seq LIMIT ?4";
    static const char all[] = LISTED("0") " UNION ALL " LISTED("1") " ORDER BY seq LIMIT ?4";
    int64_t scopes[3] = {walk->scopes[0], 0, 0};
    if (!walk->only_shown)
        memcpy(scopes, walk->scopes, sizeof scopes);
    plan(store, scopes);
    walk->ahead_count = walk->ahead_used = 0;
    DB_EACH (row, &store->db, walk->only_shown ? shown : all, db_int(scopes[0]),
             db_int(walk->after), db_int(walk->last), db_int(SHEAF_COUNT(walk->ahead)),
             db_int(scopes[1]), db_int(scopes[2]))
        walk->ahead[walk->ahead_count++] =
            (struct sheaf_listed){db_column(row, 0), db_column(row, 1)};
}

bool sheaf_store_next_item(sheaf_store *store, sheaf_item_walk *walk, sheaf_arena *arena,
                           sheaf_item *item)
{
    if (walk->ahead_used >= walk->ahead_count)
        read_ahead(store, walk);
    if (!walk->ahead_count)
        return false;
    struct sheaf_listed next = walk->ahead[walk->ahead_used++];
    if (!sheaf_store_item(store, next.item, arena, item)) {
        db_fail(&store->db, "the store is damaged: it lists an item that it does not have");
        return false;
    }
    walk->after = next.seq;
    return true;
}
