/*
 * Each scope's items as a bitmap over the log, so that any page of an OAI-PMH response is one seek
 * away.
 */
#include "store/internal.h"

/*
 * Write the bits that are waiting. A walk through a view needs that too, so this and clear_span()
 * write through the store's own handle.
 */
static void write_span(sheaf_store *store, int64_t scope, standing how, listing_span *span)
{
    if (span->bits)
        db_run(sheaf_db_owner(&store->db),
               "INSERT INTO listing VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET bits = bits | ?4",
               sheaf_db_int(scope), sheaf_db_int(how), sheaf_db_int(span->number),
               sheaf_db_int((int64_t)span->bits));
    span->bits = 0;
}

static void clear_span(sheaf_store *store, int64_t scope, standing how, listing_span *span)
{
#define THAT_SPAN " WHERE scope = ?1 AND shown = ?2 AND span = ?3"
    if (!span->bits)
        return;
    db_run(sheaf_db_owner(&store->db),
           "UPDATE listing SET bits = bits & ~?4" THAT_SPAN " AND bits & ~?4", sheaf_db_int(scope),
           sheaf_db_int(how), sheaf_db_int(span->number), sheaf_db_int((int64_t)span->bits));
    if (!sqlite3_changes(store->db.sqlite))
        db_run(sheaf_db_owner(&store->db), "DELETE FROM listing" THAT_SPAN, sheaf_db_int(scope),
               sheaf_db_int(how), sheaf_db_int(span->number));
    span->bits = 0;
}

void sheaf_store_write_listings(sheaf_store *store)
{
    for (size_t i = 0; store->now->has_unwritten_listings && i < store->now->scopes.count; i++) {
        scope_cache *scope = &store->now->scopes.at[i];
        for (standing how = LEFT; how <= UNSEEN; how++) {
            clear_span(store, scope->id, how, &scope->uncleared[how - LEFT]);
            write_span(store, scope->id, how, &scope->unwritten[how - LEFT]);
        }
    }
    store->now->has_unwritten_listings = false;
}

/*
 * Set or clear the bit of one change. Neighbours change together, so a bit waits for the others of
 * its span.
 */
static void flip_bit(sheaf_store *store, scope_cache *scope, standing how, int64_t seq, bool sets)
{
    listing_span *waiting = &(sets ? scope->unwritten : scope->uncleared)[how - LEFT];
    listing_span *opposite = &(sets ? scope->uncleared : scope->unwritten)[how - LEFT];
    uint64_t bit = UINT64_C(1) << seq % SPAN_SEQS;
    if (opposite->number == seq / SPAN_SEQS && (opposite->bits & bit)) {
        opposite->bits &= ~bit;
        return;
    }
    if (waiting->number != seq / SPAN_SEQS)
        (sets ? write_span : clear_span)(store, scope->id, how, waiting);
    waiting->number = seq / SPAN_SEQS;
    waiting->bits |= bit;
    store->now->has_unwritten_listings = true;
}

typedef struct {
    sheaf_store *store;
    const sheaf_item *item;
    int sign;      /* 1 to list the item, -1 to unlist it */
    int64_t seq;   /* of the change */
    int64_t visit; /* stamped on each scope that is done, since sets may share ancestors */
} relisting;

static void list_in(const relisting *pass, int64_t id, standing how)
{
    scope_cache *scope = sheaf_store_cached_scope(pass->store, id);
    if (scope->visit == pass->visit)
        return;
    scope->visit = pass->visit;
    bool is_public = sheaf_item_is_public(pass->item);
    if (sheaf_item_is_unknown(pass->item))
        how = UNSEEN;
    else if (how == SHOWN && !is_public)
        how = NOT_SHOWN;
    if (how == NOT_SHOWN || how == SHOWN) {
        scope->delta.items += pass->sign;
        scope->delta.deleted += is_public ? 0 : pass->sign;
        scope->delta.shown += how == SHOWN ? pass->sign : 0;
        scope->delta.seq = sheaf_max(scope->delta.seq, pass->seq);
    }
    flip_bit(pass->store, scope, how, pass->item->seq, pass->sign > 0);
}

static void list_with_ancestors(const relisting *pass, sheaf_ids sets, standing how)
{
    for (size_t i = 0; i < sets.count; i++)
        for (const sheaf_set *set = sheaf_store_set(pass->store, sets.at[i]); set;
             set = sheaf_store_set(pass->store, set->parent))
            list_in(pass, set->id, how);
}

/* List or unlist an item in all its scopes. The first standing that it gets in a scope counts. */
static void list_everywhere(sheaf_store *store, const sheaf_item *item, int sign, int64_t seq)
{
    const relisting pass = {store, item, sign, seq, ++store->now->visits};
    list_in(&pass, SHEAF_HUB, item->top ? SHOWN : NOT_SHOWN);
    list_in(&pass, item->source, NOT_SHOWN);
    for (size_t i = 0; i < item->formats.count; i++)
        list_in(&pass, item->formats.at[i], NOT_SHOWN);
    for (size_t i = 0; i < item->sets.count; i++)
        list_in(&pass, item->sets.at[i], SHOWN);
    list_with_ancestors(&pass, item->sets, NOT_SHOWN);
    list_with_ancestors(&pass, item->former_sets, LEFT);
}

void sheaf_store_relist(sheaf_store *store, const sheaf_item *before, const sheaf_item *after)
{
    if (before->seq)
        list_everywhere(store, before, -1, after->seq);
    list_everywhere(store, after, 1, after->seq);
}
