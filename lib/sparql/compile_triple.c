/*
 * Triples and graphs: which table of the index answers each. lib/index/quad_tables.c explains the
 * sign of p.
 */
#include "sparql/compile.h"

/* Of one graph, or of several, or with neither of all that the index has. */
typedef struct {
    bool is_named;        /* each graph's copy of a triple counts */
    const sql_slot *name; /* if it is known */
} graph_choice;

static graph_choice graphs_of(const sql_scope *s)
{
    const compiler *c = s->compiler;
    return s->graph ? (graph_choice){true, *s->graph}
                    : (graph_choice){c->graphs[0] != NULL, c->only_graph};
}

void compile_dataset(sql_scope *s)
{
    compiler *c = s->compiler;
    const sparql_names *graphs = c->session->query->graphs;
    for (size_t kind = 0; kind < 2 && graphs[0].count + graphs[1].count; kind++) {
        sheaf_buf list = {0};
        for (size_t i = 0; i < graphs[kind].count; i++)
            sheaf_buf_format(&list, "%s%s", i ? ", " : "",
                             sql_constant(s, sheaf_iri(graphs[kind].at[i]))->sql);
        c->graphs[kind] = sheaf_arena_take(&c->session->arena, &list);
    }
    if (graphs[0].count == 1)
        c->only_graph = sql_constant(s, sheaf_iri(graphs[0].at[0]));
}

static const char *table_for(const sql_scope *s, sparql_pattern *triple)
{
    graph_choice graphs = graphs_of(s);
    if (scope_known(s, triple->subject))
        return graphs.name ? "gspo" : "spo";
    bool has_key = scope_known(s, triple->predicate) || scope_known(s, triple->object);
    if (has_key && !(graphs.name && estimate_graph_size(s) < estimate_triple(s, triple)))
        return "pos";
    return graphs.is_named ? "gspo" : "spo";
}

bool triple_is_one_table(const sql_scope *s, sparql_pattern *triple)
{
    return scope_known(s, triple->predicate) || !sheaf_equal(table_for(s, triple), "pos");
}

static void require_named(const sql_scope *s, const char *graph)
{
    if (s->compiler->graphs[1])
        sql_require(s, "+%s IN (%s)", graph, s->compiler->graphs[1]);
}

static void match_graph(const sql_scope *s, const char *t, bool leads)
{
    graph_choice graphs = graphs_of(s);
    const char *merged = s->compiler->graphs[0];
    const char *column = sql_format(s, "%s.g", t);
    if (graphs.name) {
        sql_require(s, "%s = %s", column, sql_use(s, graphs.name));
    } else if (s->graph) {
        *s->graph = sql_slot_of(s, column);
        if (leads && s->compiler->graphs[1])
            sql_require(s, "%s IN (%s)", column, s->compiler->graphs[1]);
        else
            require_named(s, column);
    } else if (merged) {
        sql_require(
            s,
            "%s%s IN (%s) AND NOT EXISTS (SELECT 1 FROM gspo WHERE g IN (%s) AND +g < %s AND s = %s.s AND p = abs(%s.p) AND o = %s.o)",
            leads ? "" : "+", column, merged, merged, column, t, t, t);
    }
}

void compile_triple(sql_scope *s, sparql_pattern *triple)
{
    const char *table = table_for(s, triple);
    bool is_by_graph = sheaf_equal(table, "gspo");
    bool has_signs = graphs_of(s).is_named && !is_by_graph;
    /* There is no table that starts with the object, but there are few predicates to try. */
    if (!triple_is_one_table(s, triple)) {
        const char *each = sql_alias(s);
        sql_join(s, "predicate", each, NULL);
        scope_match(s, triple->predicate, sql_format(s, "%s.p", each));
    }
    const sql_slot *predicate = scope_known(s, triple->predicate);
    const char *t = sql_alias(s);
    sql_join(s, table, t, NULL);
    if (predicate && has_signs) {
        sql_require(s, "%s.p IN (%s, -%s)", t, sql_use(s, predicate), sql_use(s, predicate));
        if (triple->predicate.variable)
            scope_bind(s, triple->predicate.variable, predicate, true);
    } else {
        scope_match(s, triple->predicate, sql_format(s, has_signs ? "abs(%s.p)" : "%s.p", t));
    }
    if (!predicate && !has_signs && !is_by_graph)
        sql_require(s, "%s.p > 0", t);
    scope_match(s, triple->subject, sql_format(s, "%s.s", t));
    scope_match(s, triple->object, sql_format(s, "%s.o", t));
    match_graph(s, t, is_by_graph);
}

void compile_graph_name(const sql_scope *s)
{
    if (!s->graph || *s->graph)
        return;
    const char *t = sql_alias(s);
    sql_join(s, "graph", t, NULL);
    *s->graph = sql_slot_of(s, sql_format(s, "%s.id", t));
    if (s->compiler->graphs[1])
        sql_require(s, "%s.id IN (%s)", t, s->compiler->graphs[1]);
}

/* Inside, the variable has no value for naming the graph (18.5). */
void compile_graph(sql_scope *s, sparql_pattern *pattern)
{
    const sql_slot *name = scope_known(s, pattern->subject);
    if (name) {
        sql_require(s, "EXISTS (SELECT 1 FROM graph WHERE id = %s)", sql_use(s, name));
        require_named(s, sql_use(s, name));
    }
    sql_scope inner = *s;
    inner.graph = &name;
    compile_pattern(&inner, pattern->children);
    compile_graph_name(&inner);
    s->bindings = inner.bindings;
    if (pattern->subject.variable)
        scope_bind(s, pattern->subject.variable, name, true);
}

const char *compile_has_node(const sql_scope *s, const sql_slot *node)
{
    const char *sql[2];
    for (int is_object = 0; is_object < 2; is_object++) {
        sql_scope inner = scope_within(s, &(sql_block){0});
        inner.bindings = inner.given = NULL;
        inner.joined = NULL;
        scope_bind(&inner, 1, node, true);
        compile_triple(&inner, &(sparql_pattern){.subject.variable = 1 + 2 * is_object,
                                                 .predicate.variable = 2,
                                                 .object.variable = 3 - 2 * is_object});
        sql[is_object] = sql_finish(&inner, "");
    }
    return sql_format(s, "(EXISTS (%s) OR EXISTS (%s))", sql[0], sql[1]);
}
