/* Finding an item by the IRI that it has in published RDF, where rdf/mend.h may have changed it. */
#ifndef SHEAF_HUB_MENDED_NAME_H
#define SHEAF_HUB_MENDED_NAME_H

#include "store/items/items.h"

/* Find the copy of a remote aggregation whose IRI becomes `mended` when it is published. */
bool sheaf_hub_item_published_as(sheaf_store *store, const char *mended, sheaf_arena *arena,
                                 sheaf_item *item);

#endif
