#include "crawler/crawl.h"
#include "cli/gather.h"
#include "oai/protocol.h"

static sheaf_status crawl_all(cli *c, cli_fetching *job)
{
    int64_t max_pages = INT64_MAX;
    sheaf_status status = cli_number(c, "max-pages", 1, &max_pages);
    for (size_t i = 0; i < c->operands.count; i++)
        sheaf_hosts_allow_url(&job->hosts, c->operands.at[i]);
    sheaf_http *http = sheaf_http_new(&job->http);
    for (size_t i = 0; i < c->operands.count && !status; i++) {
        sheaf_crawl crawl = {.url = c->operands.at[i],
                             .source_name = cli_value(c, "source"),
                             .max_pages = max_pages,
                             .retries = job->retries,
                             .http = http,
                             .hosts = &job->hosts,
                             .reporter = &c->reporter};
        const char *failure =
            sheaf_crawl_run(&crawl, c->store, &c->error) ? c->error.message : NULL;
        status = cli_fetching_note(c, job, crawl.url, &crawl.source, &crawl.tally, failure);
    }
    sheaf_http_free(http);
    return status;
}

static sheaf_status run(cli *c)
{
    cli_fetching job = {.export.format = SHEAF_OAI_ORE, .http.delay = 0.25};
    sheaf_status status = cli_seconds(c, "delay", &job.http.delay);
    if (!status)
        status = cli_number(c, "max-pages", 1, &(int64_t){0});
    return status ? status : cli_fetching_run(c, &job, crawl_all);
}

const cli_command cli_crawl = {
    .name = "crawl",
    .operands = "URL...",
    .fewest = 1,
    .most = CLI_ANY,
    .summary = "gather Resource Maps from a hub's RDFa pages",
    .description =
        "Starts at each URL and follows ore:aggregates, ore:isDescribedBy and next pages\n"
        "down through nested aggregations. Each map becomes an item, with its\n"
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
