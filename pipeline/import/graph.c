/* RDF that is no Resource Map, as named graphs. It is streamed, so it may have any size. */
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
    size_t held;
    const char *refused; /* the first name that cannot be had */
    sheaf_arena arena;
} keeping;

static bool may_have_name(const import_run *run, const char *name)
{
    const char *path = sheaf_after(name, run->hub.base_url);
    const char *slash = path ? strrchr(path, '/') : NULL;
    return !slash || !sheaf_equal(slash, "/map.rdf");
}

static open_graph *graph_named(keeping *k, const char *name)
{
    bool is_new;
    uint32_t number = sheaf_table_add(&k->names, sheaf_str_of(name), &is_new);
    if (is_new) {
        name = sheaf_table_key(&k->names, number).at;
        bool is_first;
        sheaf_table_add(&k->run->graphs, sheaf_str_of(name), &is_first);
        if (k->run->options.file_ids && is_first)
            sheaf_table_add(k->run->options.file_ids, sheaf_str_of(name), &is_first);
        if (!k->refused && !(is_first && may_have_name(k->run, name)))
            k->refused = name;
        sheaf_vec_push(&k->graphs, (open_graph){.edit = k->refused ? (sheaf_graph_edit){.parts = 0}
                                                                   : sheaf_gate_begin_graph(
                                                                         k->run->store, name,
                                                                         k->run->intake->source)});
    }
    return &k->graphs.at[number - 1];
}

static void write_part(keeping *k, open_graph *graph)
{
    if (graph->text.size && !k->refused)
        sheaf_gate_add_graph_part(k->run->store, &graph->edit, sheaf_buf_str(&graph->text));
    k->held -= graph->text.size;
    sheaf_buf_free(&graph->text);
}

static void take(void *context, const sheaf_statement *statement)
{
    keeping *k = context;
    sheaf_term name = statement->graph;
    sheaf_arena_clear(&k->arena);
    open_graph *graph =
        graph_named(k, name.kind == SHEAF_IRI ? name.text.at
                       : name.kind ? sheaf_arena_join(&k->arena, "urn:sheaf:graph:_:", name.text.at)
                                   : k->default_name);
    size_t before = graph->text.size;
    sheaf_ntriples.write(&(sheaf_rdf_writer){.out = &graph->text}, statement);
    k->held += graph->text.size - before;
    if (graph->text.size >= PART_BYTES)
        write_part(k, graph);
    if (k->held < MOST_HELD_BYTES)
        return;
    for (size_t i = 0; i < k->graphs.count; i++)
        write_part(k, &k->graphs.at[i]);
}

/* A path on this machine would be published, and would change when the file moves. */
static const char *default_name(const import_run *run, sheaf_arena *arena)
{
    if (run->options.graph)
        return run->options.graph;
    sheaf_buf name = {0};
    sheaf_buf_format(&name, "urn:sheaf:graph:%s", run->intake->name);
    if (run->stem && !sheaf_equal(run->stem, run->intake->name)) {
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
    sheaf_status status = sheaf_import_open_intake(run, &request, error);
    if (status)
        return status;
    keeping k = {.run = run, .default_name = default_name(run, &run->arena)};
    /* Blank nodes are those of one file, and stay the same when it is imported again. */
    const Bytef *name = (const Bytef *)k.default_name;
    size_t size = strlen(k.default_name);
    reading.blank_prefix = sheaf_arena_format(&run->arena, "f%08lx%04lx", crc32_z(0, name, size),
                                              adler32_z(1, name, size) >> 16);
    reading.sink = (sheaf_statement_sink){take, &k};
    status = syntax->read(&reading, error);
    if (!status && !k.graphs.count)
        graph_named(&k, k.default_name);
    if (!status && k.refused)
        status = sheaf_fail_with_hint(error, SHEAF_CLASH, SHEAF_HINT_WITH_GRAPH_OPTION,
                                      "%s: the name %s belongs to %s; give another",
                                      run->input.name, k.refused,
                                      may_have_name(run, k.refused) ? "a graph from an earlier file"
                                                                    : "one of the hub's maps");
    for (open_graph *graph = k.graphs.at; graph < k.graphs.at + k.graphs.count; graph++) {
        write_part(&k, graph);
        if (status)
            continue;
        sheaf_gate_end_graph(run->store, &graph->edit, &run->intake->tally);
        status = sheaf_import_tell_change(run, graph->edit.outcome, graph->edit.graph.iri, error);
    }
    run->intake->has_graphs = true;
    sheaf_table_free(&k.names);
    sheaf_vec_free(&k.graphs);
    sheaf_arena_free(&k.arena);
    return status;
}
