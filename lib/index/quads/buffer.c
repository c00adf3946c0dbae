/* The quad buffer: collecting statements, and replacing graphs and shares when they are written. */
#include "index/quads/quads.h"

enum {
    MOST_QUADS = 1 << 20,
    MOST_TERM_BYTES = 64 << 20,
    BYTES_PER_TERM = 48 /* the overhead of a term, on top of its key */
};

static uint32_t number_of_key(quad_buffer *b, sheaf_str key)
{
    bool is_new;
    uint32_t number = sheaf_table_add(&b->terms, key, &is_new);
    b->term_bytes += is_new ? key.size + BYTES_PER_TERM : 0;
    return number;
}

static uint32_t number_of(quad_buffer *b, sheaf_term term)
{
    sheaf_index_term_key(term, &b->key);
    return number_of_key(b, sheaf_buf_str(&b->key));
}

/*
 * Update the table of graphs. An existing graph that is replaced or dropped is noted in the
 * temporary table `renewed`, and note_fresh() notes its new statements in `fresh`. At the end,
 * remove_stale_quads() deletes its other statements.
 */
static void record_graphs(quad_buffer *b)
{
    for (const struct quad_graph *graph = b->graphs.at; graph < b->graphs.at + b->graphs.count;
         graph++) {
        bool was_there =
            graph->name < b->first_new &&
            db_number(b->db, "SELECT 1 FROM graph WHERE id = ?", sheaf_db_int(graph->name));
        if (was_there && graph->fate != GRAPH_KEPT)
            db_run(b->db, "INSERT OR IGNORE INTO renewed VALUES (?)", sheaf_db_int(graph->name));
        if (graph->fate == GRAPH_DROPPED)
            db_run(b->db, "DELETE FROM graph WHERE id = ?", sheaf_db_int(graph->name));
        else if (!was_there)
            db_run(b->db, "INSERT OR IGNORE INTO graph VALUES (?)", sheaf_db_int(graph->name));
    }
}

static void note_fresh(quad_buffer *b)
{
    bool is_renewed = false;
    for (const quad *q = b->quads.at; q < b->quads.at + b->quads.count; q++) {
        if (q == b->quads.at || q->at[G] != q[-1].at[G])
            is_renewed =
                q->at[G] < b->first_new &&
                db_number(b->db, "SELECT 1 FROM renewed WHERE g = ?", sheaf_db_int(q->at[G]));
        if (is_renewed)
            db_run(b->db, "INSERT OR IGNORE INTO fresh VALUES (?, ?, ?, ?)", sheaf_db_int(q->at[G]),
                   sheaf_db_int(q->at[S]), sheaf_db_int(q->at[P]), sheaf_db_int(q->at[O]));
    }
}

/*
 * Remove the quads that are in a share's `old` contents but not in its `new` contents. A quad stays
 * if its object is still a subject in the same graph: two items may be copies of one remote
 * aggregation, which remains a member as long as either of them is described.
 */
static void remove_withdrawn_quads(quad_buffer *b, sheaf_str old, sheaf_str new)
{
    sheaf_table staying = {0};
    for (size_t at = 0; at < new.size; at += sizeof(quad))
        sheaf_table_add(&staying, (sheaf_str){new.at + at, sizeof(quad)}, NULL);
    for (quad q; old.size >= sizeof q;) {
        old.size -= sizeof q;
        memcpy(&q, old.at + old.size, sizeof q);
        if (!sheaf_table_find(&staying, SHEAF_KEY(q)) &&
            !db_number(b->db, "SELECT 1 FROM gspo WHERE g = ? AND s = ?", sheaf_db_int(q.at[G]),
                       sheaf_db_int(q.at[O])))
            sheaf_quads_remove(b->db, q);
    }
    sheaf_table_free(&staying);
}

static void replace_shares(quad_buffer *b)
{
    sheaf_buf old = {0};
    for (const struct quad_share *share = b->shares.at; share < b->shares.at + b->shares.count;
         share++) {
        sheaf_str new = {share->to > share->from ? (const char *)(b->quads.at + share->from) : "",
                         (share->to - share->from) * sizeof(quad)};
        sheaf_buf_clear(&old);
        DB_EACH (row, b->db, "SELECT quads FROM share WHERE owner = ?", sheaf_db_int(share->owner))
            sheaf_buf_add(&old, sheaf_db_column_bytes(row, 0));
        if (sheaf_str_equal(sheaf_buf_str(&old), new))
            continue;
        if (old.size)
            remove_withdrawn_quads(b, sheaf_buf_str(&old), new);
        db_run(b->db, "REPLACE INTO share VALUES (?, ?)", sheaf_db_int(share->owner),
               sheaf_db_blob(new));
    }
    sheaf_buf_free(&old);
}

static void write_buffer(quad_buffer *b)
{
    sheaf_db_script(
        b->db,
        "CREATE TEMP TABLE IF NOT EXISTS renewed (g INTEGER PRIMARY KEY);"
        "CREATE TEMP TABLE IF NOT EXISTS fresh (g INT, s INT, p INT, o INT, PRIMARY KEY (g, s, p, o)) WITHOUT ROWID");
    sheaf_quads_number_terms(b);
    record_graphs(b);
    replace_shares(b);
    sheaf_quads_sort(&b->quads, (const int[]){O, P, S, G, -1});
    note_fresh(b);
    sheaf_quads_add(b);
    b->quads.count = b->graphs.count = b->shares.count = b->term_bytes = 0;
    b->graph = b->subject = 0;
}

static void write_if_full(quad_buffer *b)
{
    if (!b->is_sharing && (b->quads.count >= MOST_QUADS || b->term_bytes >= MOST_TERM_BYTES))
        write_buffer(b);
}

void sheaf_quads_name_graph(quad_buffer *buffer, const char *name, graph_fate fate)
{
    sheaf_index_term_key(sheaf_iri(name), &buffer->graph_key);
    buffer->graph = number_of_key(buffer, sheaf_buf_str(&buffer->graph_key));
    sheaf_vec_push(&buffer->graphs, (struct quad_graph){buffer->graph, fate});
}

static void add_statement(void *context, const sheaf_statement *statement)
{
    quad_buffer *b = context;
    write_if_full(b);
    if (!b->graph)
        b->graph = number_of_key(b, sheaf_buf_str(&b->graph_key));
    sheaf_index_term_key(statement->subject, &b->key);
    if (!b->subject ||
        !sheaf_str_equal(sheaf_table_key(&b->terms, b->subject), sheaf_buf_str(&b->key)))
        b->subject = number_of_key(b, sheaf_buf_str(&b->key));
    quad q = {{b->graph, b->subject, number_of(b, statement->predicate)}};
    q.at[O] = number_of(b, statement->object);
    sheaf_vec_push(&b->quads, q);
}

sheaf_statement_sink sheaf_quads_sink(quad_buffer *buffer)
{
    return (sheaf_statement_sink){add_statement, buffer};
}

void sheaf_quads_begin_share(quad_buffer *buffer, int64_t owner)
{
    write_if_full(buffer);
    buffer->is_sharing = true;
    sheaf_vec_push(&buffer->shares,
                   (struct quad_share){.owner = owner, .from = buffer->quads.count});
}

void sheaf_quads_end_share(quad_buffer *buffer)
{
    buffer->is_sharing = false;
    buffer->shares.at[buffer->shares.count - 1].to = buffer->quads.count;
}

/* Remove from the graphs in `renewed` every statement that is not in `fresh`. */
static void remove_stale_quads(database *db)
{
    sheaf_db_script(
        db,
        "CREATE TEMP TABLE stale AS SELECT g, s, p, o FROM renewed CROSS JOIN gspo USING (g)"
        " WHERE NOT EXISTS (SELECT 1 FROM fresh WHERE (fresh.g, fresh.s, fresh.p, fresh.o) = (gspo.g, gspo.s, gspo.p, gspo.o))");
    DB_EACH (row, db, "SELECT * FROM stale") {
        quad q;
        for (int place = 0; place < QUAD_PLACES; place++)
            q.at[place] = (uint32_t)sheaf_db_column(row, place);
        sheaf_quads_remove(db, q);
    }
    sheaf_db_script(db, "DROP TABLE stale; DELETE FROM fresh; DELETE FROM renewed");
}

void sheaf_quads_finish(quad_buffer *buffer)
{
    write_buffer(buffer);
    if (db_number(buffer->db, "SELECT 1 FROM renewed"))
        remove_stale_quads(buffer->db);
    sheaf_table_free(&buffer->terms);
    sheaf_vec_free(&buffer->quads);
    sheaf_vec_free(&buffer->graphs);
    sheaf_vec_free(&buffer->shares);
    sheaf_buf_free(&buffer->key);
    sheaf_buf_free(&buffer->graph_key);
}
