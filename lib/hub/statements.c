#include "hub/statements.h"

#include "hub/map.h"
#include "rdf/vocab.h"
#include "rdf/writer.h"

/* This is part of the file format. */
#define STORED_HUB "urn:sheaf:hub:"

typedef struct {
    const char *self, *page, *hub; /* `page` ends in "#", and `hub` in "/" or ":" */
} naming;

typedef struct {
    naming from, to;
    sheaf_statement_sink sink;
    sheaf_arena arena;
} renaming;

static const naming stored = {SHEAF_THIS, SHEAF_THIS "#", STORED_HUB};

static naming published(const sheaf_hub *hub, const char *self, sheaf_arena *arena)
{
    return (naming){self, sheaf_arena_format(arena, "%.*s#", (int)strcspn(self, "#"), self),
                    sheaf_arena_join(arena, hub->base_url, "/")};
}

static sheaf_term renamed(renaming *r, sheaf_term term)
{
    if (term.kind != SHEAF_IRI)
        return term;
    const char *fragment = sheaf_after(term.text.at, r->from.page);
    const char *path = sheaf_after(term.text.at, r->from.hub);
    return sheaf_term_is(term, r->from.self) ? sheaf_iri(r->to.self)
           : fragment ? sheaf_iri(sheaf_arena_join(&r->arena, r->to.page, fragment))
           : path     ? sheaf_iri(sheaf_arena_join(&r->arena, r->to.hub, path))
                      : term;
}

static void pass_renamed(void *context, const sheaf_statement *statement)
{
    renaming *r = context;
    sheaf_arena_position start = sheaf_arena_here(&r->arena);
    r->sink.take(r->sink.context, &(sheaf_statement){renamed(r, statement->subject),
                                                     renamed(r, statement->predicate),
                                                     .object = renamed(r, statement->object)});
    sheaf_arena_rewind(&r->arena, start);
}

bool sheaf_hub_statements_at(const sheaf_hub *hub, int64_t item, sheaf_stage stage,
                             const char *self, sheaf_statement_sink sink)
{
    renaming r = {.from = stored, .sink = sink};
    r.to = published(hub, self, &r.arena);
    bool is_found = sheaf_store_statements_at(hub->store, item, stage,
                                              (sheaf_statement_sink){pass_renamed, &r});
    sheaf_arena_free(&r.arena);
    return is_found;
}

void sheaf_hub_state_item(const sheaf_hub *hub, const sheaf_item *item, const char *self,
                          sheaf_statement_sink sink)
{
    sheaf_stage stage;
    if (sheaf_store_has_statements(hub->store, item->id, &stage) &&
        sheaf_hub_statements_at(hub, item->id, stage, self, sink))
        return;
    if (item->aggregation) {
        sheaf_store_statements(hub->store, item->id, item->map_format, SHEAF_PART_DESCRIPTION,
                               sink);
        return;
    }
    sheaf_dc dc = {0};
    sheaf_hub_dc(hub, &(sheaf_place){.item = *item}, &dc);
    sheaf_dc_state(&dc, sheaf_iri(self), true, sink);
    sheaf_dc_free(&dc);
}

/*
 * Write a graph as it is stored. Blank nodes are numbered as they come, so that the same graph
 * gives the same text.
 */
static void write_statements(const sheaf_hub *hub, const sheaf_graph *graph, const char *self,
                             sheaf_buf *out)
{
    sheaf_graph numbered = {0};
    sheaf_graph_merge(&numbered, graph, NULL, NULL);
    sheaf_rdf_writer writer;
    sheaf_rdf_begin(&writer, &sheaf_ntriples, out);
    renaming r = {.to = stored, .sink = sheaf_rdf_verbatim_sink(&writer)};
    r.from = published(hub, self, &r.arena);
    for (size_t i = 0; i < sheaf_graph_size(&numbered); i++) {
        sheaf_statement statement = sheaf_graph_statement(&numbered, i);
        pass_renamed(&r, &statement);
    }
    sheaf_rdf_end(&writer);
    sheaf_arena_free(&r.arena);
    sheaf_graph_free(&numbered);
}

/* Copy a graph as a client sees it, with its terms mended, and number its blank nodes. */
static sheaf_graph comparable_copy(const sheaf_graph *graph)
{
    sheaf_graph mended = {0};
    sheaf_graph numbered = {0};
    sheaf_mender mender = {0};
    for (size_t i = 0; i < sheaf_graph_size(graph); i++, sheaf_arena_clear(&mender.arena)) {
        sheaf_statement statement = sheaf_graph_statement(graph, i);
        statement = sheaf_mend_statement(&mender, &statement);
        sheaf_graph_add(&mended, &statement);
    }
    sheaf_graph_merge(&numbered, &mended, NULL, NULL);
    sheaf_arena_free(&mender.arena);
    sheaf_graph_free(&mended);
    return numbered;
}

bool sheaf_statements_agree(const sheaf_graph *a, const sheaf_graph *b)
{
    sheaf_graph first = comparable_copy(a);
    sheaf_graph second = comparable_copy(b);
    size_t size = sheaf_graph_size(&first);
    for (size_t i = 0; i < sheaf_graph_size(&second); i++) {
        sheaf_statement statement = sheaf_graph_statement(&second, i);
        sheaf_graph_add(&first, &statement);
    }
    bool agree = size == sheaf_graph_size(&first) && size == sheaf_graph_size(&second);
    sheaf_graph_free(&first);
    sheaf_graph_free(&second);
    return agree;
}

static void find_dc(sheaf_graph *graph, const char *self, sheaf_dc *dc)
{
    static const char *const links[] = {FOAF "primaryTopic", EDM "aggregatedCHO"};
    sheaf_node nodes[SHEAF_COUNT(links) + 1] = {sheaf_graph_iri(graph, self)};
    size_t last = 0;
    for (size_t i = 0; i < SHEAF_COUNT(links); i++) {
        sheaf_node thing =
            sheaf_graph_first(graph,
                              (sheaf_triple){nodes[last], sheaf_graph_iri(graph, links[i]), 0})
                .object;
        if (thing && thing != nodes[last] && thing != nodes[0])
            nodes[++last] = thing;
    }
    for (size_t i = last + 1; i--;)
        sheaf_dc_from_graph(dc, graph, nodes[i]);
}

sheaf_record sheaf_hub_describe(const sheaf_hub *hub, sheaf_graph *graph, const char *self,
                                const char *key, sheaf_described *described)
{
    sheaf_dc dc = {0};
    find_dc(graph, self, &dc);
    if (!dc.fields.count)
        sheaf_dc_add(&dc, "identifier", sheaf_str_of(key), NULL);
    sheaf_buf_clear(&described->body);
    sheaf_buf_clear(&described->statements);
    sheaf_dc_write(&dc, &described->body);
    write_statements(hub, graph, self, &described->statements);
    sheaf_dc_free(&dc);
    return (sheaf_record){.format = SHEAF_FORMAT_DC,
                          .body = sheaf_buf_str(&described->body),
                          .statements = &described->statements};
}

void sheaf_described_free(sheaf_described *described)
{
    sheaf_buf_free(&described->body);
    sheaf_buf_free(&described->statements);
}
