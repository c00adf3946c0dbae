#include "store/items/graphs.h"

#include "store/internal.h"

#define SELECT_GRAPH "SELECT id, source, seq, iri, deleted FROM graph "
#define THAT_PART " graph = ?1 AND part = ?2 AND until_seq IS NULL"

static bool take_graph(db_row *row, sheaf_arena *arena, sheaf_named_graph *graph)
{
    if (row)
        *graph = (sheaf_named_graph){sheaf_db_column(row, 0), sheaf_db_column(row, 1),
                                     sheaf_db_column(row, 2), sheaf_db_column_text(row, 3, arena),
                                     sheaf_db_column(row, 4)};
    sheaf_db_done(row);
    return row != NULL;
}

bool sheaf_store_graph(sheaf_store *store, const char *iri, sheaf_arena *arena,
                       sheaf_named_graph *graph)
{
    return take_graph(db_select(&store->db, SELECT_GRAPH "WHERE iri = ?", sheaf_db_text(iri)),
                      arena, graph);
}

bool sheaf_store_next_graph(sheaf_store *store, int64_t seq, sheaf_arena *arena,
                            sheaf_named_graph *graph)
{
    return take_graph(
        db_select(&store->db, SELECT_GRAPH "WHERE seq > ? ORDER BY seq LIMIT 1", sheaf_db_int(seq)),
        arena, graph);
}

int64_t sheaf_store_count_graphs(sheaf_store *store, int64_t source)
{
    return db_number(&store->db, "SELECT count(*) FROM graph WHERE source = ? AND NOT deleted",
                     sheaf_db_int(source));
}

static db_row *select_part(sheaf_store *store, int64_t graph, int64_t part)
{
    if (store->view.is_past)
        return db_select(
            &store->db,
            "SELECT codec, body FROM graph_part WHERE graph = ?1 AND part = ?2 AND " AS_OF("?3"),
            sheaf_db_int(graph), sheaf_db_int(part), sheaf_db_int(store->view.as_of));
    return db_select(&store->db, "SELECT codec, body FROM graph_part WHERE" THAT_PART,
                     sheaf_db_int(graph), sheaf_db_int(part));
}

bool sheaf_store_graph_part(sheaf_store *store, int64_t graph, int64_t part,
                            sheaf_statement_sink sink)
{
    return sheaf_store_send_statements(store, select_part(store, graph, part), NULL, sink);
}

bool sheaf_store_graph_text(sheaf_store *store, int64_t graph, int64_t part, sheaf_buf *ntriples)
{
    db_row *row = select_part(store, graph, part);
    if (row)
        sheaf_store_body_in(store, row, ntriples);
    sheaf_db_done(row);
    return row != NULL;
}

/* Log a change to the graph. Like an item, a graph has at most one change in a transaction. */
static void note_change(sheaf_store *store, sheaf_graph_edit *draft, sheaf_outcome outcome)
{
    sheaf_named_graph *graph = &draft->graph;
    if (draft->outcome)
        return;
    draft->outcome = outcome;
    if (graph->seq <= store->now->first_head)
        graph->seq = sheaf_store_log_hub_change(store, "graph", graph->iri,
                                                outcome == SHEAF_NEW ? NULL : "there");
    graph->id = db_number(
        &store->db,
        "INSERT INTO graph VALUES (NULL, ?1, ?2, ?3, ?4) ON CONFLICT (iri) DO UPDATE SET source = ?2, seq = ?3, deleted = ?4 RETURNING id",
        sheaf_db_text(graph->iri), sheaf_db_int(graph->source), sheaf_db_int(graph->seq),
        sheaf_db_int(outcome == SHEAF_DELETED));
}

static void retire_parts(sheaf_store *store, const sheaf_named_graph *graph, int64_t first,
                         int64_t last)
{
#define THOSE_PARTS " WHERE graph = ?1 AND part BETWEEN ?2 AND ?3 AND until_seq IS NULL"
    db_run(&store->db, "DELETE FROM graph_part" THOSE_PARTS " AND seq = ?4",
           sheaf_db_int(graph->id), sheaf_db_int(first), sheaf_db_int(last),
           sheaf_db_int(graph->seq));
    db_run(&store->db, "UPDATE graph_part SET until_seq = ?4" THOSE_PARTS, sheaf_db_int(graph->id),
           sheaf_db_int(first), sheaf_db_int(last), sheaf_db_int(graph->seq));
}

sheaf_graph_edit sheaf_store_begin_graph(sheaf_store *store, const char *iri, int64_t source)
{
    sheaf_graph_edit draft = {0};
    sheaf_arena_clear(&store->scratch);
    bool is_there =
        sheaf_store_graph(store, iri, &store->scratch, &draft.graph) && !draft.graph.deleted;
    draft.graph.iri = iri;
    draft.graph.source = source;
    if (!is_there)
        note_change(store, &draft, SHEAF_NEW);
    return draft;
}

void sheaf_store_add_graph_part(sheaf_store *store, sheaf_graph_edit *draft, sheaf_str ntriples)
{
    const sheaf_named_graph *graph = &draft->graph;
    db_row *row = select_part(store, graph->id, ++draft->parts);
    bool is_same = row && sheaf_store_unpack(store, store_packed_in(row), &store->unpacked) &&
                   sheaf_str_equal(sheaf_buf_str(&store->unpacked), ntriples);
    sheaf_db_done(row);
    if (is_same)
        return;
    note_change(store, draft, SHEAF_CHANGED);
    if (row)
        retire_parts(store, graph, draft->parts, draft->parts);
    sheaf_packed packed = sheaf_store_pack(
        store, (record_kind){graph->source, SHEAF_FORMAT_ORE, true}, ntriples, (sheaf_packed){0});
    db_run(&store->db, "INSERT INTO graph_part VALUES (?, ?, ?, NULL, ?, ?)",
           sheaf_db_int(graph->id), sheaf_db_int(draft->parts), sheaf_db_int(graph->seq),
           sheaf_db_int(packed.codec), sheaf_db_blob(packed.bytes));
}

void sheaf_store_end_graph(sheaf_store *store, sheaf_graph_edit *draft)
{
    if (!db_number(&store->db, "SELECT 1 FROM graph_part WHERE" THAT_PART,
                   sheaf_db_int(draft->graph.id), sheaf_db_int(draft->parts + 1)))
        return;
    note_change(store, draft, SHEAF_CHANGED);
    retire_parts(store, &draft->graph, draft->parts + 1, INT64_MAX);
}

bool sheaf_store_delete_graph(sheaf_store *store, const sheaf_named_graph *graph)
{
    if (graph->deleted)
        return false;
    sheaf_graph_edit draft = {.graph = *graph};
    note_change(store, &draft, SHEAF_DELETED);
    retire_parts(store, &draft.graph, 1, INT64_MAX);
    return true;
}
