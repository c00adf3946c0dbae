/* Resource Maps, in any syntax of RDF. */
#include "base/iri.h"
#include "pipeline/import.h"
#include "pipeline/ingest.h"
#include "rdf/syntax.h"

static sheaf_status read_document(sheaf_import *import, const char *base, sheaf_ore_map *map,
                                  sheaf_error *error)
{
    sheaf_input *input = &import->input;
    const sheaf_syntax *syntax;
    sheaf_status status = sheaf_syntax_detect(input, NULL, &syntax, error);
    if (!status)
        status = syntax->read(&(sheaf_reading){.input = input,
                                               .base = base,
                                               .sink = sheaf_graph_sink(&map->graph),
                                               .reporter = import->reporter,
                                               .contexts = import->contexts,
                                               .mends_faults = true},
                              error);
    if (status)
        return status;
    if (!sheaf_graph_size(&map->graph) && strstr(syntax->name, "html"))
        return sheaf_fail(error, SHEAF_BAD_INPUT,
                          "%s: this is %s with no RDFa, and neither a map nor an OAI-PMH response",
                          input->name,
                          sheaf_equal(syntax->name, "html") ? "an HTML page" : "markup");
    if (!sheaf_ore_find_aggregation(map, base))
        return sheaf_fail(
            error, SHEAF_BAD_INPUT,
            "%s: read as %s, this has %zu statements, but no ORE aggregation that has an IRI",
            input->name, syntax->name, sheaf_graph_size(&map->graph));
    const char *whole = sheaf_ore_complete_map(map);
    return !whole ? SHEAF_OK
                  : sheaf_fail(error, SHEAF_BAD_INPUT,
                               "%s: this is only a part of the map %s; import that, or crawl it",
                               input->name, whole);
}

typedef struct {
    const sheaf_graph *graph;
    SHEAF_VEC(bool) is_wanted; /* by subject */
} selection;

static bool is_selected(void *context, size_t triple)
{
    const selection *s = context;
    return s->is_wanted.at[sheaf_graph_triple(s->graph, triple).subject];
}

/* The stored map, with what it said of the subjects in the new document replaced by that. */
static void add_to_stored(sheaf_ore_map *joined, sheaf_ore_map *stored, sheaf_ore_map *map)
{
    selection kept = {.graph = &stored->graph};
    sheaf_vec_zeroed(&kept.is_wanted, sheaf_graph_node_limit(&stored->graph));
    memset(kept.is_wanted.at, true, kept.is_wanted.count);
    for (size_t i = 0; i < sheaf_graph_size(&stored->graph); i++) {
        sheaf_statement old = sheaf_graph_statement(&stored->graph, i);
        sheaf_node subject = sheaf_graph_known(&map->graph, old.subject);
        sheaf_triple same = {subject, sheaf_graph_known(&map->graph, old.predicate),
                             sheaf_graph_known(&map->graph, old.object)};
        /* Where nothing has changed, the statements keep their places and so the item its date. */
        if (old.subject.kind == SHEAF_IRI && subject &&
            !(same.predicate && same.object && sheaf_graph_has(&map->graph, same)) &&
            sheaf_links_find(&map->links, subject, SHEAF_PROXY_IN, 0).role)
            kept.is_wanted.at[sheaf_graph_triple(&stored->graph, i).subject] = false;
    }
    sheaf_graph_merge(&joined->graph, &stored->graph, is_selected, &kept);
    sheaf_graph_merge(&joined->graph, &map->graph, NULL, NULL);
    sheaf_vec_free(&kept.is_wanted);
}

/* The new document, and the proxies of the stored map. */
static void keep_stored_proxies(sheaf_ore_map *joined, sheaf_ore_map *stored, sheaf_ore_map *map)
{
    selection proxies = {.graph = &stored->graph};
    sheaf_links_read(&stored->links, &stored->graph);
    sheaf_vec_zeroed(&proxies.is_wanted, sheaf_graph_node_limit(&stored->graph));
    for (size_t i = 0; i < stored->links.count; i++)
        proxies.is_wanted.at[stored->links.at[i].subject] |=
            stored->links.at[i].role == SHEAF_PROXY_FOR;
    sheaf_graph_merge(&joined->graph, &map->graph, NULL, NULL);
    sheaf_graph_merge(&joined->graph, &stored->graph, is_selected, &proxies);
    sheaf_vec_free(&proxies.is_wanted);
}

/* Fedora has a document for each proxy, and one for the aggregation that names only the ends. */
static void join_with_stored(sheaf_import *import, sheaf_ore_map *map)
{
    bool is_only_proxies = sheaf_ore_is_only_proxies(map);
    if (!is_only_proxies && (sheaf_links_find(&map->links, 0, SHEAF_PROXY_FOR, 0).role ||
                             !sheaf_links_find(&map->links, map->aggregation, SHEAF_FIRST, 0).role))
        return;
    sheaf_arena arena = {0};
    sheaf_item item;
    const char *aggregation = sheaf_arena_text(&arena, sheaf_ore_aggregation(map));
    if (sheaf_store_item_describing(import->store, aggregation, import->source->id, &arena,
                                    &item)) {
        sheaf_ore_map stored = {0};
        sheaf_ore_map joined = {0};
        for (int64_t part = SHEAF_PART_DESCRIPTION; sheaf_store_statements(
                 import->store, item.id, item.map_format, part, sheaf_graph_sink(&stored.graph));)
            part++;
        (is_only_proxies ? add_to_stored : keep_stored_proxies)(&joined, &stored, map);
        sheaf_ore_set_aggregation(&joined, aggregation);
        sheaf_ore_map_free(&stored);
        sheaf_ore_map_free(map);
        *map = joined;
    } else if (is_only_proxies) {
        sheaf_warn(import->reporter,
                   "%s: this holds only proxies in %s; give its other documents the same --source",
                   import->input.name, aggregation);
    }
    sheaf_arena_free(&arena);
}

/* A proxy goes where its aggregation went, unless the user says otherwise. */
static void follow_aggregation(sheaf_import *import, const sheaf_ore_map *map, sheaf_arena *arena)
{
    sheaf_item item;
    if (import->request.name || !sheaf_ore_is_only_proxies(map) ||
        !sheaf_store_item_describing(import->store, sheaf_ore_aggregation(map), 0, arena, &item))
        return;
    const sheaf_source *source = sheaf_store_source(import->store, item.source);
    if (source && sheaf_equal(source->kind, SHEAF_SOURCE_FILE))
        import->request.name = source->name;
}

static sheaf_status store_maps(sheaf_import *import, sheaf_ore_map *map, sheaf_error *error)
{
    sheaf_ingest ingest = {.store = import->store,
                           .source = import->source,
                           .name = import->input.name,
                           .reporter = import->reporter};
    sheaf_ore_maps others = {0};
    sheaf_ore_split(map, NULL, &others);
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i <= others.count && !status; i++) {
        sheaf_ore_map *each = i ? &others.at[i - 1] : map;
        join_with_stored(import, each);
        sheaf_ore_list_members(each, ingest.name, import->reporter);
        status = sheaf_ingest_map(&ingest, each, error);
    }
    if (status == SHEAF_CLASH)
        sheaf_error_prefix(error, "%s: ", ingest.name);
    sheaf_ingest_report_flaws(&ingest);
    import->tally = ingest.tally;
    sheaf_ore_maps_free(&others);
    sheaf_ingest_free(&ingest);
    return status;
}

sheaf_status sheaf_import_map(sheaf_import *import, sheaf_error *error)
{
    sheaf_arena arena = {0};
    sheaf_ore_map map = {0};
    const char *base =
        import->base ? import->base : sheaf_iri_of_path(&arena, import->request.location);
    sheaf_status status = read_document(import, base, &map, error);
    if (!status && !import->base && sheaf_after(sheaf_ore_aggregation(&map), "file:"))
        sheaf_warn(import->reporter,
                   "%s: its aggregation is taken to be %s; give the map's address with --base",
                   import->input.name, sheaf_ore_aggregation(&map));
    if (!status) {
        follow_aggregation(import, &map, &arena);
        status = sheaf_source_open(import->store, &import->request, &import->source, error);
    }
    if (!status)
        status = store_maps(import, &map, error);
    sheaf_ore_map_free(&map);
    sheaf_arena_free(&arena);
    return status;
}
