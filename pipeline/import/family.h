/*
 * The members that rows give their items. A row may name items whose rows come later, so what it
 * says waits in a temporary file until all have been stored.
 */
#ifndef SHEAF_PIPELINE_IMPORT_FAMILY_H
#define SHEAF_PIPELINE_IMPORT_FAMILY_H

#include "pipeline/import/job.h"

typedef enum {
    IMPORT_PARENT, /* by its id */
    IMPORT_CHILD,  /* likewise */
    IMPORT_LINK,   /* by its OAI identifier */
    IMPORT_IRI,
    IMPORT_FILE, /* an IRI, or the address of an item here */
} import_tie_kind;

/* What an item has to do with another, or with an IRI. The last two may be NULL. */
typedef struct {
    import_tie_kind kind;
    const char *name, *title, *contributor;
} import_tie;

/* What the ties of a row replace. */
enum {
    IMPORT_SAYS_PARENTS = 1,
    IMPORT_SAYS_FILES = 2,
    IMPORT_SAYS_MEMBERS = 4, /* all of them; then it says neither of the others */
};

typedef struct {
    unsigned says;
    SHEAF_VEC(import_tie) list;
} import_ties;

SHEAF_CHECKED sheaf_status import_add_to_family(import_job *job, int64_t item,
                                                const import_ties *ties, sheaf_error *error);

/* A tie to an unknown item, and one that would close a cycle, is a fault of its row. */
SHEAF_CHECKED sheaf_status import_settle_family(import_job *job, sheaf_error *error);

void import_free_family(import_job *job);

#endif
