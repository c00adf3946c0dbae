#include "rdf/graph.h"

/* A term's key is its kind, its datatype and a NUL, its language and a NUL, and its text. */
sheaf_node sheaf_graph_node(sheaf_graph *graph, sheaf_term term)
{
    sheaf_buf *key = &graph->key;
    sheaf_buf_clear(key);
    sheaf_buf_char(key, (char)term.kind);
    sheaf_buf_put(key, term.datatype ? term.datatype : "");
    sheaf_buf_char(key, '\0');
    sheaf_buf_put(key, term.language ? term.language : "");
    sheaf_buf_char(key, '\0');
    sheaf_buf_add(key, term.text);
    return sheaf_table_add(&graph->terms, sheaf_buf_str(key), NULL);
}

sheaf_term sheaf_graph_term(const sheaf_graph *graph, sheaf_node node)
{
    sheaf_str key = sheaf_table_key(&graph->terms, node);
    const char *datatype = key.at + 1;
    const char *language = datatype + strlen(datatype) + 1;
    const char *text = language + strlen(language) + 1;
    return (sheaf_term){(sheaf_term_kind)key.at[0], sheaf_str_from(key, (size_t)(text - key.at)),
                        *datatype ? datatype : NULL, *language ? language : NULL};
}

sheaf_node sheaf_graph_iri(sheaf_graph *graph, const char *iri)
{
    return sheaf_graph_node(graph, sheaf_iri(iri));
}

static void add(void *context, const sheaf_statement *statement)
{
    sheaf_graph *graph = context;
    sheaf_triple triple;
    triple.subject = sheaf_graph_node(graph, statement->subject);
    triple.predicate = sheaf_graph_node(graph, statement->predicate);
    triple.object = sheaf_graph_node(graph, statement->object);
    sheaf_table_add(&graph->triples, SHEAF_KEY(triple), NULL);
}

sheaf_sink sheaf_graph_sink(sheaf_graph *graph)
{
    return (sheaf_sink){add, graph};
}

size_t sheaf_graph_node_limit(const sheaf_graph *graph)
{
    return (size_t)sheaf_table_count(&graph->terms) + 1;
}

size_t sheaf_graph_size(const sheaf_graph *graph)
{
    return sheaf_table_count(&graph->triples);
}

sheaf_triple sheaf_graph_triple(const sheaf_graph *graph, size_t index)
{
    sheaf_triple triple;
    memcpy(&triple, sheaf_table_key(&graph->triples, (uint32_t)index + 1).at, sizeof triple);
    return triple;
}

sheaf_statement sheaf_graph_statement(const sheaf_graph *graph, size_t index)
{
    sheaf_triple triple = sheaf_graph_triple(graph, index);
    return (sheaf_statement){.subject = sheaf_graph_term(graph, triple.subject),
                             .predicate = sheaf_graph_term(graph, triple.predicate),
                             .object = sheaf_graph_term(graph, triple.object)};
}

size_t sheaf_graph_find(const sheaf_graph *graph, sheaf_triple pattern, size_t from)
{
    size_t size = sheaf_graph_size(graph);
    if (pattern.subject && pattern.predicate && pattern.object) {
        uint32_t number = sheaf_table_find(&graph->triples, SHEAF_KEY(pattern));
        return number > from ? number - 1 : size;
    }
    for (size_t i = from; i < size; i++) {
        sheaf_triple triple = sheaf_graph_triple(graph, i);
        if ((!pattern.subject || pattern.subject == triple.subject) &&
            (!pattern.predicate || pattern.predicate == triple.predicate) &&
            (!pattern.object || pattern.object == triple.object))
            return i;
    }
    return size;
}

bool sheaf_graph_has(const sheaf_graph *graph, sheaf_triple pattern)
{
    return sheaf_graph_find(graph, pattern, 0) < sheaf_graph_size(graph);
}

sheaf_triple sheaf_graph_first(const sheaf_graph *graph, sheaf_triple pattern)
{
    size_t index = sheaf_graph_find(graph, pattern, 0);
    return index < sheaf_graph_size(graph) ? sheaf_graph_triple(graph, index) : (sheaf_triple){0};
}

void sheaf_graph_free(sheaf_graph *graph)
{
    sheaf_table_free(&graph->terms);
    sheaf_table_free(&graph->triples);
    sheaf_buf_free(&graph->key);
}
