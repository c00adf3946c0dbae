/*
 * The members that rows give their items. A row may name items whose rows come later, so what it
 * says waits in a temporary file until all have been stored.
 */
#ifndef SHEAF_PIPELINE_IMPORT_RELATIONS_H
#define SHEAF_PIPELINE_IMPORT_RELATIONS_H

#include "pipeline/import/run.h"

typedef enum {
    IMPORT_PARENT, /* by its id */
    IMPORT_CHILD,  /* likewise */
    IMPORT_LINK,   /* by its OAI identifier */
    IMPORT_IRI,
    IMPORT_FILE, /* an IRI, or the address of an item here */
} import_relation_kind;

/* What an item has to do with another, or with an IRI. The last two may be NULL. */
typedef struct {
    import_relation_kind kind;
    const char *name, *title, *contributor;
} import_relation;

/* What the ties of a row replace. */
enum {
    IMPORT_SAYS_PARENTS = 1,
    IMPORT_SAYS_FILES = 2,
    IMPORT_SAYS_MEMBERS = 4, /* all of them; then it says neither of the others */
};

typedef struct {
    unsigned says;
    SHEAF_VEC(import_relation) list;
} import_relations;

SHEAF_CHECKED sheaf_status sheaf_import_add_relations(import_run *run, int64_t item,
                                                      const import_relations *relations,
                                                      sheaf_error *error);

/* A tie to an unknown item, and one that would close a cycle, is a fault of its row. */
SHEAF_CHECKED sheaf_status sheaf_import_settle_pending_relations(import_run *run,
                                                                 sheaf_error *error);

void sheaf_import_free_pending_relations(import_run *run);

#endif
