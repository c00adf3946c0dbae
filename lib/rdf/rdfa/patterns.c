#include "rdf/rdfa/patterns.h"

#include "rdf/vocab.h"

#define RDFA "http://www.w3.org/ns/rdfa#"

/* Copying may produce COPY_BASE statements, plus COPY_FACTOR times the page's own. */
enum {
    COPY_BASE = 1 << 20,
    COPY_FACTOR = 10
};

typedef struct {
    bool is_pattern, is_copied;
    sheaf_node copied_to; /* the last subject that this pattern was copied to, to stop cycles */
    size_t first;         /* 1 + the index of its first triple, or 0 */
} node_facts;

typedef struct {
    const sheaf_graph *graph;
    sheaf_statement_sink sink;
    sheaf_node copy, type, pattern;
    SHEAF_VEC(node_facts) nodes;
    SHEAF_VEC(size_t) next; /* for each triple: 1 + the index of its subject's next triple, or 0 */
    SHEAF_VEC(sheaf_node) queue;
    size_t copied;
} copier;

bool sheaf_rdfa_may_copy(const sheaf_xml_element *element)
{
    for (size_t i = 0; i < element->attribute_count; i++) {
        const sheaf_xml_attribute *attribute = &element->attributes[i];
        if (strstr(attribute->value, "copy") && sheaf_among(attribute->name, "property rel rev"))
            return true;
    }
    return false;
}

static bool declares_pattern(const copier *c, sheaf_triple triple)
{
    return triple.predicate == c->type && triple.object == c->pattern;
}

static bool refers_to_pattern(const copier *c, sheaf_triple triple)
{
    return triple.predicate == c->copy && c->nodes.at[triple.object].is_pattern;
}

static void index_graph(copier *c)
{
    size_t size = sheaf_graph_size(c->graph);
    sheaf_vec_zeroed(&c->nodes, sheaf_graph_node_limit(c->graph));
    sheaf_vec_zeroed(&c->next, size);
    for (size_t i = size; i--;) {
        sheaf_triple triple = sheaf_graph_triple(c->graph, i);
        node_facts *subject = &c->nodes.at[triple.subject];
        c->next.at[i] = subject->first;
        subject->first = i + 1;
        subject->is_pattern |= declares_pattern(c, triple);
        c->nodes.at[triple.object].is_copied |= triple.predicate == c->copy;
    }
}

static void state_about(const copier *c, sheaf_node subject, size_t index)
{
    sheaf_statement statement = sheaf_graph_statement(c->graph, index);
    statement.subject = sheaf_graph_term(c->graph, subject);
    c->sink.take(c->sink.context, &statement);
}

static void enqueue(copier *c, sheaf_node subject, sheaf_node pattern)
{
    if (c->nodes.at[pattern].copied_to != subject)
        sheaf_vec_push(&c->queue, pattern);
    c->nodes.at[pattern].copied_to = subject;
}

static void copy_to(copier *c, sheaf_node subject, sheaf_node pattern)
{
    c->queue.count = 0;
    enqueue(c, subject, pattern);
    for (size_t done = 0; done < c->queue.count; done++) {
        for (size_t at = c->nodes.at[c->queue.at[done]].first; at; at = c->next.at[at - 1]) {
            sheaf_triple triple = sheaf_graph_triple(c->graph, at - 1);
            c->copied++;
            if (refers_to_pattern(c, triple))
                enqueue(c, subject, triple.object);
            else if (!declares_pattern(c, triple))
                state_about(c, subject, at - 1);
        }
    }
}

sheaf_status sheaf_rdfa_copy_patterns(sheaf_graph *graph, sheaf_statement_sink sink,
                                      sheaf_error *error)
{
    copier c = {.graph = graph, .sink = sink};
    c.copy = sheaf_graph_iri(graph, RDFA "copy");
    c.type = sheaf_graph_iri(graph, RDF "type");
    c.pattern = sheaf_graph_iri(graph, RDFA "Pattern");
    index_graph(&c);

    size_t size = sheaf_graph_size(graph);
    size_t limit = COPY_BASE + COPY_FACTOR * size;
    for (size_t i = 0; i < size && c.copied <= limit; i++) {
        sheaf_triple triple = sheaf_graph_triple(graph, i);
        const node_facts *subject = &c.nodes.at[triple.subject];
        if (subject->is_pattern && subject->is_copied)
            continue;
        if (refers_to_pattern(&c, triple))
            copy_to(&c, triple.subject, triple.object);
        else
            state_about(&c, triple.subject, i);
    }
    sheaf_vec_free(&c.nodes);
    sheaf_vec_free(&c.next);
    sheaf_vec_free(&c.queue);
    if (c.copied > limit)
        return sheaf_fail(error, SHEAF_LIMIT,
                          "rdfa:copy expands past the limit of %d times the page's statements",
                          COPY_FACTOR);
    return SHEAF_OK;
}
