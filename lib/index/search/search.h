/* Full-text search over items and fetched members, with filters and facets. */
#ifndef SHEAF_INDEX_SEARCH_SEARCH_H
#define SHEAF_INDEX_SEARCH_SEARCH_H

#include "index/index.h"
#include "index/sorted_view.h"

/*
 * Tell whether searches can filter by a field and count its values. As a facet, "source" is the
 * store's source that the item came from, not dc:source.
 */
bool sheaf_field_is_facet(sheaf_field field);

typedef struct {
    const char *words; /* any text is valid; blank text matches everything */
    const sheaf_field_value *filters;
    size_t filter_count;
    unsigned facets;      /* a bit for each field to count */
    int64_t facet_limit;  /* the most values to report for each field */
    sheaf_order order;    /* title, creator or year; SHEAF_NO_FIELD for relevance */
    const sheaf_item *in; /* the list to search within, or NULL for the whole store */
    int64_t skip, limit;
    bool wants_snippets;
} sheaf_search_query;

/* The bytes that enclose each matching word in a snippet. Indexed text never contains them. */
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

/* The results of a search. Start it zeroed. Its strings last until sheaf_search_results_free(). */
typedef struct {
    int64_t total; /* the number of matches, before `skip` and `limit` apply */
    SHEAF_VEC(sheaf_hit) hits;
    SHEAF_VEC(sheaf_facet) facets; /* grouped by field, the most frequent value first */
    sheaf_arena arena;
} sheaf_search_results;

/* Run a search. Needs a snapshot of the store. Free `results` even after a failure. */
SHEAF_CHECKED sheaf_status sheaf_index_search(sheaf_index *index, const sheaf_search_query *query,
                                              sheaf_search_results *results, sheaf_error *error);

/*
 * Return the IRI of a hit's aggregation, or of the fetched member, allocated in `arena`. Returns
 * NULL if the hit has been removed or withheld since it was indexed. Needs a snapshot of the store.
 */
const char *sheaf_hit_iri(const sheaf_hub *hub, const sheaf_hit *hit, sheaf_arena *arena);

/*
 * Read a hit's place and fields from the store. For a fetched member, only `place->aggregation` is
 * set. The place's strings are allocated in `arena`. Returns false if the hit has been removed or
 * withheld since it was indexed. Needs a snapshot of the store.
 */
bool sheaf_hit_read(const sheaf_hub *hub, const sheaf_hit *hit, sheaf_arena *arena,
                    sheaf_place *place, sheaf_fields *fields);

void sheaf_search_results_free(sheaf_search_results *results);

#endif
