/*
 * What is public. sheaf_item_visibility() alone decides what anyone sees of an item. Every route,
 * listing, index, export and feed asks it, through the helpers here or those in hub/hub.h.
 */
#ifndef SHEAF_STORE_ITEMS_VISIBILITY_H
#define SHEAF_STORE_ITEMS_VISIBILITY_H

#include "store/items/items.h"

typedef enum {
    SHEAF_FOR_PUBLIC,
    SHEAF_FOR_KEEPER /* who also sees what is withheld */
} sheaf_audience;

/* From most to least visible. The SQL below uses the numbers. */
typedef enum {
    SHEAF_VISIBLE = 0, /* its records are served */
    SHEAF_GONE = 1,    /* it has a tombstone, and lists that hold it still name it */
    SHEAF_HIDDEN = 2,  /* it has a tombstone, and its parents, children and lists do not name it */
    SHEAF_UNKNOWN = 3, /* nothing shows that it has ever existed */
} sheaf_visibility;

/* Decide what an audience sees of an item. */
static inline sheaf_visibility sheaf_item_visibility(const sheaf_item *item,
                                                     sheaf_audience audience)
{
    if (audience == SHEAF_FOR_PUBLIC && item->withheld)
        return item->withheld == SHEAF_NEVER_PUBLIC ? SHEAF_UNKNOWN : SHEAF_HIDDEN;
    return item->deleted ? SHEAF_GONE : SHEAF_VISIBLE;
}

/*
 * The same decision for the public, as SQL over a row of the table `item`, for queries that cannot
 * read each item. Change the two together; tests/unit/store_test.c compares them in every state.
 */
#define SHEAF_SQL_VISIBILITY "(CASE withheld WHEN 0 THEN deleted WHEN 2 THEN 3 ELSE 2 END)"

/* Tell whether an item may be served, indexed or fed to others. */
static inline bool sheaf_item_is_public(const sheaf_item *item)
{
    return sheaf_item_visibility(item, SHEAF_FOR_PUBLIC) == SHEAF_VISIBLE;
}
#define SHEAF_SQL_IS_PUBLIC "(" SHEAF_SQL_VISIBILITY " = 0)"

/* Tell whether an item must not even be named in the public maps of other items. */
static inline bool sheaf_item_is_hidden(const sheaf_item *item)
{
    return sheaf_item_visibility(item, SHEAF_FOR_PUBLIC) >= SHEAF_HIDDEN;
}
#define SHEAF_SQL_IS_HIDDEN "(" SHEAF_SQL_VISIBILITY " >= 2)"

/* Tell whether the public must see nothing of an item, not even a tombstone. */
static inline bool sheaf_item_is_unknown(const sheaf_item *item)
{
    return sheaf_item_visibility(item, SHEAF_FOR_PUBLIC) == SHEAF_UNKNOWN;
}
#define SHEAF_SQL_IS_UNKNOWN "(" SHEAF_SQL_VISIBILITY " = 3)"

#endif
