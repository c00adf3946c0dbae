/* Importing RDF in any syntax. Resource Maps become items, and other RDF becomes named graphs. */
#include "base/iri.h"
#include "oai/protocol.h"
#include "ore/aggregations.h"
#include "pipeline/import/readers.h"
#include "pipeline/ingest/lone_proxies.h"
#include "rdf/vocab.h"

enum {
    MOST_WITHOUT_ORE = 100 * 1000
};

/*
 * The state of the first reading of a file. A long file is held in memory only if it turns out to
 * use ORE terms.
 */
typedef struct {
    sheaf_ore_map *map;
    bool has_ore, has_given_up;
} first_look;

static void look_at(void *context, const sheaf_statement *statement)
{
    first_look *look = context;
    look->has_ore = look->has_ore || sheaf_role_of(statement->predicate.text.at) ||
                    sheaf_term_is(statement->object, ORE "Aggregation");
    look->has_given_up |= !look->has_ore && sheaf_graph_size(&look->map->graph) >= MOST_WITHOUT_ORE;
    if (!look->has_given_up)
        sheaf_graph_add(&look->map->graph, statement);
}

/* Read the document into `map`. If it is not a map, `map` is left without an aggregation. */
static sheaf_status look_for_map(const sheaf_syntax *syntax, sheaf_reading *reading,
                                 sheaf_ore_map *map, sheaf_error *error)
{
    const char *name = reading->input->name;
    first_look look = {.map = map};
    reading->sink = (sheaf_statement_sink){look_at, &look};
    sheaf_status status = syntax->read(reading, error);
    reading->sink = sheaf_graph_sink(&map->graph);
    reading->reporter = NULL;
    if (!status && look.has_ore && look.has_given_up)
        status = syntax->read(reading, error);
    if (status)
        return status;
    if (!sheaf_graph_size(&map->graph))
        return strstr(syntax->name, "html")
                   ? sheaf_fail(
                         error, SHEAF_BAD_INPUT,
                         "%s: this is %s with no RDFa, and neither a map nor an OAI-PMH response",
                         name, sheaf_equal(syntax->name, "html") ? "an HTML page" : "markup")
                   : sheaf_fail(error, SHEAF_BAD_INPUT, "%s: read as %s, this has no statements",
                                name, syntax->name);
    const char *whole =
        (look.has_ore || !look.has_given_up) && sheaf_ore_find_aggregation(map, reading->base)
            ? sheaf_ore_complete_map(map)
            : NULL;
    return !whole ? SHEAF_OK
                  : sheaf_fail(error, SHEAF_BAD_INPUT,
                               "%s: this is only a part of the map %s; import that, or crawl it",
                               name, whole);
}

/* Send a document of only proxies to its aggregation's source, unless the user named a source. */
static void follow_aggregation(import_run *run, const sheaf_ore_map *map,
                               sheaf_source_request *request, sheaf_arena *arena)
{
    sheaf_item item;
    if (request->name || !sheaf_ore_is_only_proxies(map) ||
        !sheaf_store_item_describing(run->store, sheaf_ore_aggregation(map), 0, arena, &item))
        return;
    const sheaf_source *source = sheaf_store_source(run->store, item.source);
    if (source && sheaf_equal(source->kind, SHEAF_SOURCE_FILE))
        request->name = source->name;
}

static void note_describes(void *has_map, const sheaf_statement *statement)
{
    *(bool *)has_map |= sheaf_role_of(statement->predicate.text.at) == SHEAF_DESCRIBES;
}

/*
 * Tell whether an aggregation in this document may replace the stored item. One that is only
 * mentioned in another's map must not replace an item that came from its own map.
 */
static bool may_replace_stored(void *context, const sheaf_ore_aggregation_facts *entry,
                               const char *iri)
{
    const import_run *run = context;
    sheaf_arena arena = {0};
    sheaf_item item;
    bool has_map = false;
    if (!entry->map && sheaf_store_item_describing(run->store, iri, run->source->id, &arena, &item))
        sheaf_store_statements(run->store, item.id, item.map_format, SHEAF_PART_DESCRIPTION,
                               (sheaf_statement_sink){note_describes, &has_map});
    sheaf_arena_free(&arena);
    return !has_map;
}

static sheaf_status store_maps(import_run *run, sheaf_ore_map *map, sheaf_error *error)
{
    sheaf_ingest ingest = sheaf_import_begin_ingest(run);
    sheaf_table_add(&run->source->formats, sheaf_str_of(SHEAF_OAI_ORE), NULL);
    sheaf_ore_maps others = {0};
    sheaf_ore_split(map, may_replace_stored, run, &others);
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i <= others.count && !status; i++) {
        sheaf_ore_map *each = i ? &others.at[i - 1] : map;
        sheaf_join_lone_proxies(&ingest, each);
        sheaf_ore_list_members(each, ingest.input.name, run->options.reporter);
        status = sheaf_ingest_map(&ingest, each, error);
    }
    if (status == SHEAF_CLASH)
        sheaf_error_prefix(error, "%s: ", ingest.input.name);
    sheaf_ore_maps_free(&others);
    sheaf_import_end_ingest(run, &ingest);
    return status;
}

static sheaf_status keep_map(import_run *run, sheaf_ore_map *map, sheaf_arena *arena,
                             sheaf_error *error)
{
    if (!run->options.base && sheaf_after(sheaf_ore_aggregation(map), "file:"))
        sheaf_warn_with_hint(run->options.reporter, SHEAF_HINT_GIVE_MAP_ADDRESS,
                             "%s: its aggregation is taken to be %s", run->input.name,
                             sheaf_ore_aggregation(map));
    sheaf_source_request request = run->request;
    follow_aggregation(run, map, &request, arena);
    sheaf_status status = sheaf_import_open_source(run, &request, error);
    return status ? status : store_maps(run, map, error);
}

sheaf_status sheaf_import_read_rdf(import_run *run, sheaf_error *error)
{
    const sheaf_import_options *options = &run->options;
    sheaf_arena arena = {0};
    sheaf_ore_map map = {0};
    sheaf_reading reading = {.input = &run->input,
                             .base = options->base    ? options->base
                                     : options->graph ? options->graph
                                                      : sheaf_iri_of_path(&arena, run->path),
                             .reporter = options->reporter,
                             .contexts = options->contexts,
                             .mends_faults = true};
    const sheaf_syntax *syntax;
    sheaf_status status = sheaf_syntax_detect(&run->input, NULL, &syntax, error);
    if (!status && !options->graph)
        status = look_for_map(syntax, &reading, &map, error);
    if (!status && map.aggregation) {
        status = keep_map(run, &map, &arena, error);
    } else if (!status) {
        if (!options->graph)
            sheaf_import_warn_once(run, "graph", SHEAF_HINT_GRAPH_IS_FOR_QUERY,
                                   "%s: this is no Resource Map, so it is kept as a named graph",
                                   run->input.name);
        sheaf_ore_map_free(&map);
        status = sheaf_import_keep_graphs(run, syntax, reading, error);
    }
    sheaf_ore_map_free(&map);
    sheaf_arena_free(&arena);
    return status;
}
