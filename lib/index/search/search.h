/* Full-text search over items and fetched members, with filters and facets. */
#ifndef SHEAF_INDEX_SEARCH_SEARCH_H
#define SHEAF_INDEX_SEARCH_SEARCH_H

#include "index/index.h"
#include "index/sorted_view.h"

/* Whether a field can be filtered by and counted. There, "source" is the store's. */
bool sheaf_field_is_facet(sheaf_field field);

typedef struct {
    const char *words; /* any text; blank for everything */
    const sheaf_field_value *filters;
    size_t filter_count;
    unsigned facets; /* a bit for each field to count */
    int64_t facet_limit;
    sheaf_order order;    /* by title, creator or year; with SHEAF_NO_FIELD, by relevance */
    const sheaf_item *in; /* a list, or NULL */
    int64_t skip, limit;
    bool wants_snippets;
} sheaf_query;

/* Around each match in a snippet. No text that is indexed holds them. */
#define SHEAF_MATCH_START "\x03"
#define SHEAF_MATCH_END "\x04"

typedef struct {
    int64_t document; /* see sheaf_hit_read() */
    double score;
    const char *snippet; /* may be NULL */
} sheaf_hit;

typedef struct {
    sheaf_field field;
    const char *value;
    int64_t count;
} sheaf_facet;

/* Starts zeroed. */
typedef struct {
    int64_t total;
    SHEAF_VEC(sheaf_hit) hits;
    SHEAF_VEC(sheaf_facet) facets; /* by field, and the commonest first */
    sheaf_arena arena;
} sheaf_results;

/* This and the next two need a snapshot of the store. */
SHEAF_CHECKED sheaf_status sheaf_index_search(sheaf_index *index, const sheaf_query *query,
                                              sheaf_results *results, sheaf_error *error);

/* The IRI of the hit's aggregation, or of the fetched member; NULL if it has gone since. */
const char *sheaf_hit_iri(const sheaf_hub *hub, const sheaf_hit *hit, sheaf_arena *arena);

/*
 * Sets the item's place, or for a fetched member only its `aggregation`. False if it has gone
 * since.
 */
bool sheaf_hit_read(const sheaf_hub *hub, const sheaf_hit *hit, sheaf_arena *arena,
                    sheaf_place *place, sheaf_fields *fields);

void sheaf_results_free(sheaf_results *results);

#endif
