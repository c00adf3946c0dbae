/* The queries that read a HUBzero database. database.c joins them into one statement. */
#ifndef SHEAF_PIPELINE_IMPORT_HUBZERO_QUERIES_H
#define SHEAF_PIPELINE_IMPORT_HUBZERO_QUERIES_H

#include "pipeline/import/hubzero/database.h"

/* What a query's facts are about. Its SQL must alias the resource as `r`, or the version as `v`. */
typedef enum {
    HUBZERO_ABOUT_HUB,
    HUBZERO_ABOUT_RESOURCE,
    HUBZERO_ABOUT_PUBLICATION,
} hubzero_subject;

enum {
    HUBZERO_ORDER_COUNT = 3
};

/*
 * A query for one kind of fact. In its SQL, "#" stands for the prefix of the tables' names. "{TABLE
 * ALIAS:SQL|OTHER}" stands for SQL if the table has the columns that SQL names, and for OTHER if
 * not.
 */
typedef struct {
    hubzero_subject subject;
    hubzero_kind kind;
    /* The tables that a hub may lack, separated by spaces. If NULL, the query must succeed. */
    const char *optional_tables;
    bool is_quiet; /* do not warn if the account may not read the optional tables */
    const char *values[HUBZERO_VALUE_COUNT];
    const char *order[HUBZERO_ORDER_COUNT]; /* numbers that sort one subject's facts of this kind */
    const char *from;
} hubzero_query;

extern const hubzero_query sheaf_hubzero_queries[];
extern const size_t sheaf_hubzero_query_count;

#endif
