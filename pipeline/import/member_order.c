#include "pipeline/import/member_order.h"

#include "base/idmap.h"
#include "pipeline/gate.h"

void sheaf_import_member_order_begin(import_member_order *order)
{
    order->wanted.count = order->refused.count = 0;
    sheaf_table_free(&order->others);
}

static int64_t what_is(import_member_order *l, const sheaf_member *member, bool in_detail)
{
    if (member->child && !(in_detail && member->contributor))
        return member->child;
    const char *texts[] = {member->iri, in_detail ? member->title : NULL,
                           in_detail ? member->contributor : NULL};
    sheaf_buf_set(&l->key, SHEAF_KEY(member->child));
    sheaf_buf_add(&l->key, SHEAF_KEY(member->link));
    for (size_t i = 0; i < SHEAF_COUNT(texts); i++) {
        sheaf_buf_put(&l->key, texts[i] ? texts[i] : "");
        sheaf_buf_char(&l->key, '\0');
    }
    return -(int64_t)sheaf_table_add(&l->others, sheaf_buf_str(&l->key), NULL);
}

static sheaf_member member_in(const import_member_order *l, import_slot slot)
{
    sheaf_member member = {.number = slot.number, .child = slot.what};
    if (slot.what > 0)
        return member;
    const char *key = sheaf_table_key(&l->others, (uint32_t)-slot.what).at;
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
    sheaf_vec_push(&order->wanted, what_is(order, member, true));
}

static void read_old(import_member_order *l, const sheaf_item *item, bool in_detail)
{
    l->old.count = 0;
    if (!item->members)
        return;
    sheaf_member_walk walk = {0};
    sheaf_store_seek_member(l->store, &walk, item->id, 1);
    for (sheaf_member member; sheaf_store_next_member(l->store, &walk, &member);)
        sheaf_vec_push(&l->old, (import_slot){what_is(l, &member, in_detail), member.number});
    sheaf_member_walk_free(&walk);
}

/* Numbers the item and all that hold it, however far up. */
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

/* The way up may be long, so it is taken only for a newcomer that has members. */
static void refuse_ancestors(import_member_order *l, int64_t item)
{
    sheaf_idmap known = {0};
    for (size_t i = 0; i < l->old.count; i++)
        *sheaf_idmap_at(&known, l->old.at[i].what) = 1;
    sheaf_table above = {0};
    sheaf_arena arena = {0};
    size_t kept = 0;
    for (size_t i = 0; i < l->wanted.count; i++, sheaf_arena_clear(&arena)) {
        int64_t what = l->wanted.at[i];
        sheaf_member member = member_in(l, (import_slot){.what = what});
        int64_t id = sheaf_idmap_get(&known, what) ? 0 : sheaf_member_item(&member);
        sheaf_item newcomer;
        if (id && !sheaf_table_count(&above) && sheaf_store_item(l->store, id, &arena, &newcomer) &&
            newcomer.members)
            find_ancestors(l->store, item, &above);
        if (id == item || (id && sheaf_table_find(&above, SHEAF_KEY(id))))
            sheaf_vec_push(&l->refused, id);
        else
            l->wanted.at[kept++] = what;
    }
    l->wanted.count = kept;
    sheaf_idmap_free(&known);
    sheaf_table_free(&above);
    sheaf_arena_free(&arena);
}

static bool gives_way(import_replaced_members replaced, import_slot slot)
{
    if (replaced.scope == IMPORT_CHILDREN)
        return slot.what > 0 && replaced.moves(replaced.context, slot.what);
    return replaced.scope == IMPORT_ALL_MEMBERS || slot.what < 0;
}

static void choose_new(import_member_order *l, import_replaced_members replaced)
{
    size_t rest_at = l->old.count;
    while (replaced.scope == IMPORT_FILES && rest_at && l->old.at[rest_at - 1].what > 0)
        rest_at--;
    l->new.count = 0;
    for (size_t i = 0, placed = 0; i <= l->old.count; i++) {
        while (i == rest_at && placed < l->wanted.count)
            sheaf_vec_push(&l->new, (import_slot){.what = l->wanted.at[placed++]});
        if (i < l->old.count && !gives_way(replaced, l->old.at[i]))
            sheaf_vec_push(&l->new, (import_slot){.what = l->old.at[i].what});
        else if (placed < l->wanted.count)
            sheaf_vec_push(&l->new, (import_slot){.what = l->wanted.at[placed++]});
    }
}

typedef struct {
    import_member_order *order;
    size_t at, end;        /* in `new` */
    sheaf_idmap unclaimed; /* by `what`: its first place in `old` that is still free, plus one */
} feeding;

/* Once it has been read, an old slot's `what` is the same member's next place, plus one. */
static void chain_repeats(feeding *f, size_t from, size_t end)
{
    for (import_slot *old = f->order->old.at; end-- > from;) {
        int64_t *first = sheaf_idmap_at(&f->unclaimed, old[end].what);
        old[end].what = *first;
        *first = (int64_t)end + 1;
    }
}

static bool next_member(void *context, sheaf_member *member)
{
    feeding *f = context;
    if (f->at == f->end)
        return false;
    import_slot slot = f->order->new.at[f->at++];
    int64_t place = sheaf_idmap_get(&f->unclaimed, slot.what);
    if (place) {
        import_slot old = f->order->old.at[place - 1];
        slot.number = old.number;
        *sheaf_idmap_at(&f->unclaimed, slot.what) = old.what;
    }
    *member = member_in(f->order, slot);
    return true;
}

sheaf_status sheaf_import_member_order_apply(import_member_order *order, const sheaf_item *item,
                                             import_replaced_members replaced, sheaf_error *error)
{
    import_slots *old = &order->old;
    import_slots *new = &order->new;
    read_old(order, item, replaced.scope == IMPORT_ALL_MEMBERS);
    refuse_ancestors(order, item->id);
    choose_new(order, replaced);
    sheaf_vec_free(&order->wanted);

    feeding f = {.order = order, .end = new->count};
    size_t old_end = old->count;
    while (f.at < f.end && f.at < old_end && new->at[f.at].what == old->at[f.at].what)
        f.at++;
    for (; f.at < f.end && f.at < old_end && new->at[f.end - 1].what == old->at[old_end - 1].what;
         f.end--)
        old_end--;
    if (f.at == f.end && f.at == old_end)
        return SHEAF_OK;
    chain_repeats(&f, f.at, old_end);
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
