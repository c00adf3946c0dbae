/*
 * Pending relations: the parents and members that rows give their items. A row may name an item
 * whose own row comes later, so the relations wait in a temporary file until all rows are stored.
 */
#ifndef SHEAF_PIPELINE_IMPORT_RELATIONS_H
#define SHEAF_PIPELINE_IMPORT_RELATIONS_H

#include "pipeline/import/run.h"

typedef enum {
    IMPORT_PARENT, /* an own item, named by its id */
    IMPORT_CHILD,  /* an own item, named by its id */
    IMPORT_LINK,   /* an item, named by its OAI identifier */
    IMPORT_IRI,
    IMPORT_FILE, /* an IRI, which becomes a link if it is the address of an item here */
} import_relation_kind;

/* An item's relation to another item or to an IRI. `title` and `contributor` may be NULL. */
typedef struct {
    import_relation_kind kind;
    const char *name, *title, *contributor;
} import_relation;

/* Flags that tell which of the item's stored relations a row replaces. */
enum {
    IMPORT_REPLACES_PARENTS = 1,
    IMPORT_REPLACES_FILES = 2,
    IMPORT_REPLACES_MEMBERS = 4, /* all members; never combined with the other two flags */
};

/* The relations in one row. */
typedef struct {
    unsigned replaces; /* IMPORT_REPLACES_* flags */
    SHEAF_VEC(import_relation) list;
} import_relations;

/* Copy a row's relations to the temporary file. `item` is the id of the row's item. */
SHEAF_CHECKED sheaf_status sheaf_import_add_relations(import_run *run, int64_t item,
                                                      const import_relations *relations,
                                                      sheaf_error *error);

/*
 * Store all pending relations, and free them. An unknown parent, or a relation that would form a
 * cycle, is a fault of its row. An unknown member is left out with a warning.
 */
SHEAF_CHECKED sheaf_status sheaf_import_store_pending_relations(import_run *run,
                                                                sheaf_error *error);

/* Discard any pending relations without storing them. */
void sheaf_import_free_pending_relations(import_run *run);

#endif
