/* `crawl` */
#include "cli/gather/gather.h"
#include "oai/protocol.h"

static sheaf_status run(cli *c)
{
    return cli_gather(c, SHEAF_SOURCE_CRAWL, cli_targets_of_operands, SHEAF_OAI_ORE);
}

const cli_command cli_crawl = {
    .name = "crawl",
    .operands = "URL...",
    .fewest = 1,
    .most = CLI_ANY,
    .summary = "gather Resource Maps from a hub's pages",
    .description =
        "Starts at each URL and finds Resource Maps through RDFa, links, redirects, content\n"
        "negotiation and sitemaps, down through nested aggregations. Each map becomes an\n"
        "item, with its statements and its members in order. The crawl obeys robots.txt\n"
        "and stays on the starting hosts. Run again, it resumes if it was interrupted, or\n"
        "else fetches what has changed and deletes what is gone.",
    .examples = "sheaf crawl https://hub.example.org/ -o hub.nt\n"
                "sheaf crawl http://127.0.0.1:8080/ --delay 0 --db copy.db",
    .options =
        (const cli_option[]){
            CLI_OPTIONS_CRAWL,
            CLI_OPTION_CONTEXT,
            CLI_OPTIONS_NETWORK,
            CLI_OPTIONS_EXPORT,
            CLI_OPTION_SUMMARY,
            CLI_OPTION_MESSAGE,
            {0},
        },
    .run = run,
};
