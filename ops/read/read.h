/* Operations that read: from the store, its indexes, a file or the web. None of them writes. */
#ifndef SHEAF_OPS_READ_READ_H
#define SHEAF_OPS_READ_READ_H

#include "hub/export.h"
#include "index/search/search.h"
#include "ops/gather/network.h"
#include "rdf/syntax.h"
#include "sparql/results.h"

typedef struct {
    const sheaf_export_syntax *syntax;
    const char *format;   /* NULL for the syntax's default */
    const char *set;      /* may be NULL */
    const char **sources; /* with none, all */
    size_t source_count;
    bool has_bom;      /* CSV starts with a byte order mark */
    bool of_originals; /* the records as they came, not as mapped or enriched */
    const char *as_of; /* a change set's number or a date; NULL for now */
    sheaf_output *output;
} sheaf_export_request;

/* Write records from one snapshot of the store. */
SHEAF_CHECKED sheaf_status sheaf_op_export(sheaf_op *op, const sheaf_export_request *request);

typedef struct {
    const char *path;         /* "-" is standard input */
    const char *base;         /* NULL for the file's own IRI */
    const sheaf_syntax *from; /* NULL to detect it */
    const sheaf_rdf_form *to;
    sheaf_contexts contexts;
    sheaf_output *output;
} sheaf_convert_request;

/* Write the RDF in a file in another syntax. This uses no store. */
SHEAF_CHECKED sheaf_status sheaf_op_convert(sheaf_op *op, const sheaf_convert_request *request);

/* Return the base IRI for the RDF in a file: `base`, or if that is NULL the file's own. */
const char *sheaf_op_base_of_file(sheaf_op *op, const char *base, const char *path);

typedef struct {
    const char *target; /* a file, or the URL of a map or an OAI-PMH repository */
    const char *base;   /* of a file; NULL for its own IRI */
    int64_t max_pages;  /* of each OAI-PMH list */
    sheaf_network network;
} sheaf_validate_request;

/* Tell whether a target is a URL. For a file, only the contexts of `network` are used. */
static inline bool sheaf_is_url_target(const char *target)
{
    return strstr(target, "://") != NULL;
}

/* Check maps or a repository, and give a row for each finding. Any error sets `has_failures`. */
SHEAF_CHECKED sheaf_status sheaf_op_validate(sheaf_op *op, const sheaf_validate_request *request,
                                             sheaf_result *result);

typedef struct {
    sheaf_search_query query; /* its `in` is not used */
    sheaf_item_name list;     /* search only the members of this; zeroed for everything */
    const char *match_start, *match_end; /* to put around each match in a snippet */
} sheaf_search_request;

/* Give a row for each hit. The result's JSON has the "total" and the "facets". */
SHEAF_CHECKED sheaf_status sheaf_op_search(sheaf_op *op, const sheaf_search_request *request,
                                           sheaf_result *result);

/* Append a snippet as printable text, with `start` and `end` around each match. */
void sheaf_put_snippet(sheaf_buf *out, const char *snippet, const char *start, const char *end);

/*
 * Parse a SPARQL query. A `base` of NULL stands for the hub's address. The caller frees `*query`.
 */
SHEAF_CHECKED sheaf_status sheaf_op_parse_query(sheaf_op *op, sheaf_input *text, const char *base,
                                                sheaf_sparql **query);

typedef struct {
    sheaf_sparql *query;
    sheaf_sparql_limits limits;
    /* The syntax to write to `output`. With NULL, a SELECT gives rows for a person to read. */
    const sheaf_result_syntax *syntax;
    sheaf_output *output;
} sheaf_query_request;

/* Answer a SPARQL query. With rows, the result's JSON has the names of the "columns". */
SHEAF_CHECKED sheaf_status sheaf_op_query(sheaf_op *op, const sheaf_query_request *request,
                                          sheaf_result *result);

#endif
