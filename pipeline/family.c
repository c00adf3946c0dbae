#include "pipeline/family.h"

#include "hub/hub.h"

/* The rows that name one parent, as a chain. Links are numbered from 1. */
typedef struct {
    int64_t child;
    uint32_t next;
} child_link;

typedef struct {
    uint32_t first, last;
} child_chain;

typedef struct {
    sheaf_family *family;
    sheaf_hub hub;
    bool has_links;
    sheaf_arena arena;
    SHEAF_VEC(child_chain) chains; /* by number in family->items, which gains the other parents */
    SHEAF_VEC(child_link) links;
    SHEAF_VEC(sheaf_member) old, new;
} settlement;

static const char *keep_values(sheaf_family *family, sheaf_str values)
{
    return values.size ? sheaf_arena_copy(&family->arena, values) : "";
}

long sheaf_family_add(sheaf_family *family, int64_t item, sheaf_str files, sheaf_str parents)
{
    bool added;
    uint32_t number = sheaf_table_add(&family->items, SHEAF_KEY(item), &added);
    if (!added)
        return family->rows.at[number - 1].line;
    sheaf_vec_push(&family->rows,
                   (sheaf_family_row){item, family->input->line, keep_values(family, files),
                                      keep_values(family, parents)});
    return 0;
}

static bool has_row(const sheaf_family *family, int64_t item)
{
    uint32_t number = sheaf_table_find(&family->items, SHEAF_KEY(item));
    return number && number <= family->rows.count;
}

static child_chain *chain_of(settlement *s, int64_t parent)
{
    uint32_t number = sheaf_table_add(&s->family->items, SHEAF_KEY(parent), NULL);
    if (number > s->chains.count)
        sheaf_vec_push(&s->chains, (child_chain){0});
    return &s->chains.at[number - 1];
}

static sheaf_status link_row(settlement *s, const sheaf_family_row *row, sheaf_error *error)
{
    sheaf_store *store = s->family->store;
    sheaf_arena_clear(&s->arena);
    sheaf_ids former = sheaf_store_parents(store, row->item, &s->arena);
    for (size_t i = 0; i < former.count; i++)
        chain_of(s, former.at[i]);

    for (const char *key = row->parents; *key; key += strlen(key) + 1) {
        sheaf_item parent;
        s->family->input->line = row->line;
        if (!sheaf_store_item_keyed(store, SHEAF_SPACE_OWN, key, &s->arena, &parent) ||
            parent.deleted)
            return sheaf_fail(error, SHEAF_BAD_INPUT,
                              "the parent \"%s\" is the id of no row and of no item in the store",
                              key);
        if (sheaf_store_list(store, parent.id, NULL))
            return sheaf_fail(
                error, SHEAF_BAD_INPUT,
                "the parent \"%s\" is a person's list; put items on it with `sheaf list add`", key);
        child_chain *chain = chain_of(s, parent.id);
        sheaf_vec_push(&s->links, (child_link){row->item, 0});
        *(chain->last ? &s->links.at[chain->last - 1].next : &chain->first) =
            (uint32_t)s->links.count;
        chain->last = (uint32_t)s->links.count;
    }
    return SHEAF_OK;
}

static void load_members(settlement *s, const sheaf_item *item)
{
    sheaf_member_walk walk = {0};
    sheaf_store_seek_member(s->family->store, &walk, item->id, 1);
    s->old.count = s->new.count = 0;
    for (sheaf_member member;
         item->members && sheaf_store_next_member(s->family->store, &walk, &member);) {
        member.iri = sheaf_arena_text(&s->arena, member.iri);
        member.contributor = sheaf_arena_text(&s->arena, member.contributor);
        sheaf_vec_push(&s->old, member);
    }
    sheaf_member_walk_free(&walk);
}

/* The address of an item here, as an export writes a list's members, stands for that item. */
static sheaf_member member_for(settlement *s, const char *file)
{
    sheaf_item item;
    sheaf_error ignored = {0};
    bool is_item = sheaf_after(file, s->hub.base_url) &&
                   !sheaf_hub_find(&s->hub, file, 0, &s->arena, &item, &ignored) &&
                   !item.aggregation;
    sheaf_error_clear(&ignored);
    s->has_links |= is_item;
    return is_item ? (sheaf_member){.link = item.id} : (sheaf_member){.iri = file};
}

/*
 * Children that have no row in this table stay where they are. Those that have one fill the other
 * places in row order, so a table with a few corrected rows leaves a long list as it was.
 */
static void choose_members(settlement *s, uint32_t number)
{
    const sheaf_family *family = s->family;
    bool takes_files = family->has_files && number <= family->rows.count;
    for (const char *file = takes_files ? family->rows.at[number - 1].files : ""; *file;
         file += strlen(file) + 1)
        sheaf_vec_push(&s->new, member_for(s, file));

    uint32_t link = s->chains.at[number - 1].first;
    for (size_t i = 0; i < s->old.count || link; i++) {
        sheaf_member member = i < s->old.count ? s->old.at[i] : (sheaf_member){0};
        bool is_file = member.iri || member.link;
        bool stays = is_file
                         ? !takes_files
                         : member.child && !(family->has_parents && has_row(family, member.child));
        if (stays) {
            sheaf_vec_push(&s->new, member);
        } else if (!is_file && link) {
            sheaf_vec_push(&s->new, (sheaf_member){.child = s->links.at[link - 1].child});
            link = s->links.at[link - 1].next;
        }
    }
}

static sheaf_str key_of(const sheaf_member *member, sheaf_buf *key)
{
    sheaf_buf_set(key, SHEAF_KEY(member->child));
    sheaf_buf_add(key, SHEAF_KEY(member->link));
    sheaf_buf_put(key, member->iri ? member->iri : "");
    return sheaf_buf_str(key);
}

/* A member that was there before keeps its proxy, wherever it has moved. Repeats go in turn. */
static void keep_proxies(settlement *s)
{
    sheaf_table distinct = {0};
    sheaf_buf key = {0};
    SHEAF_VEC(size_t)
    first = {0}; /* by number in `distinct`: its first unclaimed old place, plus one */
    SHEAF_VEC(size_t) next = {0}; /* by old place: the same member's next, likewise */
    sheaf_vec_zeroed(&first, s->old.count + 1);
    sheaf_vec_zeroed(&next, s->old.count);
    for (size_t i = s->old.count; i--;) {
        uint32_t number = sheaf_table_add(&distinct, key_of(&s->old.at[i], &key), NULL);
        next.at[i] = first.at[number];
        first.at[number] = i + 1;
    }
    for (size_t i = 0; i < s->new.count; i++) {
        size_t *place = &first.at[sheaf_table_find(&distinct, key_of(&s->new.at[i], &key))];
        if (*place)
            s->new.at[i] = s->old.at[*place - 1];
        *place = *place ? next.at[*place - 1] : 0;
    }
    sheaf_table_free(&distinct);
    sheaf_buf_free(&key);
    sheaf_vec_free(&first);
    sheaf_vec_free(&next);
}

static sheaf_status settle_item(settlement *s, uint32_t number, sheaf_error *error)
{
    sheaf_store *store = s->family->store;
    sheaf_arena_clear(&s->arena);
    sheaf_item item;
    if (!sheaf_store_item(store, sheaf_table_id(&s->family->items, number), &s->arena, &item))
        return sheaf_store_check(store, error);
    load_members(s, &item);
    choose_members(s, number);
    if (!s->old.count && !s->new.count)
        return SHEAF_OK;
    keep_proxies(s);
    sheaf_update update = {.space = item.space,
                           .key = item.key,
                           .source = item.source,
                           .has_members = true,
                           .members = s->new.at,
                           .member_count = s->new.count};
    sheaf_put_result result;
    return sheaf_store_put(store, &update, &result, error);
}

/* A depth-first search up through parents and lists. */
typedef struct {
    sheaf_table seen;
    SHEAF_VEC(bool) is_open;  /* by number in `seen` */
    SHEAF_VEC(int64_t) stack; /* an item to enter, or negated one to leave */
} ancestry;

/* An item that is its own ancestor, among `start` and those above it; or 0. */
static int64_t find_cycle(settlement *s, ancestry *a, int64_t start)
{
    sheaf_vec_push(&a->stack, start);
    while (a->stack.count) {
        int64_t step = a->stack.at[--a->stack.count];
        int64_t item = step < 0 ? -step : step;
        bool added;
        uint32_t number = sheaf_table_add(&a->seen, SHEAF_KEY(item), &added);
        if (added) {
            sheaf_vec_push(&a->is_open, true);
            sheaf_vec_push(&a->stack, -item);
            sheaf_arena_clear(&s->arena);
            sheaf_ids parents = sheaf_store_holders(s->family->store, item, &s->arena);
            for (size_t i = 0; i < parents.count; i++)
                sheaf_vec_push(&a->stack, parents.at[i]);
        } else if (step < 0) {
            a->is_open.at[number - 1] = false;
        } else if (a->is_open.at[number - 1]) {
            return item;
        }
    }
    return 0;
}

static sheaf_status refuse_cycles(settlement *s, sheaf_error *error)
{
    sheaf_family *family = s->family;
    ancestry a = {0};
    int64_t culprit = 0;
    /* Only an item with both children and parents, or with links, can be in a cycle. */
    for (uint32_t number = 1; number <= s->chains.count && !culprit; number++)
        if (s->chains.at[number - 1].first || s->has_links)
            culprit = find_cycle(s, &a, sheaf_table_id(&family->items, number));
    sheaf_table_free(&a.seen);
    sheaf_vec_free(&a.is_open);
    sheaf_vec_free(&a.stack);

    sheaf_item item;
    if (!culprit || !sheaf_store_item(family->store, culprit, &s->arena, &item))
        return SHEAF_OK;
    family->input->line =
        has_row(family, culprit)
            ? family->rows.at[sheaf_table_find(&family->items, SHEAF_KEY(culprit)) - 1].line
            : 0;
    return sheaf_fail(error, SHEAF_BAD_INPUT,
                      "the parents form a cycle: \"%s\" would contain itself", item.key);
}

sheaf_status sheaf_family_settle(sheaf_family *family, sheaf_error *error)
{
    if (!family->has_files && !family->has_parents)
        return SHEAF_OK;
    settlement s = {.family = family};
    sheaf_hub_load(&s.hub, family->store, NULL);
    sheaf_vec_zeroed(&s.chains, family->rows.count);
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; family->has_parents && i < family->rows.count && !status; i++)
        status = link_row(&s, &family->rows.at[i], error);
    for (uint32_t number = 1; number <= s.chains.count && !status; number++)
        status = settle_item(&s, number, error);
    if (!status)
        status = refuse_cycles(&s, error);
    sheaf_hub_free(&s.hub);
    sheaf_arena_free(&s.arena);
    sheaf_vec_free(&s.chains);
    sheaf_vec_free(&s.links);
    sheaf_vec_free(&s.old);
    sheaf_vec_free(&s.new);
    return status;
}

void sheaf_family_free(sheaf_family *family)
{
    sheaf_arena_free(&family->arena);
    sheaf_table_free(&family->items);
    sheaf_vec_free(&family->rows);
}
