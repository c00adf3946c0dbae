/* `list fetch` */
#include "cli/gather/network.h"
#include "ops/lists/lists.h"

static sheaf_status run(cli *c)
{
    sheaf_fetch_members_request request = {.list = cli_item(c, c->operands.at[0]),
                                           .refreshes = cli_has(c, "refresh"),
                                           .any_host = cli_has(c, "any-host"),
                                           .limit = INT64_MAX};
    sheaf_status status = cli_number(c, "limit", 1, &request.limit);
    if (!status)
        status = cli_network(c, &request.network);
    if (!status)
        status = sheaf_op_fetch_members(&c->op, &request, &c->result);
    sheaf_hosts_free(&request.network.hosts);
    return status;
}

const cli_command cli_list_fetch = {
    .name = "list fetch",
    .operands = "LIST",
    .fewest = 1,
    .most = 1,
    .prints_result_json = true,
    .summary = "fetch titles and more for members that live elsewhere",
    .description =
        "Asks each member's address for RDF, or else reads its page, and keeps its title,\n"
        "creators, subjects, publisher, year and call number for showing, sorting and\n"
        "searching. It obeys robots.txt. Run again, it asks only for what is missing.",
    .examples = "sheaf list fetch reading\n"
                "sheaf list fetch articles --any-host --refresh",
    .options =
        (const cli_option[]){
            {"refresh", NULL, "ask again for what is cached", 0},
            {"limit", "N", "stop after N answers", 0},
            {"any-host", NULL, "follow redirects to any public host, as DOIs need", 0},
            CLI_OPTIONS_POLITENESS,
            CLI_OPTION_CONTEXT,
            CLI_OPTIONS_NETWORK,
            CLI_OPTION_AMONG,
            {"json", NULL, "also print the summary as JSON", 0},
            CLI_OPTION_MESSAGE,
            {0},
        },
    .run = run,
};
