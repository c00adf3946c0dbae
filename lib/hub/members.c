#include "hub/members.h"

#include "store/items/withheld.h"

/* A bookmark is a position or a sequence number. Among subsets, it is this and the latest spec. */
#define SET_BOOKMARK "set:"

static const char *proxy_of(const sheaf_place *list, const sheaf_member *member, sheaf_arena *arena)
{
    if (list->item.space != SHEAF_SPACE_OWN)
        return sheaf_arena_text(arena, member->proxy_iri);
    sheaf_buf iri = {0};
    sheaf_buf_put(&iri, list->page);
    sheaf_buf_put(&iri, SHEAF_PROXY_PATH);
    sheaf_buf_number(&iri, member->number);
    return sheaf_arena_take(arena, &iri);
}

/* Fill in all of a member but its position and its proxies. */
static void describe(const sheaf_hub *hub, const sheaf_member *stored, sheaf_arena *arena,
                     sheaf_hub_member *member)
{
    sheaf_item item;
    bool is_item =
        !stored->iri && sheaf_store_item(hub->store, sheaf_member_item(stored), arena, &item);
    if (is_item && sheaf_hub_knows(hub, &item)) {
        member->place = sheaf_hub_item_place(hub, &item, arena);
        member->iri = member->place.aggregation;
    } else {
        member->iri = sheaf_arena_text(arena, stored->iri ? stored->iri : "");
    }
    member->number = stored->number;
    member->is_gone = is_item && !sheaf_hub_shows(hub, &item);
    member->title =
        is_item && sheaf_hub_hides(hub, &item) ? NULL : sheaf_arena_text(arena, stored->title);
    member->contributor = sheaf_arena_text(arena, stored->contributor);
}

bool sheaf_hub_hides_member(const sheaf_hub *hub, const sheaf_member *member)
{
    if (member->iri || hub->shows_withheld || !sheaf_store_withholds_any(hub->store))
        return false;
    sheaf_arena arena = {0};
    sheaf_item item;
    bool is_hidden = sheaf_store_item(hub->store, sheaf_member_item(member), &arena, &item) &&
                     sheaf_hub_hides(hub, &item);
    sheaf_arena_free(&arena);
    return is_hidden;
}

/* Step past the coming member, and return its proxy. */
static const char *advance(sheaf_hub_walk *walk)
{
    const char *proxy =
        walk->has_coming ? proxy_of(walk->place, &walk->coming, &walk->arena) : NULL;
    sheaf_buf_set(&walk->proxy, sheaf_str_of(proxy ? proxy : ""));
    do {
        walk->has_coming = sheaf_store_next_member(walk->hub->store, &walk->members, &walk->coming);
        walk->coming_position++;
    } while (walk->has_coming && walk->skips_hidden &&
             sheaf_hub_hides_member(walk->hub, &walk->coming));
    return proxy;
}

static void start(sheaf_hub_walk *walk, const sheaf_hub *hub, const sheaf_place *place,
                  int64_t skip, bool skips_hidden)
{
    sheaf_hub_walk_free(walk);
    *walk = (sheaf_hub_walk){
        .hub = hub,
        .place = place,
        .position = skip,
        .coming_position = skip,
        .skips_hidden = skips_hidden,
        .items = {.scopes = {place->scope}, .only_shown = true, .last = INT64_MAX}};
    if (!place->item.members)
        return;
    sheaf_store_seek_member(hub->store, &walk->members, place->item.id, skip);
    if (skip)
        walk->has_coming = sheaf_store_next_member(hub->store, &walk->members, &walk->coming);
    advance(walk);
}

void sheaf_hub_walk_start(sheaf_hub_walk *walk, const sheaf_hub *hub, const sheaf_place *place,
                          int64_t skip)
{
    start(walk, hub, place, skip, true);
}

void sheaf_hub_walk_all_positions(sheaf_hub_walk *walk, const sheaf_hub *hub,
                                  const sheaf_place *list, int64_t skip)
{
    start(walk, hub, list, skip, false);
}

bool sheaf_hub_walk_resume(sheaf_hub_walk *walk, const sheaf_hub *hub, const sheaf_place *place,
                           const char *bookmark)
{
    const char *spec = place->scope ? sheaf_after(bookmark, SET_BOOKMARK) : NULL;
    int64_t number = 0;
    if (!spec && !sheaf_str_number(sheaf_str_of(bookmark), &number))
        return false;
    sheaf_hub_walk_start(walk, hub, place, number);
    sheaf_buf_put(&walk->spec, spec ? spec : "");
    walk->in_items = !spec;
    walk->items.after = number;
    return true;
}

const char *sheaf_hub_walk_bookmark(const sheaf_hub_walk *walk, sheaf_arena *arena)
{
    if (walk->place->scope && !walk->in_items)
        return sheaf_arena_join(arena, SET_BOOKMARK, sheaf_buf_text(&walk->spec));
    return sheaf_arena_format(arena, "%lld",
                              (long long)(walk->place->scope ? walk->items.after : walk->position));
}

static bool next_in_item(sheaf_hub_walk *walk, sheaf_hub_member *member)
{
    if (!walk->has_coming)
        return false;
    sheaf_arena *arena = &walk->arena;
    describe(walk->hub, &walk->coming, arena, member);
    member->position = walk->position = walk->coming_position;
    member->prev = walk->proxy.size ? sheaf_arena_text(arena, walk->proxy.at) : NULL;
    member->proxy = advance(walk);
    member->is_last = !walk->has_coming;
    member->next = walk->has_coming ? proxy_of(walk->place, &walk->coming, &walk->arena) : NULL;
    return true;
}

/* Give the next subset. A set with no public item in or below it is left out. */
static bool next_subset(sheaf_hub_walk *walk, sheaf_place *place)
{
    sheaf_store *store = walk->hub->store;
    for (;;) {
        sheaf_ids sets =
            sheaf_store_sets(store, walk->place->scope, sheaf_buf_text(&walk->spec), 1);
        const sheaf_set *set = sets.count ? sheaf_store_set(store, sets.at[0]) : NULL;
        if (!set)
            return false;
        sheaf_buf_set(&walk->spec, sheaf_str_of(set->spec));
        sheaf_scope_counts counts = sheaf_store_counts(store, set->id);
        if (counts.items > counts.deleted) {
            *place = sheaf_hub_scope_place(walk->hub, set->id, &walk->arena);
            return true;
        }
    }
}

static bool next_in_scope(sheaf_hub_walk *walk, sheaf_hub_member *member)
{
    if (!walk->in_items && !next_subset(walk, &member->place))
        walk->in_items = true;
    if (walk->in_items) {
        sheaf_item item;
        if (!sheaf_store_next_item(walk->hub->store, &walk->items, &walk->arena, &item))
            return false;
        member->place = sheaf_hub_item_place(walk->hub, &item, &walk->arena);
    }
    member->iri = member->place.aggregation;
    return true;
}

bool sheaf_hub_walk_next(sheaf_hub_walk *walk, sheaf_hub_member *member)
{
    sheaf_arena_clear(&walk->arena);
    *member = (sheaf_hub_member){0};
    return walk->place->scope ? next_in_scope(walk, member) : next_in_item(walk, member);
}

void sheaf_hub_walk_free(sheaf_hub_walk *walk)
{
    sheaf_arena_free(&walk->arena);
    sheaf_member_walk_free(&walk->members);
    sheaf_buf_free(&walk->proxy);
    sheaf_buf_free(&walk->spec);
}

static const char *proxy_numbered(const sheaf_hub *hub, const sheaf_place *list, int64_t number,
                                  sheaf_arena *arena)
{
    sheaf_member stored = {.number = number};
    if (number && list->item.space != SHEAF_SPACE_OWN)
        sheaf_store_member(hub->store, list->item.id, number, arena, &stored);
    return number ? proxy_of(list, &stored, arena) : NULL;
}

void sheaf_hub_member_at(const sheaf_hub *hub, const sheaf_place *list, sheaf_member_place at,
                         sheaf_arena *arena, sheaf_hub_member *member)
{
    sheaf_member stored = {0};
    if (!sheaf_store_member(hub->store, list->item.id, at.number, arena, &stored))
        sheaf_store_fail(hub->store, "the store is damaged: a member is missing");
    *member = (sheaf_hub_member){.position = at.position,
                                 .is_last = !at.next,
                                 .proxy = proxy_of(list, &stored, arena),
                                 .prev = proxy_numbered(hub, list, at.prev, arena),
                                 .next = proxy_numbered(hub, list, at.next, arena)};
    describe(hub, &stored, arena, member);
}

bool sheaf_hub_item_known_as(const sheaf_hub *hub, const char *iri, int64_t source,
                             sheaf_arena *arena, sheaf_item *item)
{
    sheaf_ids ids = sheaf_store_items_known_as(hub->store, iri, arena);
    sheaf_item best = {0};
    for (size_t i = 0; i < ids.count && !(best.id && best.source == source); i++)
        if (sheaf_store_item(hub->store, ids.at[i], arena, item) &&
            (item->source == source || item->seq > best.seq))
            best = *item;
    *item = best;
    return best.id != 0;
}
