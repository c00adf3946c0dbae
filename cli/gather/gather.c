#include "cli/gather/gather.h"

#include "cli/read/export.h"
#include "oai/protocol.h"

sheaf_status cli_check_format(cli *c)
{
    const char *format = cli_value(c, "format");
    if (!format || sheaf_oai_is_prefix(format))
        return SHEAF_OK;
    return sheaf_fail(&c->op.error, SHEAF_USAGE,
                      "--format takes a metadataPrefix, such as oai_dc, not \"%s\"", format);
}

sheaf_status cli_check_summary_stands_alone(cli *c)
{
    if (!cli_has(c, "as") || !cli_has(c, "json") || cli_output_path(c))
        return SHEAF_OK;
    return sheaf_fail(&c->op.error, SHEAF_USAGE,
                      "the summary of --json would be mixed with the records; give -o FILE");
}

sheaf_target cli_target_at(const cli *c, const char *url)
{
    return (sheaf_target){.url = url,
                          .source = cli_value(c, "source"),
                          .format = cli_value(c, "format"),
                          .set = cli_value(c, "set"),
                          .from = cli_value(c, "from"),
                          .until = cli_value(c, "until")};
}

sheaf_status cli_targets_of_operands(cli *c, sheaf_targets *targets)
{
    for (size_t i = 0; i < c->operands.count; i++)
        sheaf_vec_push(targets, cli_target_at(c, c->operands.at[i]));
    return SHEAF_OK;
}

sheaf_status cli_targets_of_harvest(cli *c, sheaf_targets *targets)
{
    sheaf_harvest_targets_request request = {.urls = c->operands.at,
                                             .url_count = c->operands.count,
                                             .given = cli_target_at(c, NULL),
                                             .field_prefix = "--"};
    return sheaf_op_find_harvest_targets(&c->op, &request, targets);
}

sheaf_status cli_read_gathering(cli *c, cli_target_reader *read_targets, cli_gathering *gathering)
{
    sheaf_gather_request *request = &gathering->request;
    *request = (sheaf_gather_request){.mirror = cli_has(c, "mirror"),
                                      .full = cli_has(c, "full"),
                                      .force = cli_has(c, "force"),
                                      .max_pages = INT64_MAX};
    sheaf_status status = cli_check_format(c);
    if (!status)
        status = cli_number(c, "max-pages", 1, &request->max_pages);
    if (!status)
        status = cli_network(c, &request->network);
    if (!status)
        status = read_targets(c, &gathering->targets);
    request->targets = gathering->targets.at;
    request->count = gathering->targets.count;
    return status;
}

void cli_gathering_free(cli_gathering *gathering)
{
    sheaf_hosts_free(&gathering->request.network.hosts);
    sheaf_vec_free(&gathering->targets);
}

static sheaf_status export_sources(cli *c, sheaf_export_request *export)
{
    const json_t *sources = json_object_get(c->result.json, "sources");
    export->source_count = json_array_size(sources);
    /* A file that looks whole must be whole. */
    if (c->result.has_failures || !export->source_count)
        return sheaf_fail(
            &c->op.error, SHEAF_NETWORK,
            "nothing is exported, since the %s did not finish; `sheaf export` writes what the store has",
            c->command->name);
    export->sources =
        sheaf_arena_alloc(&c->op.arena, export->source_count * sizeof *export->sources);
    for (size_t i = 0; i < export->source_count; i++)
        export->sources[i] = json_string_value(json_array_get(sources, i));
    return cli_run_export(c, export);
}

sheaf_status cli_gather(cli *c, const char *kind, cli_target_reader *read_targets,
                        const char *format)
{
    cli_gathering gathering = {0};
    sheaf_export_request export = {.format = format};
    sheaf_status status = cli_export_syntax(c, &export.syntax);
    if (!status)
        status = cli_check_summary_stands_alone(c);
    if (!status)
        status = cli_read_gathering(c, read_targets, &gathering);
    if (!status)
        status =
            sheaf_op_gather(&c->op, sheaf_source_kind_named(kind), &gathering.request, &c->result);
    if (!status && c->operands.count && gathering.targets.at->format)
        export.format = gathering.targets.at->format;
    if (!status && (cli_has(c, "output") || cli_has(c, "as")))
        status = export_sources(c, &export);
    cli_gathering_free(&gathering);
    return status;
}
