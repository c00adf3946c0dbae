/* Records as statements: Dublin Core about the identifier, or each item's map. */
#include "base/iri.h"
#include "hub/export.h"
#include "rdf/reader.h"
#include "rdf/vocab.h"
#include "store/items/graphs.h"

/* Name the graph that the next statements belong to. `name` must outlive them. */
static void name_graph(sheaf_rdf_writer *writer, const char *name)
{
    sheaf_arena_clear(&writer->mender.arena);
    writer->mender.document = name;
    writer->graph = sheaf_iri(name);
    if (writer->form == &sheaf_nquads)
        writer->graph = sheaf_mend_term(&writer->mender, writer->graph);
}

static void state_dc(sheaf_export *export, const sheaf_item *item, sheaf_rdf_writer *writer)
{
    bool has_own_iri = item->space != SHEAF_SPACE_OWN && sheaf_iri_is_valid(item->key);
    sheaf_hub_dc(&export->hub, &(sheaf_place){.item = *item}, &export->dc);
    sheaf_dc_state(&export->dc, has_own_iri ? sheaf_iri(item->key) : writer->graph, false,
                   sheaf_rdf_sink(writer));
}

static sheaf_status state_own_map(sheaf_export *export, const sheaf_place *place,
                                  sheaf_rdf_writer *writer, sheaf_error *error)
{
    sheaf_map map = {&export->hub, place, writer->graph.text.at, sheaf_rdf_sink(writer)};
    sheaf_map_progress progress = {0};
    sheaf_status status = SHEAF_OK;
    sheaf_map_describe(&map, true);
    while (!status && sheaf_map_add_some(&map, &progress))
        status = sheaf_output_drain(export->output, error);
    sheaf_map_progress_free(&progress);
    return status;
}

/* State a record that is not a map, if it is RDF/XML. */
static sheaf_status state_record(sheaf_export *export, const sheaf_item *item,
                                 sheaf_rdf_writer *writer, sheaf_error *error)
{
    const sheaf_format *format = export->chosen;
    if (sheaf_equal(format->ns, SHEAF_NS_ATOM)) {
        sheaf_warn(export->reporter, "%s is left out: its record in %s is no Resource Map",
                   sheaf_store_identifier(export->hub.store, item, &export->arena), format->prefix);
        return SHEAF_OK;
    }
    if (!sheaf_equal(format->ns, RDF))
        return sheaf_fail_with_hint(error, SHEAF_BAD_INPUT, SHEAF_HINT_EXPORT_AS_XML,
                                    "records in %s are not RDF", format->prefix);
    if (!sheaf_store_record(export->hub.store, item->id, format->id, &export->record))
        return SHEAF_OK;
    sheaf_input input = {.name = sheaf_store_identifier(export->hub.store, item, &export->arena),
                         .bytes = sheaf_buf_str(&export->record.body)};
    return sheaf_read_rdfxml(&(sheaf_reading){.input = &input,
                                              .base = writer->graph.text.at,
                                              .sink = sheaf_rdf_sink(writer),
                                              .mends_faults = true,
                                              .blank_prefix = sheaf_arena_format(
                                                  &export->arena, "i%lld", (long long)item->id)},
                             error);
}

static sheaf_status state_item(sheaf_export *export, const sheaf_item *item,
                               sheaf_rdf_writer *writer, sheaf_error *error)
{
    sheaf_store *store = export->hub.store;
    sheaf_place place = sheaf_hub_item_place(&export->hub, item, &export->arena);
    int64_t format = export->chosen->id;
    if (sheaf_format_is_dublin_core(format)) {
        const char *identifier = sheaf_store_identifier(store, item, &export->arena);
        name_graph(writer, sheaf_iri_is_valid(identifier) ? identifier : place.aggregation);
        state_dc(export, item, writer);
        return SHEAF_OK;
    }
    name_graph(writer, sheaf_place_map(&place, "rdf", &export->arena));
    if (sheaf_format_is_map(format) && !item->aggregation)
        return state_own_map(export, &place, writer, error);
    if (sheaf_format_is_map(format))
        format = item->map_format;

    sheaf_status status = SHEAF_OK;
    int64_t part = SHEAF_PART_DESCRIPTION;
    for (; !status && sheaf_store_statements(store, item->id, format, part, sheaf_rdf_sink(writer));
         part++)
        status = sheaf_output_drain(export->output, error);
    return part == SHEAF_PART_DESCRIPTION ? state_record(export, item, writer, error) : status;
}

static bool is_selected(const sheaf_export *export, const sheaf_named_graph *graph)
{
    const sheaf_source *source = sheaf_store_source(export->hub.store, graph->source);
    for (size_t i = 0; source && i < export->source_count; i++)
        if (sheaf_equal(export->sources[i], source->name))
            return true;
    return !export->source_count;
}

static sheaf_status state_graphs(sheaf_export *export, sheaf_rdf_writer *writer, sheaf_error *error)
{
    sheaf_store *store = export->hub.store;
    sheaf_status status = SHEAF_OK;
    for (sheaf_named_graph graph = {0};
         !status && sheaf_store_next_graph(store, graph.seq, &export->arena, &graph);
         sheaf_arena_clear(&export->arena)) {
        name_graph(writer, graph.iri);
        for (int64_t part = 1;
             !status && is_selected(export, &graph) &&
             sheaf_store_graph_part(store, graph.id, part, sheaf_rdf_sink(writer));
             part++)
            status = sheaf_output_drain(export->output, error);
    }
    return status;
}

sheaf_status sheaf_export_rdf(sheaf_export *export, sheaf_error *error)
{
    sheaf_rdf_writer writer;
    sheaf_rdf_begin(&writer, export->syntax->rdf, &export->output->pending);
    writer.mender.reporter = export->reporter;
    sheaf_status status = SHEAF_OK;
    for (sheaf_item item; sheaf_export_next(export, &item, &status, error);)
        if (sheaf_hub_shows(&export->hub, &item))
            status = state_item(export, &item, &writer, error);
    if (!status && !export->format && !export->set)
        status = state_graphs(export, &writer, error);
    sheaf_rdf_end(&writer);
    return status;
}
