/* Reading a HUBzero database: all that is published, in one statement, as a stream of facts. */
#ifndef SHEAF_PIPELINE_IMPORT_HUBZERO_DB_H
#define SHEAF_PIPELINE_IMPORT_HUBZERO_DB_H

#include "pipeline/import/import.h"

/*
 * The licences come first. Then each resource comes, followed by the other facts about it, in
 * order.
 */
typedef enum {
    HUBZERO_LICENCE,  /* name, URL */
    HUBZERO_RESOURCE, /* see below */
    HUBZERO_AUTHOR,   /* name */
    HUBZERO_TAG,      /* text */
    HUBZERO_ITEM,     /* the child's id */
    HUBZERO_FILE,     /* the child's id, its path, its type's alias */
} hubzero_kind;

enum {
    HUBZERO_TITLE,
    HUBZERO_INTRODUCTION,
    HUBZERO_FULL_TEXT,
    HUBZERO_DAY,
    HUBZERO_TYPE,
    HUBZERO_TYPE_ALIAS,
    HUBZERO_LICENCE_NAME,
    HUBZERO_PARAMS,
    HUBZERO_SUBMITTER,
    HUBZERO_VALUES
};

/* It lives until the callback returns. NULL in the database is "" here. */
typedef struct {
    const char *resource;
    hubzero_kind kind;
    sheaf_str values[HUBZERO_VALUES];
} hubzero_fact;

typedef sheaf_status hubzero_taker(void *context, const hubzero_fact *fact, sheaf_error *error);

SHEAF_CHECKED sheaf_status hubzero_read(const sheaf_hubzero *hub, hubzero_taker *take,
                                        void *context, sheaf_error *error);

#endif
