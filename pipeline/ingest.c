#include "pipeline/ingest.h"

#include "oai/protocol.h"
#include "ore/dc.h"
#include "rdf/reader.h"
#include "rdf/vocab.h"

static int64_t set_for(sheaf_ingest *ingest, const char *remote_spec, const char *name)
{
    const char *spec = sheaf_oai_set_spec(&ingest->arena, sheaf_str_of(remote_spec));
    if (!ingest->source->mirror)
        spec = sheaf_arena_join(&ingest->arena, ingest->source->name,
                                sheaf_arena_join(&ingest->arena, ":", spec));
    /* A spec that had to be escaped still reads well as a name. */
    if (!name && !sheaf_oai_is_set_spec(remote_spec) &&
        !sheaf_store_set_with_spec(ingest->store, spec))
        name = remote_spec;
    return sheaf_store_ensure_set(ingest->store, spec, name);
}

static sheaf_ids sets_for(sheaf_ingest *ingest, const char *const *specs, size_t count)
{
    int64_t *ids = sheaf_arena_alloc(&ingest->arena, (count + 1) * sizeof *ids);
    for (size_t i = 0; i < count; i++)
        ids[i] = set_for(ingest, specs[i], NULL);
    if (!count && !ingest->source->mirror)
        ids[count++] = sheaf_store_ensure_set(ingest->store, ingest->source->name, NULL);
    return (sheaf_ids){ids, count};
}

static sheaf_update update_for(const sheaf_ingest *ingest, const char *key)
{
    const sheaf_source *source = ingest->source;
    return (sheaf_update){.space = source->mirror ? SHEAF_SPACE_MIRROR : source->id,
                          .key = key,
                          .source = source->id};
}

/* Stores a record, and with a map the Dublin Core in it, to stand in for an oai_dc record. */
static sheaf_status put(sheaf_ingest *ingest, sheaf_update *update, const sheaf_record *record,
                        sheaf_ore_map *map, sheaf_error *error)
{
    sheaf_record records[2] = {*record};
    sheaf_buf derived = {0};
    update->records = records;
    update->record_count = record->format != 0;
    if (map) {
        sheaf_dc dc = {0};
        sheaf_dc_from_graph(&dc, &map->graph, map->aggregation);
        if (!dc.fields.count)
            sheaf_dc_add(&dc, "identifier", sheaf_graph_term(&map->graph, map->aggregation).text,
                         NULL);
        sheaf_dc_write(&dc, &derived);
        sheaf_dc_free(&dc);
        records[0].map = map;
        records[update->record_count++] = (sheaf_record){.format = SHEAF_FORMAT_DC,
                                                         .stage = SHEAF_STAGE_DERIVED,
                                                         .body = sheaf_buf_str(&derived)};
    }
    sheaf_put_result result;
    sheaf_status status = sheaf_store_put(ingest->store, update, &result, error);
    if (!status)
        ingest->tally.of[result.outcome]++;
    update->records = NULL;
    sheaf_buf_free(&derived);
    return status;
}

sheaf_status sheaf_ingest_map(sheaf_ingest *ingest, sheaf_ore_map *map, const char *media_type,
                              sheaf_error *error)
{
    sheaf_arena_clear(&ingest->arena);
    sheaf_update update =
        update_for(ingest, sheaf_graph_term(&map->graph, map->aggregation).text.at);
    update.has_sets = true;
    update.sets = sets_for(ingest, NULL, 0);
    return put(ingest, &update,
               &(sheaf_record){.format = SHEAF_FORMAT_ORE, .media_type = media_type}, map, error);
}

/* Sets `*format`; to 0 for a tombstone in a response that names none. */
static sheaf_status format_for(sheaf_ingest *ingest, const sheaf_oai_record *record,
                               int64_t *format, sheaf_error *error)
{
    const char *prefix =
        record->prefix && !ingest->prefix_overrides ? record->prefix : ingest->prefix;
    const sheaf_oai_format *by_payload = record->deleted ? NULL : sheaf_oai_format_of(record->ns);
    if (!prefix)
        return record->deleted ? SHEAF_OK
                               : sheaf_fail(error, SHEAF_BAD_INPUT,
                                            "its format is unknown; give it with --format");
    if (!sheaf_oai_is_prefix(prefix))
        return sheaf_fail(error, SHEAF_BAD_INPUT, "\"%s\" is no valid metadataPrefix", prefix);
    if (by_payload && sheaf_among(prefix, SHEAF_OAI_DC " " SHEAF_OAI_ORE) &&
        !sheaf_equal(prefix, by_payload->prefix))
        return sheaf_fail(error, SHEAF_BAD_INPUT,
                          "it is said to be %s, but its namespace is that of %s", prefix,
                          by_payload->prefix);

    const sheaf_oai_format *known = record->deleted ? sheaf_oai_format_named(prefix) : by_payload;
    sheaf_format wanted = {.prefix = prefix,
                           .ns = known ? known->ns : record->ns,
                           .schema = *record->schema || !known ? record->schema : known->schema};
    *format = sheaf_store_ensure_format(ingest->store, &wanted);
    return SHEAF_OK;
}

/* Replaces an abridged map with the complete one that it links to. */
static sheaf_status complete_map(sheaf_ingest *ingest, sheaf_ore_map *map, sheaf_error *error)
{
    const char *url = sheaf_arena_text(&ingest->arena, sheaf_ore_complete_map(map));
    if (!url)
        return SHEAF_OK;
    if (!ingest->fetch_map)
        return sheaf_fail(error, SHEAF_BAD_INPUT,
                          "its members are only in %s, which `sheaf harvest` would fetch", url);
    sheaf_ore_map_free(map);
    sheaf_status status = ingest->fetch_map(ingest->context, url, map, error);
    if (!status && !sheaf_ore_find_aggregation(map, url))
        status = sheaf_fail(error, SHEAF_BAD_INPUT, "%s: there is no aggregation in it", url);
    if (status)
        sheaf_error_prefix(error, "its complete map cannot be read: ");
    return status && status != SHEAF_IO ? SHEAF_BAD_INPUT : status;
}

/* Leaves `map` without an aggregation when the record holds none. */
static sheaf_status read_map(sheaf_ingest *ingest, const sheaf_oai_record *record, int64_t format,
                             sheaf_ore_map *map, sheaf_error *error)
{
    bool must_be_map = format == SHEAF_FORMAT_ORE;
    sheaf_input input = {.name = "its payload", .bytes = record->metadata};
    sheaf_reading reading = {.input = &input,
                             .base = ingest->base,
                             .sink = sheaf_graph_sink(&map->graph),
                             .reporter = ingest->reporter};
    bool is_rdf = sheaf_equal(record->ns, RDF);
    sheaf_status status = is_rdf ? sheaf_read_rdfxml(&reading, error) : SHEAF_OK;
    if (status && must_be_map)
        return status;
    /* Other formats, such as EDM, borrow ORE's classes without being maps. */
    if (status || !is_rdf || !sheaf_ore_find_aggregation(map, NULL) || !(map->map || must_be_map)) {
        if (must_be_map)
            sheaf_warn(
                ingest->reporter,
                "%s: the record %s holds no aggregation in RDF/XML; it is kept, without members",
                ingest->name, record->identifier);
        map->aggregation = 0;
        return SHEAF_OK;
    }
    status = complete_map(ingest, map, error);
    if (!status)
        sheaf_ore_list_members(map, ingest->name, ingest->reporter);
    return status;
}

static sheaf_status store_record(sheaf_ingest *ingest, const sheaf_oai_record *record,
                                 sheaf_error *error)
{
    if (record->fault)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "%s", record->fault);
    sheaf_record stored = {
        .source_datestamp = record->datestamp, .body = record->metadata, .about = record->about};
    sheaf_ore_map map = {0};
    sheaf_status status = format_for(ingest, record, &stored.format, error);
    if (!status && !record->deleted &&
        (stored.format == SHEAF_FORMAT_ORE || sheaf_equal(record->ns, RDF)))
        status = read_map(ingest, record, stored.format, &map, error);
    if (!status) {
        sheaf_update update = update_for(ingest, record->identifier);
        sheaf_item known;
        update.deleted = record->deleted;
        /* Many tombstones come without their sets. */
        update.has_sets = !record->deleted || record->set_count ||
                          !sheaf_store_item_keyed(ingest->store, update.space, update.key,
                                                  &ingest->arena, &known);
        if (update.has_sets)
            update.sets = sets_for(ingest, record->sets, record->set_count);
        status = put(ingest, &update, &stored, map.aggregation ? &map : NULL, error);
    }
    sheaf_ore_map_free(&map);
    return status;
}

static sheaf_status on_record(void *context, const sheaf_oai_record *record, sheaf_error *error)
{
    sheaf_ingest *ingest = context;
    sheaf_arena_clear(&ingest->arena);
    ingest->digest = sheaf_hash(ingest->digest, sheaf_str_of(record->identifier));
    ingest->saw_sets |= record->set_count > 0;
    sheaf_status status = store_record(ingest, record, error);
    if (status != SHEAF_BAD_INPUT && status != SHEAF_CLASH && status != SHEAF_LIMIT)
        return status;

    const char *place = sheaf_arena_format(&ingest->arena, "%s:%ld", ingest->name, record->line);
    sheaf_store_set_aside(ingest->store, &(sheaf_reject){ingest->source->id, record->identifier,
                                                         place, error->message, record->metadata});
    sheaf_warn(ingest->reporter, "%s: the record %s%sis set aside: %s", place, record->identifier,
               *record->identifier ? " " : "", error->message);
    ingest->tally.set_aside++;
    return SHEAF_OK;
}

static sheaf_status on_set(void *context, const char *spec, const char *name, sheaf_error *error)
{
    sheaf_ingest *ingest = context;
    sheaf_arena_clear(&ingest->arena);
    ingest->digest = sheaf_hash(ingest->digest, sheaf_str_of(spec));
    set_for(ingest, spec, name);
    return sheaf_store_check(ingest->store, error);
}

sheaf_status sheaf_ingest_response(sheaf_ingest *ingest, sheaf_input *input, sheaf_oai_page *page,
                                   sheaf_error *error)
{
    ingest->name = input->name;
    sheaf_status status = sheaf_oai_read(
        input, &(sheaf_oai_handler){ingest->skips_records ? NULL : on_record, on_set, ingest}, page,
        error);
    return status ? status : sheaf_oai_page_check(page, input->name, error);
}

void sheaf_ingest_name_source(sheaf_ingest *ingest, const char *name)
{
    if (!ingest->source->mirror && sheaf_store_set_with_spec(ingest->store, ingest->source->name))
        sheaf_store_ensure_set(ingest->store, ingest->source->name, name);
}

void sheaf_ingest_free(sheaf_ingest *ingest)
{
    sheaf_arena_free(&ingest->arena);
}
