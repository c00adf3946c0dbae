#include "pipeline/ingest/payload.h"

#include "oai/formats.h"

bool sheaf_payload_may_be_map(const char *ns)
{
    const sheaf_oai_format *format = sheaf_oai_format_of(ns);
    return format && format->read_statements;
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
    sheaf_status status = sheaf_oai_format_of(record->ns)->read_statements(&reading, error);
    if (!status)
        sheaf_ore_find_aggregation(map, NULL);
    return status;
}
