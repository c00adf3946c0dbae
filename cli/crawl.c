#include "crawler/crawl.h"
#include "cli/gather.h"
#include "oai/protocol.h"

static sheaf_status crawl_one(cli *c, cli_fetching *job, const char *url, sheaf_tally *tally,
                              sheaf_buf *source)
{
    sheaf_crawl crawl = {
        .url = url,
        .source_name = cli_value(c, "source"),
        .max_pages = INT64_MAX,
        .retries = job->retries,
        .http = job->http,
        .hosts = &job->hosts,
        .reporter = &c->reporter,
    };
    sheaf_status status = cli_number(c, "max-pages", 1, &crawl.max_pages);
    if (!status)
        status = sheaf_crawl_run(&crawl, c->store, &c->error);
    *tally = crawl.tally;
    *source = crawl.source;
    return status;
}

static sheaf_status run(cli *c)
{
    cli_fetching job = {.format = SHEAF_OAI_ORE, .delay = 0.25};
    sheaf_status status = cli_seconds(c, "delay", &job.delay);
    if (!status)
        status = cli_number(c, "max-pages", 1, &(int64_t){0});
    return status ? status : cli_gather(c, &job, crawl_one);
}

const cli_command cli_crawl = {
    .name = "crawl",
    .operands = "URL...",
    .fewest = 1,
    .most = CLI_ANY,
    .summary = "gather Resource Maps from a hub's RDFa pages",
    .description =
        "Starts at each URL and follows ore:aggregates, ore:isDescribedBy and next pages\n"
        "down through nested aggregations. Each aggregation becomes an item, with its\n"
        "statements and its members in order. The crawl stays on the starting hosts.",
    .examples = "sheaf crawl https://hub.example.org/ -o hub.nt\n"
                "sheaf crawl http://127.0.0.1:8080/ --delay 0 --db copy.db",
    .options =
        (const cli_option[]){
            CLI_OPTION_SOURCE,
            {"delay", "SECONDS", "wait this long between requests (default: 0.25)", 0},
            {"max-pages", "N", "stop after N requests for each URL", 0},
            CLI_OPTIONS_NETWORK,
            CLI_OPTIONS_EXPORT,
            CLI_OPTION_SUMMARY,
            {0},
        },
    .run = run,
};
