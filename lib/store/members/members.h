/* Reading an item's members, in order. Positions count from 1. */
#ifndef SHEAF_STORE_MEMBERS_MEMBERS_H
#define SHEAF_STORE_MEMBERS_MEMBERS_H

#include "store/items/scopes.h"

/* Exactly one of `child`, `link` and `iri` says what the member is. */
typedef struct {
    int64_t number; /* never reused within its item; in an own item, its proxy's number */
    int64_t child;  /* another item, which has this one for a parent */
    int64_t link;   /* another item, which is not changed by being a member */
    const char *iri;
    const char *proxy_iri, *title; /* from a remote map; each may be NULL */
    const char *contributor;       /* who added it; may be NULL */
} sheaf_member;

/* Return the id of the item that a member is, or 0 if the member is an IRI. */
static inline int64_t sheaf_member_item(const sheaf_member *member)
{
    return member->child ? member->child : member->link;
}

/*
 * A walk over an item's members. Start it zeroed. It may outlast a transaction, as long as the item
 * does not change.
 */
typedef struct {
    int64_t item;
    int64_t rank; /* of the block at hand */
    bool is_of_past;
    sheaf_numbers numbers;
    size_t numbers_used;
    sheaf_arena arena;
    SHEAF_VEC(sheaf_member) ahead;
    size_t ahead_used;
} sheaf_member_walk;

/* Start a walk at a position of an item. */
void sheaf_store_seek_member(sheaf_store *store, sheaf_member_walk *walk, int64_t item,
                             int64_t position);

/* Give the next member, or return false at the end. Its strings live until the next call. */
bool sheaf_store_next_member(sheaf_store *store, sheaf_member_walk *walk, sheaf_member *member);

void sheaf_member_walk_free(sheaf_member_walk *walk);

/* Find a member by its number, even if it has been removed. Its strings go in the arena. */
bool sheaf_store_member(sheaf_store *store, int64_t item, int64_t number, sheaf_arena *arena,
                        sheaf_member *member);

/* Return the number of the member that has this remote proxy, or else had it last; or 0. */
int64_t sheaf_store_proxy_number(sheaf_store *store, int64_t item, const char *proxy_iri);

/* Return the position of a member, or 0 if the item has no such member now. */
int64_t sheaf_store_member_position(sheaf_store *store, int64_t item, int64_t number);

/* Replace the numbers of some of an item's members with their positions, in rising order. */
void sheaf_store_member_positions(sheaf_store *store, int64_t item, sheaf_numbers *numbers);

/* List the items that have this one as a child. */
sheaf_ids sheaf_store_parents(sheaf_store *store, int64_t child, sheaf_arena *arena);

#endif
