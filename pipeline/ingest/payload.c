#include "pipeline/ingest/payload.h"

#include "rdf/reader.h"
#include "rdf/vocab.h"

bool sheaf_payload_may_be_map(const char *ns)
{
    return sheaf_equal(ns, RDF) || sheaf_equal(ns, SHEAF_NS_ATOM);
}

sheaf_status sheaf_payload_read(const sheaf_oai_record *record, const char *base,
                                const sheaf_reporter *reporter, sheaf_ore_map *map,
                                sheaf_error *error)
{
    if (!sheaf_payload_may_be_map(record->ns))
        return SHEAF_OK;
    sheaf_input input = {.name = "its payload", .bytes = record->metadata};
    sheaf_reading reading = {.input = &input,
                             .base = base,
                             .sink = sheaf_graph_sink(&map->graph),
                             .reporter = reporter,
                             .mends_faults = true};
    sheaf_status status = sheaf_equal(record->ns, RDF) ? sheaf_read_rdfxml(&reading, error)
                                                       : sheaf_read_atom(&reading, error);
    if (!status)
        sheaf_ore_find_aggregation(map, NULL);
    return status;
}
