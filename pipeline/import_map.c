/* Resource Maps, in any syntax of RDF. */
#include "base/iri.h"
#include "ore/roster.h"
#include "pipeline/import.h"
#include "pipeline/ingest.h"
#include "pipeline/lone_proxies.h"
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

static void note_describes(void *has_map, const sheaf_statement *statement)
{
    *(bool *)has_map |= sheaf_role_of(statement->predicate.text.at) == SHEAF_DESCRIBES;
}

/* What another's document says in passing does not replace an item that came from its own map. */
static bool may_replace_stored(void *context, const sheaf_ore_entry *entry, const char *iri)
{
    const sheaf_import *import = context;
    sheaf_arena arena = {0};
    sheaf_item item;
    bool has_map = false;
    if (!entry->map &&
        sheaf_store_item_describing(import->store, iri, import->source->id, &arena, &item))
        sheaf_store_statements(import->store, item.id, item.map_format, SHEAF_PART_DESCRIPTION,
                               (sheaf_sink){note_describes, &has_map});
    sheaf_arena_free(&arena);
    return !has_map;
}

static sheaf_status store_maps(sheaf_import *import, sheaf_ore_map *map, sheaf_error *error)
{
    sheaf_ingest ingest = {.store = import->store,
                           .source = import->source,
                           .name = import->input.name,
                           .reporter = import->reporter};
    sheaf_ore_maps others = {0};
    sheaf_ore_split(map, may_replace_stored, import, &others);
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i <= others.count && !status; i++) {
        sheaf_ore_map *each = i ? &others.at[i - 1] : map;
        sheaf_join_lone_proxies(&ingest, each);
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
