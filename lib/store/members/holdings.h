/* From a member back to the lists that hold it. */
#ifndef SHEAF_STORE_MEMBERS_HOLDINGS_H
#define SHEAF_STORE_MEMBERS_HOLDINGS_H

#include "store/items/items.h"
#include "store/members/members.h"

typedef struct {
    int64_t list, number;
    const char *contributor; /* may be NULL */
} sheaf_holding;

/* Starts zeroed. */
typedef struct {
    SHEAF_VEC(sheaf_holding) found;
    sheaf_arena arena;
} sheaf_holdings;

/*
 * Adds the places where the item or IRI that `what` names is a member: of `list`, or with 0 of any.
 */
void sheaf_store_holdings(sheaf_store *store, int64_t list, const sheaf_member *what,
                          sheaf_holdings *holdings);

/* The same for an item, by any name under which a list may have it. */
void sheaf_store_holdings_of_item(sheaf_store *store, int64_t list, const sheaf_item *item,
                                  sheaf_holdings *holdings);

void sheaf_holdings_clear(sheaf_holdings *holdings);
void sheaf_holdings_free(sheaf_holdings *holdings);

/* The items that have this one as a child or a link. One may come twice. */
sheaf_ids sheaf_store_holders(sheaf_store *store, int64_t item, sheaf_arena *arena);

/* Whether any member has ever had a contributor. */
bool sheaf_store_has_contributors(sheaf_store *store);

/* What an item has for being a person's list. */
typedef struct {
    int64_t origin; /* the source that its members were copied from, or 0 */
} sheaf_list;

/* `list` may be NULL. */
bool sheaf_store_list(sheaf_store *store, int64_t item, sheaf_list *list);

/* The source that chose an item's members, if that was not the hub's own people; else 0. */
int64_t sheaf_store_origin_of_members(sheaf_store *store, const sheaf_item *item);

#endif
