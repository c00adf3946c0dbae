/*
 * The members of any place, with their IRIs. An item has its members in order. The hub or a set has
 * its subsets, and then its items.
 */
#ifndef SHEAF_HUB_MEMBERS_H
#define SHEAF_HUB_MEMBERS_H

#include "hub/hub.h"
#include "store/members/members.h"

/* A proxy's IRI is its item's page, this and a number. */
#define SHEAF_PROXY_PATH "/proxies/"

typedef struct {
    const char *iri;
    sheaf_place place; /* its `page` is NULL unless the member is a set or item of this hub */
    const char *proxy, *prev, *next; /* proxies; each may be NULL */
    int64_t position, number;        /* only for a member of an item */
    bool is_last;
    bool is_gone;            /* it is an item that has been deleted or withheld */
    const char *title;       /* from a remote map, or NULL */
    const char *contributor; /* may be NULL */
} sheaf_hub_member;

/* A walk over a place's members. Start it zeroed. It borrows the hub and the place. */
typedef struct {
    const sheaf_hub *hub;
    const sheaf_place *place;
    sheaf_arena arena;
    int64_t position;
    sheaf_member_walk members;
    sheaf_member coming;
    int64_t coming_position;
    bool has_coming, skips_hidden;
    sheaf_buf proxy; /* of the latest member */
    sheaf_buf spec;  /* of the latest subset */
    bool in_items;
    sheaf_item_walk items;
} sheaf_hub_walk;

/*
 * Start after the first `skip` positions of an item, or at the start of a scope. The walk passes
 * over the members that the hub hides.
 */
void sheaf_hub_walk_start(sheaf_hub_walk *walk, const sheaf_hub *hub, const sheaf_place *place,
                          int64_t skip);

/* Start a walk that gives every position, for editing. A hidden member is there, but blank. */
void sheaf_hub_walk_all_positions(sheaf_hub_walk *walk, const sheaf_hub *hub,
                                  const sheaf_place *list, int64_t skip);

/* Tell whether a member is an item that the hub hides. */
bool sheaf_hub_hides_member(const sheaf_hub *hub, const sheaf_member *member);

/* Start a walk at a bookmark. Returns false if the text is not a bookmark. */
bool sheaf_hub_walk_resume(sheaf_hub_walk *walk, const sheaf_hub *hub, const sheaf_place *place,
                           const char *bookmark);

/* Give the next member, or return false at the end. The member lives until the next call. */
bool sheaf_hub_walk_next(sheaf_hub_walk *walk, sheaf_hub_member *member);

/*
 * Return a bookmark for where the walk stands. It is safe in a URL's query, and stays valid in
 * later transactions.
 */
const char *sheaf_hub_walk_bookmark(const sheaf_hub_walk *walk, sheaf_arena *arena);

void sheaf_hub_walk_free(sheaf_hub_walk *walk);

/* Where a member stands. `prev` and `next` are the numbers of its neighbours, or 0 for none. */
typedef struct {
    int64_t position, number, prev, next;
} sheaf_member_place;

/* Read one member, without a walk. Its strings go in the arena. */
void sheaf_hub_member_at(const sheaf_hub *hub, const sheaf_place *list, sheaf_member_place at,
                         sheaf_arena *arena, sheaf_hub_member *member);

/*
 * Find the gathered item that a member's IRI stands for. The one from `source` is preferred, and
 * then the latest.
 */
bool sheaf_hub_item_known_as(const sheaf_hub *hub, const char *iri, int64_t source,
                             sheaf_arena *arena, sheaf_item *item);

#endif
