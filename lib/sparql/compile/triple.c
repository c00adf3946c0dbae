/*
 * Compiling triple patterns and GRAPH, and choosing the index table that answers a triple.
 * lib/index/quads/tables.c explains why the predicate p may be negative.
 */
#include "sparql/compile/compile.h"

/* The graphs that a triple is matched in. If neither field is set, the union of all graphs. */
typedef struct {
    bool is_named;        /* GRAPH or FROM applies, so rows with a negated predicate count too */
    const sql_slot *name; /* the graph, if it is a single known graph; else NULL */
} graph_choice;

static graph_choice graphs_of(const sql_context *s)
{
    const compiler *c = s->compiler;
    return s->graph ? (graph_choice){true, *s->graph}
                    : (graph_choice){c->graphs[0] != NULL, c->only_graph};
}

void sheaf_compile_dataset(sql_context *s)
{
    compiler *c = s->compiler;
    const sparql_names *graphs = c->session->query->graphs;
    for (size_t kind = 0; kind < 2 && graphs[0].count + graphs[1].count; kind++) {
        sheaf_buf list = {0};
        for (size_t i = 0; i < graphs[kind].count; i++)
            sheaf_buf_format(&list, "%s%s", i ? ", " : "",
                             sheaf_sql_constant(s, sheaf_iri(graphs[kind].at[i]))->sql);
        c->graphs[kind] = sheaf_arena_take(&c->session->arena, &list);
    }
    if (graphs[0].count == 1)
        c->only_graph = sheaf_sql_constant(s, sheaf_iri(graphs[0].at[0]));
}

static const char *table_for(const sql_context *s, sparql_pattern *triple)
{
    graph_choice graphs = graphs_of(s);
    if (sheaf_sql_known_value(s, triple->subject))
        return graphs.name ? "gspo" : "spo";
    bool has_key =
        sheaf_sql_known_value(s, triple->predicate) || sheaf_sql_known_value(s, triple->object);
    if (has_key && !(graphs.name &&
                     sheaf_sparql_estimate_graph_size(s) < sheaf_sparql_estimate_triple(s, triple)))
        return "pos";
    return graphs.is_named ? "gspo" : "spo";
}

bool sheaf_sparql_triple_is_one_table(const sql_context *s, sparql_pattern *triple)
{
    return sheaf_sql_known_value(s, triple->predicate) || !sheaf_equal(table_for(s, triple), "pos");
}

static void require_named(const sql_context *s, const char *graph)
{
    if (s->compiler->graphs[1])
        sheaf_sql_require(s, "+%s IN (%s)", graph, s->compiler->graphs[1]);
}

static void match_graph(const sql_context *s, const char *t, bool leads)
{
    graph_choice graphs = graphs_of(s);
    const char *merged = s->compiler->graphs[0];
    const char *column = sheaf_sql_format(s, "%s.g", t);
    if (graphs.name) {
        sheaf_sql_require(s, "%s = %s", column, sheaf_sql_use(s, graphs.name));
    } else if (s->graph) {
        *s->graph = sheaf_sql_slot_of(s, column);
        if (leads && s->compiler->graphs[1])
            sheaf_sql_require(s, "%s IN (%s)", column, s->compiler->graphs[1]);
        else
            require_named(s, column);
    } else if (merged) {
        sheaf_sql_require(
            s,
            "%s%s IN (%s) AND NOT EXISTS (SELECT 1 FROM gspo WHERE g IN (%s) AND +g < %s AND s = %s.s AND p = abs(%s.p) AND o = %s.o)",
            leads ? "" : "+", column, merged, merged, column, t, t, t);
    }
}

void sheaf_compile_triple(sql_context *s, sparql_pattern *triple)
{
    const char *table = table_for(s, triple);
    bool is_by_graph = sheaf_equal(table, "gspo");
    bool has_signs = graphs_of(s).is_named && !is_by_graph;
    /* No table is ordered by object first, so try every predicate in pos; there are only a few. */
    if (!sheaf_sparql_triple_is_one_table(s, triple)) {
        const char *each = sheaf_sql_alias(s);
        sheaf_sql_join(s, "predicate", each, NULL);
        sheaf_sql_match(s, triple->predicate, sheaf_sql_format(s, "%s.p", each));
    }
    const sql_slot *predicate = sheaf_sql_known_value(s, triple->predicate);
    const char *t = sheaf_sql_alias(s);
    sheaf_sql_join(s, table, t, NULL);
    if (predicate && has_signs) {
        sheaf_sql_require(s, "%s.p IN (%s, -%s)", t, sheaf_sql_use(s, predicate),
                          sheaf_sql_use(s, predicate));
        if (triple->predicate.variable)
            sheaf_sql_bind(s, triple->predicate.variable, predicate, true);
    } else {
        sheaf_sql_match(s, triple->predicate,
                        sheaf_sql_format(s, has_signs ? "abs(%s.p)" : "%s.p", t));
    }
    if (!predicate && !has_signs && !is_by_graph)
        sheaf_sql_require(s, "%s.p > 0", t);
    sheaf_sql_match(s, triple->subject, sheaf_sql_format(s, "%s.s", t));
    sheaf_sql_match(s, triple->object, sheaf_sql_format(s, "%s.o", t));
    match_graph(s, t, is_by_graph);
}

void sheaf_compile_graph_name(const sql_context *s)
{
    if (!s->graph || *s->graph)
        return;
    const char *t = sheaf_sql_alias(s);
    sheaf_sql_join(s, "graph", t, NULL);
    *s->graph = sheaf_sql_slot_of(s, sheaf_sql_format(s, "%s.id", t));
    if (s->compiler->graphs[1])
        sheaf_sql_require(s, "%s.id IN (%s)", t, s->compiler->graphs[1]);
}

/* GRAPH ?g does not bind ?g inside its pattern, but joins it afterwards (SPARQL 1.1, 18.5). */
void sheaf_compile_graph(sql_context *s, sparql_pattern *pattern)
{
    const sql_slot *name = sheaf_sql_known_value(s, pattern->subject);
    if (name) {
        sheaf_sql_require(s, "EXISTS (SELECT 1 FROM graph WHERE id = %s)", sheaf_sql_use(s, name));
        require_named(s, sheaf_sql_use(s, name));
    }
    sql_context inner = *s;
    inner.graph = &name;
    sheaf_compile_pattern(&inner, pattern->children);
    sheaf_compile_graph_name(&inner);
    s->bindings = inner.bindings;
    if (pattern->subject.variable)
        sheaf_sql_bind(s, pattern->subject.variable, name, true);
}

const char *sheaf_compile_has_node(const sql_context *s, const sql_slot *node)
{
    const char *sql[2];
    for (int is_object = 0; is_object < 2; is_object++) {
        sql_context inner = sheaf_sql_inner_context(s, &(sql_block){0});
        inner.bindings = inner.given = NULL;
        inner.joined = NULL;
        sheaf_sql_bind(&inner, 1, node, true);
        sheaf_compile_triple(&inner, &(sparql_pattern){.subject.variable = 1 + 2 * is_object,
                                                       .predicate.variable = 2,
                                                       .object.variable = 3 - 2 * is_object});
        sql[is_object] = sheaf_sql_finish(&inner, "");
    }
    return sheaf_sql_format(s, "(EXISTS (%s) OR EXISTS (%s))", sql[0], sql[1]);
}
