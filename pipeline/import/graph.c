/* Importing RDF other than Resource Maps as named graphs. It is streamed, so any size works. */
#include "base/escape.h"
#include "base/iri.h"
#include "pipeline/gate.h"
#include "pipeline/import/readers.h"
#include "rdf/writer.h"

#include <zlib.h>

enum {
    PART_BYTES = 1 << 20,
    MOST_HELD_BYTES = 16 << 20
};

typedef struct {
    sheaf_graph_edit edit;
    sheaf_buf text;
} open_graph;

typedef struct {
    import_run *run;
    const char *default_name;
    sheaf_table names;
    SHEAF_VEC(open_graph) graphs; /* by number in `names` */
    size_t held_bytes;
    const char *refused; /* the first graph name that may not be used, or NULL */
    sheaf_arena arena;
} graph_import;

static bool may_have_name(const import_run *run, const char *name)
{
    const char *path = sheaf_after(name, run->hub.base_url);
    const char *slash = path ? strrchr(path, '/') : NULL;
    return !slash || !sheaf_equal(slash, "/map.rdf");
}

static open_graph *graph_named(graph_import *g, const char *name)
{
    bool is_new;
    uint32_t number = sheaf_table_add(&g->names, sheaf_str_of(name), &is_new);
    if (is_new) {
        name = sheaf_table_key(&g->names, number).at;
        bool is_first;
        sheaf_table_add(&g->run->graphs, sheaf_str_of(name), &is_first);
        if (g->run->options.file_ids && is_first)
            sheaf_table_add(g->run->options.file_ids, sheaf_str_of(name), &is_first);
        if (!g->refused && !(is_first && may_have_name(g->run, name)))
            g->refused = name;
        sheaf_vec_push(&g->graphs, (open_graph){.edit = g->refused ? (sheaf_graph_edit){.parts = 0}
                                                                   : sheaf_gate_begin_graph(
                                                                         g->run->store, name,
                                                                         g->run->source->id)});
    }
    return &g->graphs.at[number - 1];
}

static void write_part(graph_import *g, open_graph *graph)
{
    if (graph->text.size && !g->refused)
        sheaf_gate_add_graph_part(g->run->store, &graph->edit, sheaf_buf_str(&graph->text));
    g->held_bytes -= graph->text.size;
    sheaf_buf_free(&graph->text);
}

static void take_statement(void *context, const sheaf_statement *statement)
{
    graph_import *g = context;
    sheaf_term name = statement->graph;
    sheaf_arena_clear(&g->arena);
    open_graph *graph =
        graph_named(g, name.kind == SHEAF_IRI ? name.text.at
                       : name.kind ? sheaf_arena_join(&g->arena, "urn:sheaf:graph:_:", name.text.at)
                                   : g->default_name);
    size_t before = graph->text.size;
    sheaf_ntriples.write(&(sheaf_rdf_writer){.out = &graph->text}, statement);
    g->held_bytes += graph->text.size - before;
    if (graph->text.size >= PART_BYTES)
        write_part(g, graph);
    if (g->held_bytes < MOST_HELD_BYTES)
        return;
    for (size_t i = 0; i < g->graphs.count; i++)
        write_part(g, &g->graphs.at[i]);
}

/*
 * Return the name for the file's default graph. It is not made from the file's full path, which
 * would then be published, and would change when the file moves.
 */
static const char *default_name(const import_run *run, sheaf_arena *arena)
{
    if (run->options.graph)
        return run->options.graph;
    sheaf_buf name = {0};
    sheaf_buf_format(&name, "urn:sheaf:graph:%s", run->source->name);
    if (run->stem && !sheaf_equal(run->stem, run->source->name)) {
        sheaf_buf_char(&name, '/');
        sheaf_escape(&name, sheaf_str_of(run->stem), '%', SHEAF_URL_UNRESERVED "/");
    }
    return sheaf_arena_take(arena, &name);
}

sheaf_status sheaf_import_keep_graphs(import_run *run, const sheaf_syntax *syntax,
                                      sheaf_reading reading, sheaf_error *error)
{
    sheaf_source_request request = run->request;
    request.is_own = true;
    sheaf_status status = sheaf_import_open_source(run, &request, error);
    if (status)
        return status;
    graph_import g = {.run = run, .default_name = default_name(run, &run->arena)};
    /* Label blank nodes so that they differ between files, but not between imports of one. */
    const Bytef *name = (const Bytef *)g.default_name;
    size_t size = strlen(g.default_name);
    reading.blank_prefix = sheaf_arena_format(&run->arena, "f%08lx%04lx", crc32_z(0, name, size),
                                              adler32_z(1, name, size) >> 16);
    reading.sink = (sheaf_statement_sink){take_statement, &g};
    status = syntax->read(&reading, error);
    if (!status && !g.graphs.count)
        graph_named(&g, g.default_name);
    if (!status && g.refused)
        status = sheaf_fail_with_hint(error, SHEAF_CLASH, SHEAF_HINT_WITH_GRAPH_OPTION,
                                      "%s: the name %s belongs to %s; give another",
                                      run->input.name, g.refused,
                                      may_have_name(run, g.refused) ? "a graph from an earlier file"
                                                                    : "one of the hub's maps");
    for (open_graph *graph = g.graphs.at; graph < g.graphs.at + g.graphs.count; graph++) {
        write_part(&g, graph);
        if (status)
            continue;
        sheaf_gate_end_graph(run->store, &graph->edit, &run->source->tally);
        status = sheaf_import_tell_change(run, graph->edit.outcome, graph->edit.graph.iri, error);
    }
    run->source->has_graphs = true;
    sheaf_table_free(&g.names);
    sheaf_vec_free(&g.graphs);
    sheaf_arena_free(&g.arena);
    return status;
}
