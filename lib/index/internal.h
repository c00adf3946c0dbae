/* What the files of the index share. */
#ifndef SHEAF_INDEX_INTERNAL_H
#define SHEAF_INDEX_INTERNAL_H

#include "index/file.h"
#include "index/search/search.h"
#include "store/members/holdings.h"

/* One part of the index. Its functions are called in transactions of both files. */
typedef struct {
    const char *name, *count_sql;
    void (*begin)(sheaf_index *index);       /* makes its tables anew */
    bool (*still_holds)(sheaf_index *index); /* may be NULL */
    void (*advance)(sheaf_index *index, index_position position, int64_t last);
} index_part;

extern const index_part sheaf_index_search_part, sheaf_index_quad_part;

/* A document has a column of facets, and then one for each field up to the owner. */
enum {
    FACET_COLUMN = 0,
    TEXT_COLUMNS = SHEAF_FIELD_OWNER + 1
};
#define DOCUMENT_COLUMNS                                                                           \
    "facets, title, creator, subject, description, publisher, contributor, date, type, format, identifier, source, language, relation, coverage, rights, \"call-number\", owner"

/*
 * Each value is a line. In the column of facets it starts with this mark and a letter for its
 * field, and is one token.
 */
#define FACET_MARK '\x02'
#define FIRST_FACET_LETTER 'a'

/* Every document has this facet, so that NOT has something to take from. */
#define EVERYTHING "\x02*"

/* After this line come only those who have put the document on lists. */
#define OF_LISTS "\x02+\n"

/* Items have the even ids, and descriptions the odd ones. */
static inline int64_t document_of_item(int64_t item)
{
    return item * 2;
}

static inline int64_t document_of_description(int64_t description)
{
    return description * 2 + 1;
}

/* search/tokenizer.c and search/ranking.c */
void sheaf_index_add_tokenizer(database *db, fts5_api *fts);
void sheaf_index_add_functions(database *db, fts5_api *fts);
bool sheaf_index_has_tokens(sheaf_str text);

/* search/query.c: the query in FTS5's syntax. Empty when nothing can match. */
void sheaf_index_translate(const sheaf_query *query, sheaf_buf *out);

/* search/documents.c */
typedef struct {
    sheaf_hub hub;
    bool has_contributors;
    sheaf_arena arena;
    sheaf_fields fields;
    sheaf_holdings holdings;
    sheaf_buf columns[1 + TEXT_COLUMNS];
} document_maker;

/* Fills `columns`. False if there is to be no such document. */
bool sheaf_search_document_make(document_maker *maker, int64_t document);
void sheaf_search_document_maker_free(document_maker *maker);

/* Appends the documents that stand for a member. */
void sheaf_search_documents_of_member(sheaf_store *store, const sheaf_member *member,
                                      sheaf_numbers *documents);

/* Replaces `holdings` with the places where a document is a member: of `list`, or with 0 of any. */
void sheaf_search_document_holdings(sheaf_store *store, int64_t document, int64_t list,
                                    sheaf_holdings *holdings);

/* search/facets.c */
struct facet_tally {
    const char *spelling; /* the first that was met, as a line of the column */
    int64_t count, last_document;
};

typedef struct {
    sheaf_table spellings, values;         /* a value is folded, and may have several spellings */
    SHEAF_VEC(uint32_t) value_of;          /* by spelling */
    SHEAF_VEC(struct facet_tally) tallies; /* by value */
    sheaf_buf folded;
} facet_counter;

void sheaf_index_put_facet(sheaf_buf *out, sheaf_field field, sheaf_str value);

/* Appends the token of a line, which has no line end. */
void sheaf_index_fold_facet(sheaf_buf *out, sheaf_str line);

/* Empty when the field has no value. */
sheaf_str sheaf_facets_first(sheaf_str column, sheaf_field field);
/* Whether the column passes a filter, as FTS5 would judge it. */
bool sheaf_facets_pass(sheaf_str column, sheaf_field_value filter);

/* Appends OF_LISTS and the contributors, if there are any. */
void sheaf_facets_put_contributors(sheaf_buf *out, sheaf_holdings *holdings);

void sheaf_facets_count(facet_counter *counter, unsigned fields, int64_t document,
                        sheaf_str column);

/* Frees the counter too. */
void sheaf_facets_report(facet_counter *counter, int64_t limit, sheaf_results *results);

#endif
