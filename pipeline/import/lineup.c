#include "pipeline/import/lineup.h"

#include "base/idmap.h"

void import_lineup_begin(import_lineup *lineup)
{
    lineup->wanted.count = lineup->refused.count = 0;
    sheaf_table_free(&lineup->others);
}

static int64_t what_is(import_lineup *l, const sheaf_member *member, bool in_detail)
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

static sheaf_member member_in(const import_lineup *l, import_slot slot)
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

void import_lineup_want(import_lineup *lineup, const sheaf_member *member)
{
    sheaf_vec_push(&lineup->wanted, what_is(lineup, member, true));
}

static void read_old(import_lineup *l, const sheaf_item *item, bool in_detail)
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
static void refuse_ancestors(import_lineup *l, int64_t item)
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

static bool gives_way(import_turnover turnover, import_slot slot)
{
    if (turnover.scope == IMPORT_CHILDREN)
        return slot.what > 0 && turnover.moves(turnover.context, slot.what);
    return turnover.scope == IMPORT_ALL_MEMBERS || slot.what < 0;
}

static void choose_new(import_lineup *l, import_turnover turnover)
{
    size_t rest_at = l->old.count;
    while (turnover.scope == IMPORT_FILES && rest_at && l->old.at[rest_at - 1].what > 0)
        rest_at--;
    l->new.count = 0;
    for (size_t i = 0, placed = 0; i <= l->old.count; i++) {
        while (i == rest_at && placed < l->wanted.count)
            sheaf_vec_push(&l->new, (import_slot){.what = l->wanted.at[placed++]});
        if (i < l->old.count && !gives_way(turnover, l->old.at[i]))
            sheaf_vec_push(&l->new, (import_slot){.what = l->old.at[i].what});
        else if (placed < l->wanted.count)
            sheaf_vec_push(&l->new, (import_slot){.what = l->wanted.at[placed++]});
    }
}

typedef struct {
    import_lineup *lineup;
    size_t at, end;        /* in `new` */
    sheaf_idmap unclaimed; /* by `what`: its first place in `old` that is still free, plus one */
} feeding;

/* Once it has been read, an old slot's `what` is the same member's next place, plus one. */
static void chain_repeats(feeding *f, size_t from, size_t end)
{
    for (import_slot *old = f->lineup->old.at; end-- > from;) {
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
    import_slot slot = f->lineup->new.at[f->at++];
    int64_t place = sheaf_idmap_get(&f->unclaimed, slot.what);
    if (place) {
        import_slot old = f->lineup->old.at[place - 1];
        slot.number = old.number;
        *sheaf_idmap_at(&f->unclaimed, slot.what) = old.what;
    }
    *member = member_in(f->lineup, slot);
    return true;
}

sheaf_status import_lineup_apply(import_lineup *lineup, const sheaf_item *item,
                                 import_turnover turnover, sheaf_error *error)
{
    import_slots *old = &lineup->old;
    import_slots *new = &lineup->new;
    read_old(lineup, item, turnover.scope == IMPORT_ALL_MEMBERS);
    refuse_ancestors(lineup, item->id);
    choose_new(lineup, turnover);
    sheaf_vec_free(&lineup->wanted);

    feeding f = {.lineup = lineup, .end = new->count};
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
    sheaf_put_result result;
    sheaf_status status = sheaf_store_put(
        lineup->store, &(sheaf_update){.key = item->key, .source = item->source, .splice = &splice},
        &result, error);
    sheaf_idmap_free(&f.unclaimed);
    return status;
}

void import_lineup_free(import_lineup *lineup)
{
    sheaf_vec_free(&lineup->wanted);
    sheaf_vec_free(&lineup->refused);
    sheaf_vec_free(&lineup->old);
    sheaf_vec_free(&lineup->new);
    sheaf_table_free(&lineup->others);
    sheaf_buf_free(&lineup->key);
}
