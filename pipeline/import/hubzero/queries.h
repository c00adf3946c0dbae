/* The queries that read a HUBzero database. database.c joins them into one statement. */
#ifndef SHEAF_PIPELINE_IMPORT_HUBZERO_QUERIES_H
#define SHEAF_PIPELINE_IMPORT_HUBZERO_QUERIES_H

#include "pipeline/import/hubzero/database.h"

/* What a query's facts are about. Its SQL must name a resource `r`, or a version `v`. */
typedef enum {
    HUBZERO_ABOUT_HUB,
    HUBZERO_ABOUT_RESOURCE,
    HUBZERO_ABOUT_PUBLICATION,
} hubzero_subject;

enum {
    HUBZERO_ORDER_COUNT = 3
};

/*
 * In the SQL, "#" stands for the tables' prefix. "{TABLE ALIAS:SQL|OTHER}" stands for SQL if the
 * table has the columns that it names, and else for OTHER.
 */
typedef struct {
    hubzero_subject subject;
    hubzero_kind kind;
    /* The tables that a hub may lack, with spaces between. If NULL, the query must succeed. */
    const char *optional_tables;
    bool is_quiet; /* no warning is due if the account may not read them */
    const char *values[HUBZERO_VALUE_COUNT];
    const char *order[HUBZERO_ORDER_COUNT]; /* numbers that sort one subject's facts of this kind */
    const char *from;
} hubzero_query;

extern const hubzero_query sheaf_hubzero_queries[];
extern const size_t sheaf_hubzero_query_count;

#endif
