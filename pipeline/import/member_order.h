/*
 * Changing some of an own item's members, so that the others keep their places and all their
 * proxies.
 */
#ifndef SHEAF_PIPELINE_IMPORT_MEMBER_ORDER_H
#define SHEAF_PIPELINE_IMPORT_MEMBER_ORDER_H

#include "base/table.h"
#include "store/items/put.h"

/* A list may have millions of members, so each is kept as one number. */
typedef struct {
    int64_t what;   /* a child's id; or less than 0, by its number in `others` */
    int64_t number; /* as a member; 0 for a new one */
} import_slot;

typedef SHEAF_VEC(import_slot) import_slots;

/* Set `store`, and zero the rest. It can be used for one item after another. */
typedef struct {
    sheaf_store *store;
    sheaf_numbers wanted; /* each as a slot's `what` */
    sheaf_table others;
    sheaf_buf key;
    import_slots old, new;
    sheaf_numbers refused; /* the wanted items that were left out, since they hold the item */
} import_member_order;

typedef struct {
    enum {
        IMPORT_ALL_MEMBERS,
        IMPORT_FILES,   /* all but children. Titles and contributors stay */
        IMPORT_CHILDREN /* those for which `moves` is true */
    } scope;
    bool (*moves)(const void *context, int64_t child);
    const void *context;
} import_replaced_members;

void sheaf_import_member_order_begin(import_member_order *order);
void sheaf_import_member_order_want(import_member_order *order, const sheaf_member *member);

/*
 * The wanted members fill the places of those in the turnover, in order. Any more go at the end, or
 * if they are files, after the last file or else at the start.
 */
SHEAF_CHECKED sheaf_status sheaf_import_member_order_apply(import_member_order *order,
                                                           const sheaf_item *item,
                                                           import_replaced_members replaced,
                                                           sheaf_error *error);

void sheaf_import_member_order_free(import_member_order *order);

#endif
