#include "rdf/graph.h"

/* Build a term's key: its kind, its datatype and a NUL, its language and a NUL, and its text. */
static sheaf_str key_of(sheaf_graph *graph, sheaf_term term)
{
    sheaf_buf *key = &graph->key;
    sheaf_buf_clear(key);
    sheaf_buf_char(key, (char)term.kind);
    sheaf_buf_put(key, term.datatype ? term.datatype : "");
    sheaf_buf_char(key, '\0');
    sheaf_buf_put(key, term.language ? term.language : "");
    sheaf_buf_char(key, '\0');
    sheaf_buf_add(key, term.text);
    return sheaf_buf_str(key);
}

sheaf_node sheaf_graph_node(sheaf_graph *graph, sheaf_term term)
{
    return sheaf_table_add(&graph->terms, key_of(graph, term), NULL);
}

sheaf_node sheaf_graph_known(sheaf_graph *graph, sheaf_term term)
{
    return sheaf_table_find(&graph->terms, key_of(graph, term));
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

const char *sheaf_graph_text(const sheaf_graph *graph, sheaf_node node)
{
    return sheaf_graph_term(graph, node).text.at;
}

sheaf_node sheaf_graph_iri(sheaf_graph *graph, const char *iri)
{
    return sheaf_graph_node(graph, sheaf_iri(iri));
}

void sheaf_graph_add(sheaf_graph *graph, const sheaf_statement *statement)
{
    sheaf_triple triple;
    triple.subject = sheaf_graph_node(graph, statement->subject);
    triple.predicate = sheaf_graph_node(graph, statement->predicate);
    triple.object = sheaf_graph_node(graph, statement->object);
    sheaf_table_add(&graph->triples, SHEAF_KEY(triple), NULL);
}

static sheaf_node import_node(sheaf_graph *graph, const sheaf_graph *other, sheaf_node node,
                              sheaf_node *imported)
{
    if (imported[node])
        return imported[node];
    sheaf_term term = sheaf_graph_term(other, node);
    sheaf_buf label = {0};
    while (term.kind == SHEAF_BLANK && (!label.size || sheaf_graph_known(graph, term))) {
        sheaf_buf_format(&label, "m%zu", sheaf_graph_size(graph));
        term = sheaf_blank(label.at);
    }
    imported[node] = sheaf_graph_node(graph, term);
    sheaf_buf_free(&label);
    return imported[node];
}

void sheaf_graph_merge(sheaf_graph *graph, const sheaf_graph *other,
                       bool (*wants)(void *context, size_t triple), void *context)
{
    SHEAF_VEC(sheaf_node) imported = {0};
    sheaf_vec_zeroed(&imported, sheaf_graph_node_limit(other));
    for (size_t i = 0; i < sheaf_graph_size(other); i++) {
        if (wants && !wants(context, i))
            continue;
        sheaf_triple triple = sheaf_graph_triple(other, i);
        triple.subject = import_node(graph, other, triple.subject, imported.at);
        triple.predicate = import_node(graph, other, triple.predicate, imported.at);
        triple.object = import_node(graph, other, triple.object, imported.at);
        sheaf_table_add(&graph->triples, SHEAF_KEY(triple), NULL);
    }
    sheaf_vec_free(&imported);
}

static void add(void *graph, const sheaf_statement *statement)
{
    sheaf_graph_add(graph, statement);
}

sheaf_statement_sink sheaf_graph_sink(sheaf_graph *graph)
{
    return (sheaf_statement_sink){add, graph};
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

static bool is_key(sheaf_str key)
{
    const char *end = key.size ? memchr(key.at + 1, '\0', key.size - 1) : NULL;
    return end && *key.at >= SHEAF_IRI && *key.at <= SHEAF_LITERAL &&
           memchr(end + 1, '\0', key.size - (size_t)(end + 1 - key.at));
}

void sheaf_graph_wire_node(sheaf_wire *wire, const sheaf_graph *graph, sheaf_node *node)
{
    *node = (sheaf_node)sheaf_wire_index(wire, *node, sheaf_table_count(&graph->terms));
}

void sheaf_graph_wire(sheaf_wire *wire, sheaf_graph *graph)
{
    size_t count = sheaf_wire_count(wire, sheaf_table_count(&graph->terms));
    for (sheaf_node node = 1; node <= count && !wire->is_broken; node++) {
        sheaf_str key = wire->out ? sheaf_table_key(&graph->terms, node) : (sheaf_str){0};
        sheaf_wire_str(wire, &key);
        if (!wire->out)
            wire->is_broken |= !is_key(key) || sheaf_table_add(&graph->terms, key, NULL) != node;
    }
    count = sheaf_wire_count(wire, sheaf_graph_size(graph));
    for (size_t i = 0; i < count && !wire->is_broken; i++) {
        sheaf_triple triple = wire->out ? sheaf_graph_triple(graph, i) : (sheaf_triple){0};
        sheaf_graph_wire_node(wire, graph, &triple.subject);
        sheaf_graph_wire_node(wire, graph, &triple.predicate);
        sheaf_graph_wire_node(wire, graph, &triple.object);
        wire->is_broken |= !triple.subject || !triple.predicate || !triple.object;
        if (!wire->out)
            sheaf_table_add(&graph->triples, SHEAF_KEY(triple), NULL);
    }
}

void sheaf_graph_free(sheaf_graph *graph)
{
    sheaf_table_free(&graph->terms);
    sheaf_table_free(&graph->triples);
    sheaf_buf_free(&graph->key);
}
