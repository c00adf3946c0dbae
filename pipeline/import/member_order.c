#include "pipeline/import/member_order.h"

#include "base/idmap.h"
#include "pipeline/gate.h"

void sheaf_import_member_order_begin(import_member_order *order)
{
    order->wanted.count = order->refused.count = 0;
    sheaf_table_free(&order->others);
}

/*
 * Return the number that identifies a member, as in import_slot. With `in_detail`, members that
 * differ in title or contributor get different numbers.
 */
static int64_t member_id_of(import_member_order *order, const sheaf_member *member, bool in_detail)
{
    if (member->child && !(in_detail && member->contributor))
        return member->child;
    const char *texts[] = {member->iri, in_detail ? member->title : NULL,
                           in_detail ? member->contributor : NULL};
    sheaf_buf_set(&order->key, SHEAF_KEY(member->child));
    sheaf_buf_add(&order->key, SHEAF_KEY(member->link));
    for (size_t i = 0; i < SHEAF_COUNT(texts); i++) {
        sheaf_buf_put(&order->key, texts[i] ? texts[i] : "");
        sheaf_buf_char(&order->key, '\0');
    }
    return -(int64_t)sheaf_table_add(&order->others, sheaf_buf_str(&order->key), NULL);
}

/* Return the member that a slot stands for. Its strings point into `order->others`. */
static sheaf_member member_in(const import_member_order *order, import_slot slot)
{
    sheaf_member member = {.number = slot.number, .child = slot.member_id};
    if (slot.member_id > 0)
        return member;
    const char *key = sheaf_table_key(&order->others, (uint32_t)-slot.member_id).at;
    memcpy(&member.child, key, sizeof member.child);
    memcpy(&member.link, key + sizeof member.child, sizeof member.link);
    key += sizeof member.child + sizeof member.link;
    const char **texts[] = {&member.iri, &member.title, &member.contributor};
    for (size_t i = 0; i < SHEAF_COUNT(texts); i++, key += strlen(key) + 1)
        *texts[i] = *key ? key : NULL;
    return member;
}

void sheaf_import_member_order_want(import_member_order *order, const sheaf_member *member)
{
    sheaf_vec_push(&order->wanted, member_id_of(order, member, true));
}

static void read_old(import_member_order *order, const sheaf_item *item, bool in_detail)
{
    order->old.count = 0;
    if (!item->members)
        return;
    sheaf_member_walk walk = {0};
    sheaf_store_seek_member(order->store, &walk, item->id, 1);
    for (sheaf_member member; sheaf_store_next_member(order->store, &walk, &member);)
        sheaf_vec_push(&order->old,
                       (import_slot){member_id_of(order, &member, in_detail), member.number});
    sheaf_member_walk_free(&walk);
}

/* Add the item to `above`, with every item that contains it, directly or not. */
static void find_ancestors(sheaf_store *store, int64_t item, sheaf_table *above)
{
    sheaf_arena arena = {0};
    sheaf_table_add(above, SHEAF_KEY(item), NULL);
    for (uint32_t next = 1; next <= sheaf_table_count(above); next++, sheaf_arena_clear(&arena)) {
        sheaf_ids holders = sheaf_store_holders(store, sheaf_table_id(above, next), &arena);
        for (size_t i = 0; i < holders.count; i++)
            sheaf_table_add(above, SHEAF_KEY(holders.at[i]), NULL);
    }
    sheaf_arena_free(&arena);
}

/*
 * Move the wanted members that would form a cycle to `order->refused`. Finding the item's ancestors
 * can be slow, so it is done only if a new member has members of its own.
 */
static void refuse_ancestors(import_member_order *order, int64_t item)
{
    sheaf_idmap known = {0};
    for (size_t i = 0; i < order->old.count; i++)
        *sheaf_idmap_at(&known, order->old.at[i].member_id) = 1;
    sheaf_table above = {0};
    sheaf_arena arena = {0};
    size_t kept = 0;
    for (size_t i = 0; i < order->wanted.count; i++, sheaf_arena_clear(&arena)) {
        int64_t member_id = order->wanted.at[i];
        sheaf_member member = member_in(order, (import_slot){.member_id = member_id});
        int64_t id = sheaf_idmap_get(&known, member_id) ? 0 : sheaf_member_item(&member);
        sheaf_item newcomer;
        if (id && !sheaf_table_count(&above) &&
            sheaf_store_item(order->store, id, &arena, &newcomer) && newcomer.members)
            find_ancestors(order->store, item, &above);
        if (id == item || (id && sheaf_table_find(&above, SHEAF_KEY(id))))
            sheaf_vec_push(&order->refused, id);
        else
            order->wanted.at[kept++] = member_id;
    }
    order->wanted.count = kept;
    sheaf_idmap_free(&known);
    sheaf_table_free(&above);
    sheaf_arena_free(&arena);
}

static bool is_replaced_slot(import_replaced_members replaced, import_slot slot)
{
    if (replaced.which == IMPORT_CHILDREN)
        return slot.member_id > 0 && replaced.is_replaced(replaced.context, slot.member_id);
    return replaced.which == IMPORT_ALL_MEMBERS || slot.member_id < 0;
}

static void choose_new(import_member_order *order, import_replaced_members replaced)
{
    size_t rest_at = order->old.count;
    while (replaced.which == IMPORT_FILES && rest_at && order->old.at[rest_at - 1].member_id > 0)
        rest_at--;
    order->new.count = 0;
    for (size_t i = 0, placed = 0; i <= order->old.count; i++) {
        while (i == rest_at && placed < order->wanted.count)
            sheaf_vec_push(&order->new, (import_slot){.member_id = order->wanted.at[placed++]});
        if (i < order->old.count && !is_replaced_slot(replaced, order->old.at[i]))
            sheaf_vec_push(&order->new, (import_slot){.member_id = order->old.at[i].member_id});
        else if (placed < order->wanted.count)
            sheaf_vec_push(&order->new, (import_slot){.member_id = order->wanted.at[placed++]});
    }
}

/* The state of passing the changed stretch of members to the store. */
typedef struct {
    import_member_order *order;
    size_t at, end; /* the range of `order->new` that is still to be passed */
    /* By member id: its first index in `order->old` not yet reused, plus one. */
    sheaf_idmap unclaimed;
} member_feed;

/*
 * Link the old slots in [from, end) that hold the same member, so that each is reused once. This
 * overwrites a slot's `member_id` with the index of that member's next slot, plus one.
 */
static void link_repeats(member_feed *f, size_t from, size_t end)
{
    for (import_slot *old = f->order->old.at; end-- > from;) {
        int64_t *first = sheaf_idmap_at(&f->unclaimed, old[end].member_id);
        old[end].member_id = *first;
        *first = (int64_t)end + 1;
    }
}

static bool next_member(void *context, sheaf_member *member)
{
    member_feed *f = context;
    if (f->at == f->end)
        return false;
    import_slot slot = f->order->new.at[f->at++];
    int64_t place = sheaf_idmap_get(&f->unclaimed, slot.member_id);
    if (place) {
        import_slot old = f->order->old.at[place - 1];
        slot.number = old.number;
        *sheaf_idmap_at(&f->unclaimed, slot.member_id) = old.member_id;
    }
    *member = member_in(f->order, slot);
    return true;
}

sheaf_status sheaf_import_member_order_apply(import_member_order *order, const sheaf_item *item,
                                             import_replaced_members replaced, sheaf_error *error)
{
    import_slots *old = &order->old;
    import_slots *new = &order->new;
    read_old(order, item, replaced.which == IMPORT_ALL_MEMBERS);
    refuse_ancestors(order, item->id);
    choose_new(order, replaced);
    sheaf_vec_free(&order->wanted);

    member_feed f = {.order = order, .end = new->count};
    size_t old_end = old->count;
    while (f.at < f.end && f.at < old_end && new->at[f.at].member_id == old->at[f.at].member_id)
        f.at++;
    for (; f.at < f.end && f.at < old_end &&
           new->at[f.end - 1].member_id == old->at[old_end - 1].member_id;
         f.end--)
        old_end--;
    if (f.at == f.end && f.at == old_end)
        return SHEAF_OK;
    link_repeats(&f, f.at, old_end);
    sheaf_splice splice = {.from = (int64_t)f.at + 1,
                           .removed = (int64_t)(old_end - f.at),
                           .to = (int64_t)f.at + 1,
                           .feed = {next_member, &f}};
    sheaf_status status = sheaf_gate_put(
        order->store, &(sheaf_update){.key = item->key, .source = item->source, .splice = &splice},
        NULL, NULL, error);
    sheaf_idmap_free(&f.unclaimed);
    return status;
}

void sheaf_import_member_order_free(import_member_order *order)
{
    sheaf_vec_free(&order->wanted);
    sheaf_vec_free(&order->refused);
    sheaf_vec_free(&order->old);
    sheaf_vec_free(&order->new);
    sheaf_table_free(&order->others);
    sheaf_buf_free(&order->key);
}
