/* Each scope's items in log order, so that any page of any list is one seek away. */
#include "store/internal.h"

/* The values of listing.shown. They are part of the file format. */
typedef enum {
    LEFT = -1, /* the item was in the set once */
    HELD = 0,
    SHOWN = 1, /* the scope's own map aggregates it */
} standing;

typedef struct {
    sheaf_store *store;
    const sheaf_item *item;
    int sign;      /* 1 to list the item, -1 to unlist it */
    int64_t seq;   /* of the change */
    int64_t visit; /* marks the scopes that are done, since sets may share ancestors */
} relisting;

static void list_in(const relisting *r, int64_t id, standing how)
{
    scope_cache *scope = store_scope(r->store, id);
    if (scope->visit == r->visit)
        return;
    scope->visit = r->visit;
    if (how == SHOWN && r->item->deleted)
        how = HELD;
    if (how != LEFT) {
        scope->delta.items += r->sign;
        scope->delta.deleted += r->item->deleted ? r->sign : 0;
        scope->delta.shown += how == SHOWN ? r->sign : 0;
        scope->delta.seq = sheaf_max(scope->delta.seq, r->seq);
    }
    if (r->sign > 0)
        db_run(&r->store->db, "INSERT INTO listing VALUES (?, ?, ?, ?)", db_int(id), db_int(how),
               db_int(r->item->seq), db_int(r->item->id));
    else
        db_run(&r->store->db, "DELETE FROM listing WHERE scope = ? AND shown = ? AND seq = ?",
               db_int(id), db_int(how), db_int(r->item->seq));
}

static void list_with_ancestors(const relisting *r, sheaf_ids sets, standing how)
{
    for (size_t i = 0; i < sets.count; i++)
        for (const sheaf_set *set = sheaf_store_set(r->store, sets.at[i]); set;
             set = sheaf_store_set(r->store, set->parent))
            list_in(r, set->id, how);
}

/* The first standing that an item gets in a scope is the one that counts. */
static void list_everywhere(sheaf_store *store, const sheaf_item *item, int sign, int64_t seq)
{
    const relisting r = {store, item, sign, seq, ++store->now.visits};
    list_in(&r, SHEAF_HUB, item->top ? SHOWN : HELD);
    list_in(&r, item->source, HELD);
    for (size_t i = 0; i < item->formats.count; i++)
        list_in(&r, item->formats.at[i], HELD);
    for (size_t i = 0; i < item->sets.count; i++)
        list_in(&r, item->sets.at[i], SHOWN);
    list_with_ancestors(&r, item->sets, HELD);
    list_with_ancestors(&r, item->former_sets, LEFT);
}

void store_relist(sheaf_store *store, const sheaf_item *before, const sheaf_item *after)
{
    if (before->seq)
        list_everywhere(store, before, -1, after->seq);
    list_everywhere(store, after, 1, after->seq);
}

#define ALSO_IN(scope)                                                                             \
    " AND (" scope " = 0 OR EXISTS (SELECT 1 FROM listing AS other WHERE other.scope = " scope     \
    " AND other.shown IN (0, 1, ?7) AND other.seq = listing.seq))"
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
    static const char all[] = LISTED("0") " UNION ALL " LISTED("1") " UNION ALL " LISTED(
        "-1") " AND ?7 ORDER BY seq LIMIT ?4";
    int64_t scopes[3] = {walk->scopes[0], 0, 0};
    if (!walk->only_shown)
        memcpy(scopes, walk->scopes, sizeof scopes);
    plan(store, scopes);
    walk->ahead_count = walk->ahead_used = 0;
    DB_EACH (row, &store->db, walk->only_shown ? shown : all, db_int(scopes[0]),
             db_int(walk->after), db_int(walk->last), db_int(SHEAF_COUNT(walk->ahead)),
             db_int(scopes[1]), db_int(scopes[2]), db_int(walk->with_leavers ? LEFT : HELD))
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
    if (!sheaf_store_item(store, next.item, arena, item) || item->seq < next.seq) {
        db_fail(&store->db, "the store is damaged: it lists an item that it does not have");
        return false;
    }
    walk->after = next.seq;
    return true;
}
