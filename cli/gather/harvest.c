/* `harvest` */
#include "cli/gather/gather.h"
#include "oai/protocol.h"

/* Print what a repository says about itself, as a row for each fact. */
static sheaf_status print_facts(cli *c, const json_t *facts)
{
    static const char *const columns[] = {"what", "value", "name", NULL};
    static const char *const singles[] = {"url", "name", "granularity"};
    json_t *all = json_array();
    for (size_t i = 0; i < SHEAF_COUNT(singles); i++)
        json_array_append_new(all, json_pack("{ss sO}", "what", singles[i], "value",
                                             json_object_get(facts, singles[i])));
    const json_t *formats = json_object_get(facts, "formats");
    for (size_t i = 0; i < json_array_size(formats); i++)
        json_array_append_new(
            all, json_pack("{ss sO}", "what", "format", "value", json_array_get(formats, i)));
    const json_t *sets = json_object_get(facts, "sets");
    for (size_t i = 0; i < json_array_size(sets); i++) {
        const json_t *set = json_array_get(sets, i);
        json_array_append_new(all, json_pack("{ss sO sO}", "what", "set", "value",
                                             json_object_get(set, "spec"), "name",
                                             json_object_get(set, "name")));
    }
    return cli_print_table(c, columns, all);
}

static sheaf_status show_info(cli *c)
{
    if (!c->operands.count)
        return sheaf_fail(&c->op.error, SHEAF_USAGE, "--info needs a URL");
    sheaf_target given = cli_target_at(c, NULL);
    if (cli_check_format(c) || sheaf_check_harvest_target(&given, "--", &c->op.error) ||
        cli_check_summary_stands_alone(c))
        return SHEAF_USAGE;
    sheaf_describe_repository_request request;
    sheaf_status status = cli_network(c, &request.network);
    if (!status && !(status = cli_open_output(c))) {
        for (size_t i = 0; i < c->operands.count && !status; i++) {
            request.url = c->operands.at[i];
            status = sheaf_op_describe_repository(&c->op, &request, &c->result);
            if (!status && cli_has(c, "json"))
                cli_put_json(c, c->result.json);
            else if (!status)
                status = print_facts(c, c->result.json);
        }
        status = cli_close_output(c, status);
    }
    sheaf_hosts_free(&request.network.hosts);
    return status;
}

static sheaf_status run(cli *c)
{
    const char *format = cli_value(c, "format");
    return cli_has(c, "info") ? show_info(c)
                              : cli_gather(c, SHEAF_SOURCE_OAI, cli_targets_of_harvest,
                                           format ? format : SHEAF_OAI_DC);
}

const cli_command cli_harvest = {
    .name = "harvest",
    .operands = "[URL...]",
    .most = CLI_ANY,
    .summary = "gather records from OAI-PMH repositories",
    .description =
        "Gathers the records of each OAI-PMH repository into the store, and applies its\n"
        "deletions. Run again, it fetches only changes, or resumes if it was interrupted.\n"
        "With no URL, it updates all that has been harvested before. Resource Maps become\n"
        "statements and ordered members.",
    .examples = "sheaf harvest https://repository.example.org/oai --info\n"
                "sheaf harvest https://repository.example.org/oai\n"
                "sheaf harvest https://hub.example.org/oai --format oai_ore -o maps.nt\n"
                "sheaf harvest",
    .options =
        (const cli_option[]){
            {"info", NULL, "only show the repository's name, formats and sets", 0},
            CLI_OPTIONS_HARVEST,
            CLI_OPTION_CONTEXT,
            CLI_OPTIONS_NETWORK,
            CLI_OPTIONS_EXPORT,
            CLI_OPTION_SUMMARY,
            CLI_OPTION_MESSAGE,
            {0},
        },
    .run = run,
};
