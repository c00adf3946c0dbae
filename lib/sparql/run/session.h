/*
 * The state that a running query's SQL and functions share: the index, the numbering of terms, and
 * the limits on time and memory.
 */
#ifndef SHEAF_SPARQL_RUN_SESSION_H
#define SHEAF_SPARQL_RUN_SESSION_H

#include "index/quads/terms.h"
#include "sparql/algebra.h"

typedef struct {
    database *db;
    sheaf_sparql *query;
    sheaf_arena arena;   /* lasts as long as the run */
    sheaf_arena scratch; /* lasts for one call from SQL */
    sheaf_sparql_limits limits;
    double deadline; /* on the clock of sheaf_seconds() */
    unsigned ticks;
    size_t bytes;        /* the memory counted against the limit so far */
    sheaf_status status; /* the first failure; later failures are ignored */
    sheaf_error error;

    /*
     * The terms that the query names or computes. A term that the index lacks gets a number above
     * INDEX_TERM_LIMIT.
     */
    uint64_t seed;
    sheaf_table keys;
    SHEAF_VEC(int64_t) ids; /* the term number of each entry in `keys` */
    sheaf_buf key;
    sqlite3_blob *reader;
    /*
     * The base-url that the index was built with, and the one being served, each ending in "/".
     * IRIs are translated between the two. Both are NULL if they are the same.
     */
    const char *indexed_base, *served_base;

    /* The state for evaluating expressions. */
    int64_t solution[SPARQL_MOST_VARIABLES + 1]; /* each variable's term number; 0 if unbound */
    int64_t solutions, blanks;                   /* counters for labelling new blank nodes */
    const char *now;
    SHEAF_VEC(struct sparql_regex *) regexes;
} sparql_session;

/*
 * Begin a session in `s`, which must be zeroed, and take a snapshot of the index. The query and the
 * index are borrowed until the session ends.
 */
void sheaf_sparql_session_begin(sparql_session *s, sheaf_sparql *query, sheaf_index *index,
                                const char *base_url, sheaf_sparql_limits limits);

/* End the index's transaction, and free the session's memory. */
void sheaf_sparql_session_end(sparql_session *s);

/* Record a failure, which stops the query, unless there is a failure already. */
void sheaf_sparql_session_fail(sparql_session *s, sheaf_status status, const char *format, ...)
    SHEAF_PRINTF(3);

/* Record the failure of the latest SQLite call. */
void sheaf_sparql_session_fail_in_sql(sparql_session *s);

/* Check the time limit, and tell whether the query may go on. Cheap enough for any loop. */
bool sheaf_sparql_session_tick(sparql_session *s);

/* Count `bytes` against the memory limit, and tell whether the query may go on. */
bool sheaf_sparql_session_spend(sparql_session *s, size_t bytes);

/*
 * Check that `bytes` more would fit the memory limit, without counting them, and tell whether the
 * query may go on. Use this for memory that will soon be freed.
 */
bool sheaf_sparql_session_affords(sparql_session *s, size_t bytes);

/* Return a term's number. Equal terms get equal numbers, and SHEAF_NO_TERM gets 0. */
int64_t sheaf_sparql_session_id(sparql_session *s, sheaf_term term);

/*
 * Return the term with this number; or SHEAF_NO_TERM for 0, or after a failure. Its strings are
 * valid until `arena` is cleared or the session ends.
 */
sheaf_term sheaf_sparql_session_term(sparql_session *s, int64_t id, sheaf_arena *arena);

#endif
