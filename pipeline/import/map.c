/* Resource Maps, in any syntax of RDF. */
#include "base/iri.h"
#include "oai/protocol.h"
#include "ore/roster.h"
#include "pipeline/import/readers.h"
#include "pipeline/lone_proxies.h"
#include "rdf/syntax.h"

static sheaf_status read_document(import_job *job, const char *base, sheaf_ore_map *map,
                                  sheaf_error *error)
{
    sheaf_input *input = &job->input;
    const sheaf_syntax *syntax;
    sheaf_status status = sheaf_syntax_detect(input, NULL, &syntax, error);
    if (!status)
        status = syntax->read(&(sheaf_reading){.input = input,
                                               .base = base,
                                               .sink = sheaf_graph_sink(&map->graph),
                                               .reporter = job->options.reporter,
                                               .contexts = job->options.contexts,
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
static void follow_aggregation(import_job *job, const sheaf_ore_map *map,
                               sheaf_source_request *request, sheaf_arena *arena)
{
    sheaf_item item;
    if (request->name || !sheaf_ore_is_only_proxies(map) ||
        !sheaf_store_item_describing(job->store, sheaf_ore_aggregation(map), 0, arena, &item))
        return;
    const sheaf_source *source = sheaf_store_source(job->store, item.source);
    if (source && sheaf_equal(source->kind, SHEAF_SOURCE_FILE))
        request->name = source->name;
}

static void note_describes(void *has_map, const sheaf_statement *statement)
{
    *(bool *)has_map |= sheaf_role_of(statement->predicate.text.at) == SHEAF_DESCRIBES;
}

/* What another's document says in passing does not replace an item that came from its own map. */
static bool may_replace_stored(void *context, const sheaf_ore_entry *entry, const char *iri)
{
    const import_job *job = context;
    sheaf_arena arena = {0};
    sheaf_item item;
    bool has_map = false;
    if (!entry->map &&
        sheaf_store_item_describing(job->store, iri, job->feed->source, &arena, &item))
        sheaf_store_statements(job->store, item.id, item.map_format, SHEAF_PART_DESCRIPTION,
                               (sheaf_sink){note_describes, &has_map});
    sheaf_arena_free(&arena);
    return !has_map;
}

static sheaf_status store_maps(import_job *job, sheaf_ore_map *map, sheaf_error *error)
{
    sheaf_ingest ingest = import_begin_ingest(job);
    sheaf_table_add(&job->feed->formats, sheaf_str_of(SHEAF_OAI_ORE), NULL);
    sheaf_ore_maps others = {0};
    sheaf_ore_split(map, may_replace_stored, job, &others);
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i <= others.count && !status; i++) {
        sheaf_ore_map *each = i ? &others.at[i - 1] : map;
        sheaf_join_lone_proxies(&ingest, each);
        sheaf_ore_list_members(each, ingest.name, job->options.reporter);
        status = sheaf_ingest_map(&ingest, each, error);
    }
    if (status == SHEAF_CLASH)
        sheaf_error_prefix(error, "%s: ", ingest.name);
    sheaf_ore_maps_free(&others);
    import_end_ingest(job, &ingest);
    return status;
}

sheaf_status import_read_map(import_job *job, sheaf_error *error)
{
    sheaf_arena arena = {0};
    sheaf_ore_map map = {0};
    const char *base = job->options.base ? job->options.base : sheaf_iri_of_path(&arena, job->path);
    sheaf_status status = read_document(job, base, &map, error);
    if (!status && !job->options.base && sheaf_after(sheaf_ore_aggregation(&map), "file:"))
        sheaf_warn(job->options.reporter,
                   "%s: its aggregation is taken to be %s; give the map's address with --base",
                   job->input.name, sheaf_ore_aggregation(&map));
    if (!status) {
        sheaf_source_request request = job->request;
        follow_aggregation(job, &map, &request, &arena);
        status = import_open_feed(job, &request, error);
    }
    if (!status)
        status = store_maps(job, &map, error);
    sheaf_ore_map_free(&map);
    sheaf_arena_free(&arena);
    return status;
}
