/*
 * Reading a HUBzero database. One SQL statement selects all that the hub has published. Each row of
 * its result is a "fact", such as a resource or one of its authors.
 */
#ifndef SHEAF_PIPELINE_IMPORT_HUBZERO_DATABASE_H
#define SHEAF_PIPELINE_IMPORT_HUBZERO_DATABASE_H

#include "pipeline/import/import.h"

/*
 * The kinds of fact. Facts about the whole hub come first. Then each resource or publication comes,
 * followed by its other facts in this order. queries.c shows which values each kind has.
 */
typedef enum {
    HUBZERO_TOOL_SETTING,     /* about the whole hub */
    HUBZERO_RESOURCE_LICENCE, /* about the whole hub */

    HUBZERO_RESOURCE,
    HUBZERO_PUBLICATION, /* one version of a publication */

    HUBZERO_AUTHOR,
    HUBZERO_TAG,
    HUBZERO_CITATION,

    HUBZERO_CHILD,
    HUBZERO_TOOL_VERSION, /* the one that the hub shows comes first */
    HUBZERO_TOOL_AUTHOR,
    HUBZERO_RESOURCE_DOI, /* the latest comes first */

    HUBZERO_CATEGORY,
    HUBZERO_PUBLICATION_LICENCE,
    HUBZERO_ATTACHMENT,
    HUBZERO_OTHER_VERSION,
    HUBZERO_FORKED_VERSION, /* the version that this publication was copied from */
} hubzero_kind;

typedef enum {
    HUBZERO_ID,
    HUBZERO_VERSION, /* a publication's version number, or a tool's revision */
    HUBZERO_NAME,
    HUBZERO_TITLE,
    HUBZERO_SUMMARY,
    HUBZERO_TEXT,
    HUBZERO_DAY,
    HUBZERO_TYPE,
    HUBZERO_TYPE_ALIAS,
    HUBZERO_TYPE_PARAMS,
    HUBZERO_PARAMS,
    HUBZERO_LICENCE,
    HUBZERO_DOI,
    HUBZERO_MASTER_DOI,   /* the DOI that covers all versions */
    HUBZERO_DOI_SHOULDER, /* the part of a DOI before the "/", if the hub stores it separately */
    HUBZERO_HANDLE_LABEL, /* the last part of the handle that a tool got before there were DOIs */
    HUBZERO_ELEMENT,      /* the field of a publication's form that an attachment fills */
    HUBZERO_LOCATION,     /* a URL or a path */
    HUBZERO_STANDALONE,   /* "1" for a child that is an item itself */
    HUBZERO_VALUE_COUNT
} hubzero_value;

/* One fact. Each value ends in NUL, and is "" if the kind lacks it or the database has NULL. */
typedef struct {
    hubzero_kind kind;
    sheaf_str values[HUBZERO_VALUE_COUNT];
} hubzero_fact;

/* The receiver of the facts. */
typedef struct {
    const sheaf_reporter *reporter; /* is warned of tables that cannot be read */
    /* Handle one fact, which lives until the call returns. */
    sheaf_status (*take)(void *context, const hubzero_fact *fact, sheaf_error *error);
    void *context;
    bool missed_publications; /* set if the hub may have publications that could not be read */
} hubzero_reader;

/* Connect to the database, and pass each fact to `reader->take`. Stops at the first failure. */
SHEAF_CHECKED sheaf_status sheaf_hubzero_read(const sheaf_hubzero *hub, hubzero_reader *reader,
                                              sheaf_error *error);

#endif
