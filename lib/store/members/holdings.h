/* Finding the lists that hold a member. */
#ifndef SHEAF_STORE_MEMBERS_HOLDINGS_H
#define SHEAF_STORE_MEMBERS_HOLDINGS_H

#include "store/items/items.h"
#include "store/members/members.h"

typedef struct {
    int64_t list, number;
    const char *contributor; /* may be NULL */
} sheaf_holding;

/* The places where something is a member. Start it zeroed. */
typedef struct {
    SHEAF_VEC(sheaf_holding) found;
    sheaf_arena arena;
} sheaf_holdings;

/*
 * Add the places where the item or IRI that `what` names is a member of `list`, or with 0 of any
 * list.
 */
void sheaf_store_holdings(sheaf_store *store, int64_t list, const sheaf_member *what,
                          sheaf_holdings *holdings);

/* Add the places where an item is a member, under any name that a list may have for it. */
void sheaf_store_holdings_of_item(sheaf_store *store, int64_t list, const sheaf_item *item,
                                  sheaf_holdings *holdings);

void sheaf_holdings_clear(sheaf_holdings *holdings);
void sheaf_holdings_free(sheaf_holdings *holdings);

/* List the items that have this one as a child or a link. An item may come twice. */
sheaf_ids sheaf_store_holders(sheaf_store *store, int64_t item, sheaf_arena *arena);

/* Tell whether any member has ever had a contributor. */
bool sheaf_store_has_contributors(sheaf_store *store);

/* What a person's list has that other items do not. */
typedef struct {
    int64_t origin; /* the source that its members were copied from, or 0 */
} sheaf_list;

/* Tell whether an item is a person's list. If so, fill in `list`, which may be NULL. */
bool sheaf_store_list(sheaf_store *store, int64_t item, sheaf_list *list);

/* Return the source that chose an item's members, or 0 if the hub's own people did. */
int64_t sheaf_store_origin_of_members(sheaf_store *store, const sheaf_item *item);

#endif
