/* Reading an item's members, in order. Positions count from 1. */
#ifndef SHEAF_STORE_MEMBERS_H
#define SHEAF_STORE_MEMBERS_H

#include "store/scopes.h"

typedef struct {
    int64_t child;         /* another item, or 0 */
    const char *iri;       /* when it is no child */
    int64_t proxy;         /* in an own item: a number that is never used twice there */
    const char *proxy_iri; /* in a remote map; NULL when that gave none */
    const char *title;     /* likewise */
} sheaf_member;

/* Starts zeroed. It may outlast a transaction, as long as the item does not change. */
typedef struct {
    int64_t item;
    int64_t rank, slot; /* where the next read starts */
    sheaf_arena arena;
    SHEAF_VEC(sheaf_member) ahead;
    size_t ahead_used;
} sheaf_member_walk;

void sheaf_store_seek_member(sheaf_store *store, sheaf_member_walk *walk, int64_t item,
                             int64_t position);

/* The member's strings live until the next call. */
bool sheaf_store_next_member(sheaf_store *store, sheaf_member_walk *walk, sheaf_member *member);

void sheaf_member_walk_free(sheaf_member_walk *walk);

/* The position of the member that has this `proxy` or `proxy_iri`, or 0. */
int64_t sheaf_store_member_position(sheaf_store *store, int64_t item, const sheaf_member *member);

/* The items that have this one as a child. */
sheaf_ids sheaf_store_parents(sheaf_store *store, int64_t child, sheaf_arena *arena);

#endif
