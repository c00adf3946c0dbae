/* Declarations shared by the source files of lib/index. */
#ifndef SHEAF_INDEX_INTERNAL_H
#define SHEAF_INDEX_INTERNAL_H

#include "index/file.h"
#include "index/search/search.h"
#include "store/members/holdings.h"

/*
 * One part of the index: search or quads. Its functions are called with transactions open on both
 * the index and the store.
 */
typedef struct {
    const char *name, *count_sql;
    /* Drop the part's tables, and create them empty. */
    void (*begin)(sheaf_index *index);
    /* Tell whether the tables can still be used, or must be rebuilt. May be NULL. */
    bool (*still_holds)(sheaf_index *index);
    /* Index the changes whose sequence numbers are in (position.seq, last]. */
    void (*advance)(sheaf_index *index, index_position position, int64_t last);
} index_part;

extern const index_part sheaf_index_search_part, sheaf_index_quad_part;

/*
 * A document is one row of the search index. Its first column holds its facets. Then comes a text
 * column for each sheaf_field up to SHEAF_FIELD_OWNER.
 */
enum {
    FACET_COLUMN = 0,
    TEXT_COLUMNS = SHEAF_FIELD_OWNER + 1
};
#define DOCUMENT_COLUMNS                                                                           \
    "facets, title, creator, subject, description, publisher, contributor, date, type, format, identifier, source, language, relation, coverage, rights, \"call-number\", owner"

/*
 * Every column holds one value per line. A line of the facet column starts with FACET_PREFIX and a
 * letter that identifies the field. The tokenizer treats that whole line as a single word.
 */
#define FACET_PREFIX '\x02'
#define FIRST_FACET_LETTER 'a'

/* A facet that every document has. FTS5's NOT needs a left operand, and this can serve as one. */
#define EVERYTHING "\x02*"

/*
 * A separator in the facet column. The lines after it name the people who added the document to
 * lists, as opposed to the contributors in its metadata.
 */
#define LIST_CONTRIBUTORS_LINE "\x02+\n"

/* Return an item's document id. Items have the even ids. */
static inline int64_t document_of_item(int64_t item)
{
    return item * 2;
}

/* Return the document id of a fetched description. Descriptions have the odd ids. */
static inline int64_t document_of_description(int64_t description)
{
    return description * 2 + 1;
}

/* search/tokenizer.c and search/ranking.c */

/* Register the FTS5 tokenizer "sheaf". A failure is recorded in `db`. */
void sheaf_index_add_tokenizer(database *db, fts5_api *fts);

/* Register the FTS5 functions relevance() and best_column(). A failure is recorded in `db`. */
void sheaf_index_add_functions(database *db, fts5_api *fts);

/* Tell whether the tokenizer finds anything to search for in the text. */
bool sheaf_index_has_tokens(sheaf_str text);

/* search/query.c */

/*
 * Write a query's words and filters in FTS5's syntax to `out`, which must be empty. It stays empty
 * if nothing can match.
 */
void sheaf_index_translate(const sheaf_search_query *query, sheaf_buf *out);

/* search/documents.c */

/* Reusable buffers for building documents. Set `hub` and `has_contributors`, and zero the rest. */
typedef struct {
    sheaf_hub hub;
    bool has_contributors;
    sheaf_arena arena;
    sheaf_fields fields;
    sheaf_holdings holdings;
    sheaf_buf columns[1 + TEXT_COLUMNS];
} document_maker;

/*
 * Fill `maker->columns` with a document's current text. Returns false if the document does not
 * belong in the index.
 */
bool sheaf_search_document_make(document_maker *maker, int64_t document);

void sheaf_search_document_maker_free(document_maker *maker);

/* Append the ids of the documents that represent a member of a list. */
void sheaf_search_documents_of_member(sheaf_store *store, const sheaf_member *member,
                                      sheaf_numbers *documents);

/*
 * Find where a document is a member of `list`, or of any list if `list` is 0. The result replaces
 * the contents of `holdings`.
 */
void sheaf_search_document_holdings(sheaf_store *store, int64_t document, int64_t list,
                                    sheaf_holdings *holdings);

/* search/facets.c */

/* The number of matching documents that have one facet value. */
struct facet_tally {
    const char *spelling; /* the first spelling seen, as a whole line of the facet column */
    int64_t count, last_document;
};

/* Counts facet values over the matches of a search. Start it zeroed. */
typedef struct {
    sheaf_table spellings, values;         /* spellings that fold alike are one value */
    SHEAF_VEC(uint32_t) value_of;          /* indexed by spelling number - 1 */
    SHEAF_VEC(struct facet_tally) tallies; /* indexed by value number - 1 */
    sheaf_buf folded;
} facet_counter;

/* Append one line of the facet column, with its prefix and newline. */
void sheaf_index_put_facet(sheaf_buf *out, sheaf_field field, sheaf_str value);

/* Append a facet line in the folded form under which it is indexed. `line` has no newline. */
void sheaf_index_fold_facet(sheaf_buf *out, sheaf_str line);

/* Return a field's first value in a facet column, or an empty string. It points into `column`. */
sheaf_str sheaf_facets_first(sheaf_str column, sheaf_field field);

/* Tell whether a facet column passes a filter, as FTS5 would judge it. */
bool sheaf_facets_pass(sheaf_str column, sheaf_field_value filter);

/*
 * Append LIST_CONTRIBUTORS_LINE and a facet line for each distinct contributor in `holdings`, or
 * nothing if there are none. This reorders `holdings`.
 */
void sheaf_facets_put_contributors(sheaf_buf *out, sheaf_holdings *holdings);

/* Count the values in one document's facet column. `fields` has a bit for each field to count. */
void sheaf_facets_count(facet_counter *counter, unsigned fields, int64_t document,
                        sheaf_str column);

/* Add the `limit` most frequent values of each field to `results`, and free the counter. */
void sheaf_facets_report(facet_counter *counter, int64_t limit, sheaf_search_results *results);

#endif
