/*
 * Replacing some of an own item's members. The others keep their places, and every member that
 * remains keeps its proxy.
 */
#ifndef SHEAF_PIPELINE_IMPORT_MEMBER_ORDER_H
#define SHEAF_PIPELINE_IMPORT_MEMBER_ORDER_H

#include "base/table.h"
#include "store/items/put.h"

/* One member of an item. An item may have millions, so a member is identified by a number. */
typedef struct {
    int64_t member_id; /* a child's item id, or else minus the member's number in `others` */
    int64_t number;    /* the store's number for the member; 0 for a new one */
} import_slot;

typedef SHEAF_VEC(import_slot) import_slots;

/* The state of replacing members. Set `store`, and zero the rest. It can be reused. */
typedef struct {
    sheaf_store *store;
    sheaf_numbers wanted; /* the members to put in, identified as in import_slot's `member_id` */
    sheaf_table others;   /* numbers the members that a child's id alone does not describe */
    sheaf_buf key;
    import_slots old, new;
    /* The ids of wanted items that were left out, as they would form a cycle. */
    sheaf_numbers refused;
} import_member_order;

/* Which of an item's present members are to be replaced. */
typedef struct {
    enum {
        IMPORT_ALL_MEMBERS,
        IMPORT_FILES, /* all but children; a member that remains keeps its title and contributor */
        IMPORT_CHILDREN /* the children for which `is_replaced` returns true */
    } which;
    bool (*is_replaced)(const void *context, int64_t child);
    const void *context;
} import_replaced_members;

/* Start on another item, with no wanted members. */
void sheaf_import_member_order_begin(import_member_order *order);

/* Append a member to the wanted members. Its strings are copied. */
void sheaf_import_member_order_want(import_member_order *order, const sheaf_member *member);

/*
 * Store the item's new members. The wanted members take the places of the replaced members, in
 * order. Any that are left over go at the end. With IMPORT_FILES they go after the last file
 * instead, or at the start if there is none.
 */
SHEAF_CHECKED sheaf_status sheaf_import_member_order_apply(import_member_order *order,
                                                           const sheaf_item *item,
                                                           import_replaced_members replaced,
                                                           sheaf_error *error);

void sheaf_import_member_order_free(import_member_order *order);

#endif
