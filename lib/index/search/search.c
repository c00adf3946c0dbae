#include "base/fold.h"
#include "index/internal.h"
#include "store/history/changes.h"

#include <stdlib.h>

#define MATCHES " FROM word WHERE word MATCH ?1"

/*
 * A search within a list of up to this many members reads the whole list once. With a longer list,
 * it looks up each match in the list instead.
 */
enum {
    SHORT_LIST = 20000
};

typedef struct {
    int64_t document;
    double score;
    const char *key; /* the sort key, or NULL if there is none */
} match;

typedef struct {
    sheaf_index *index;
    const sheaf_search_query *query;
    sheaf_buf expression;
    SHEAF_VEC(match) matches;
    sheaf_arena keys;
    sheaf_buf key, narrowed;
    facet_counter facets;
    sheaf_table members;  /* the documents of a short list */
    sheaf_table outdated; /* the documents whose items have changed since they were indexed */
    sheaf_holdings holdings;
} search_state;

static void read_short_list(search_state *s)
{
    sheaf_store *store = s->index->store;
    sheaf_numbers documents = {0};
    sheaf_member_walk walk = {0};
    sheaf_store_seek_member(store, &walk, s->query->in->id, 1);
    for (sheaf_member member; sheaf_store_next_member(store, &walk, &member);)
        sheaf_search_documents_of_member(store, &member, &documents);
    for (size_t i = 0; i < documents.count; i++)
        sheaf_table_add(&s->members, SHEAF_KEY(documents.at[i]), NULL);
    sheaf_member_walk_free(&walk);
    sheaf_vec_free(&documents);
}

static bool is_in_list(search_state *s, int64_t document)
{
    if (s->query->in->members <= SHORT_LIST)
        return sheaf_table_find(&s->members, SHEAF_KEY(document));
    sheaf_search_document_holdings(s->index->store, document, s->query->in->id, &s->holdings);
    return s->holdings.found.count > 0;
}

/*
 * Rewrite a match's facets for a search within one list, leaving out the people who added the
 * document only to other lists. Returns false if it then fails a contributor filter.
 */
static bool narrow_contributors(search_state *s, int64_t document, sheaf_str *facets)
{
    const sheaf_search_query *query = s->query;
    size_t own = sheaf_str_find(*facets, LIST_CONTRIBUTORS_LINE);
    if (own == facets->size)
        return true;
    sheaf_buf_set(&s->narrowed, (sheaf_str){facets->at, own});
    sheaf_search_document_holdings(s->index->store, document, query->in->id, &s->holdings);
    sheaf_facets_put_contributors(&s->narrowed, &s->holdings);
    *facets = sheaf_buf_str(&s->narrowed);
    for (size_t i = 0; i < query->filter_count; i++)
        if (query->filters[i].field == SHEAF_FIELD_CONTRIBUTOR &&
            !sheaf_facets_pass(*facets, query->filters[i]))
            return false;
    return true;
}

/* Count a match's facets, and set its sort key. Returns false if it is not a match after all. */
static bool examine_match(search_state *s, match *found)
{
    const sheaf_search_query *query = s->query;
    db_row *row = db_select(&s->index->db, "SELECT facets, title FROM document WHERE id = ?",
                            sheaf_db_int(found->document));
    if (!row)
        return false;
    sheaf_str facets = sheaf_db_column_bytes(row, 0);
    sheaf_str titles = sheaf_db_column_bytes(row, 1);
    bool is_match = !query->in || narrow_contributors(s, found->document, &facets);
    if (is_match && query->facets)
        sheaf_facets_count(&s->facets, query->facets, found->document, facets);
    sheaf_buf_clear(&s->key);
    if (query->order.field == SHEAF_FIELD_TITLE)
        sheaf_fold_for_sorting(&s->key, (sheaf_str){titles.at, sheaf_str_find(titles, "\n")});
    else if (query->order.field != SHEAF_NO_FIELD)
        sheaf_fold_for_sorting(&s->key, sheaf_facets_first(facets, query->order.field));
    found->key = s->key.size ? sheaf_arena_copy(&s->keys, sheaf_buf_str(&s->key)) : NULL;
    sheaf_db_done(row);
    return is_match;
}

/*
 * Collect the items that have changed since they were indexed. A search leaves them out, because
 * their indexed text may no longer be public.
 */
static void find_outdated(search_state *s)
{
    sheaf_store *store = s->index->store;
    sheaf_change change = {.seq = sheaf_store_head(store) -
                                  sheaf_index_lag(s->index, SHEAF_INDEX_SEARCH)};
    while (sheaf_store_next_change(store, &change))
        if (!(change.what & SHEAF_CHANGE_CREATED) &&
            change.what & ~(SHEAF_CHANGE_MEMBERS | SHEAF_CHANGE_CONTEXT))
            sheaf_table_add(&s->outdated, SHEAF_KEY((int64_t){document_of_item(change.item)}),
                            NULL);
}

static void find_matches(search_state *s)
{
    const sheaf_search_query *query = s->query;
    if (s->index->store)
        find_outdated(s);
    if (query->in && query->in->members <= SHORT_LIST)
        read_short_list(s);
    DB_EACH (row, &s->index->db, "SELECT rowid, iif(?2, relevance(word), 0)" MATCHES,
             sheaf_db_text(s->expression.at), sheaf_db_int(*query->words != '\0')) {
        match found = {sheaf_db_column(row, 0), sqlite3_column_double(row, 1), NULL};
        if (sheaf_table_find(&s->outdated, SHEAF_KEY(found.document)) ||
            (query->in && !is_in_list(s, found.document)))
            continue;
        if (!(query->in || query->facets || query->order.field != SHEAF_NO_FIELD) ||
            examine_match(s, &found))
            sheaf_vec_push(&s->matches, found);
    }
}

static int by_order(const void *a, const void *b, void *context)
{
    const match *first = a;
    const match *second = b;
    const sheaf_order *order = context;
    int result = (first->score < second->score) - (first->score > second->score);
    if (order->field != SHEAF_NO_FIELD)
        result = !first->key || !second->key ? !first->key - !second->key
                 : order->is_reversed        ? strcmp(second->key, first->key)
                                             : strcmp(first->key, second->key);
    return result ? result
                  : (first->document > second->document) - (first->document < second->document);
}

/*
 * Add snippets to the hits, in a single pass over the matches. Asking for each hit by its id would
 * make FTS5 look up the words again every time.
 */
static void add_snippets(search_state *s, sheaf_search_results *results)
{
    sheaf_table wanted = {0};
    sheaf_buf ids = {0};
    for (size_t i = 0; i < results->hits.count; i++) {
        sheaf_table_add(&wanted, SHEAF_KEY(results->hits.at[i].document), NULL);
        sheaf_buf_format(&ids, "%c%lld", i ? ',' : '[', (long long)results->hits.at[i].document);
    }
    sheaf_buf_char(&ids, ']');
    DB_EACH (row, &s->index->db,
             "SELECT rowid, replace(snippet(word, best_column(word), '" SHEAF_MATCH_START
             "', '" SHEAF_MATCH_END "', '…', 24), char(10), '; ')" MATCHES
             " AND +rowid IN (SELECT value FROM json_each(?2)) AND best_column(word)",
             sheaf_db_text(s->expression.at), sheaf_db_text(ids.at)) {
        int64_t document = sheaf_db_column(row, 0);
        results->hits.at[sheaf_table_find(&wanted, SHEAF_KEY(document)) - 1].snippet =
            sheaf_db_column_text(row, 1, &results->arena);
    }
    sheaf_table_free(&wanted);
    sheaf_buf_free(&ids);
}

sheaf_status sheaf_index_search(sheaf_index *index, const sheaf_search_query *query,
                                sheaf_search_results *results, sheaf_error *error)
{
    search_state s = {.index = index, .query = query};
    sheaf_index_translate(query, &s.expression);
    db_run(&index->db, "SAVEPOINT search"); /* a query may have begun a snapshot already */
    if (s.expression.size)
        find_matches(&s);
    if (s.matches.count)
        qsort_r(s.matches.at, s.matches.count, sizeof *s.matches.at, by_order,
                (void *)&query->order);
    results->total = (int64_t)s.matches.count;
    for (int64_t i = query->skip; i < results->total && i - query->skip < query->limit; i++)
        sheaf_vec_push(&results->hits,
                       (sheaf_hit){s.matches.at[i].document, s.matches.at[i].score, NULL});
    if (query->wants_snippets && *query->words && results->hits.count)
        add_snippets(&s, results);
    sheaf_facets_report(&s.facets, query->facet_limit, results);

    sheaf_buf_free(&s.expression);
    sheaf_buf_free(&s.key);
    sheaf_buf_free(&s.narrowed);
    sheaf_vec_free(&s.matches);
    sheaf_arena_free(&s.keys);
    sheaf_table_free(&s.members);
    sheaf_table_free(&s.outdated);
    sheaf_holdings_free(&s.holdings);
    db_run(&index->db, "RELEASE search");
    return index->db.failure.message ? sheaf_index_end_transaction(&index->db, SHEAF_OK, error)
                                     : SHEAF_OK;
}

void sheaf_search_results_free(sheaf_search_results *results)
{
    sheaf_vec_free(&results->hits);
    sheaf_vec_free(&results->facets);
    sheaf_arena_free(&results->arena);
}
