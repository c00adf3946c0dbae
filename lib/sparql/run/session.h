/* What a running query's SQL and functions share: the index, numbers for terms, and the limits. */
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
    double deadline; /* by sheaf_seconds() */
    unsigned ticks;
    size_t bytes;
    sheaf_status status; /* the first failure sticks */
    sheaf_error error;

    /* Terms that the query names or makes. Those that the index lacks get numbers past its own. */
    uint64_t seed;
    sheaf_table keys;
    SHEAF_VEC(int64_t) ids; /* by number in `keys` */
    sheaf_buf key;
    sqlite3_blob *reader;
    const char *indexed_base, *served_base; /* with "/" at the end; NULL unless they differ */

    /* For expressions. */
    int64_t solution[SPARQL_MOST_VARIABLES + 1]; /* a term's number by variable, or 0 */
    int64_t solutions, blanks;                   /* counts, for new blank nodes */
    const char *now;
    SHEAF_VEC(struct sparql_regex *) regexes;
} sparql_session;

/* Takes a snapshot of the index. The session starts zeroed. */
void sheaf_sparql_session_begin(sparql_session *s, sheaf_sparql *query, sheaf_index *index,
                                const char *base_url, sheaf_sparql_limits limits);
void sheaf_sparql_session_end(sparql_session *s);

void sheaf_sparql_session_fail(sparql_session *s, sheaf_status status, const char *format, ...)
    SHEAF_PRINTF(3);

/* For a call of SQLite that went wrong. */
void sheaf_sparql_session_fail_in_sql(sparql_session *s);

/* Each tells whether the query may go on. The first is cheap enough for any loop. */
bool sheaf_sparql_session_tick(sparql_session *s);
bool sheaf_sparql_session_spend(sparql_session *s, size_t bytes);

/* The same for memory that will soon be given back. */
bool sheaf_sparql_session_affords(sparql_session *s, size_t bytes);

/* Equal terms get equal numbers. SHEAF_NO_TERM gets 0. */
int64_t sheaf_sparql_session_id(sparql_session *s, sheaf_term term);

/* The reverse. The term may lie in the arena. */
sheaf_term sheaf_sparql_session_term(sparql_session *s, int64_t id, sheaf_arena *arena);

#endif
