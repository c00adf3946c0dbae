#include "crawler/crawl.h"
#include "cli/crawling.h"
#include "oai/protocol.h"

typedef struct {
    sheaf_crawl crawl; /* first, so that its progress callback can find the rest */
    cli_crawling shared;
} crawling;

static void show_progress(sheaf_crawl *crawl, int64_t left)
{
    cli_progress_show(&((crawling *)crawl)->shared.progress, crawl->pages, left);
}

static sheaf_status crawl_all(cli *c, cli_fetching *job)
{
    crawling *s = job->context;
    cli_progress *progress = &s->shared.progress;
    sheaf_crawl model = s->crawl;
    model.retries = job->retries;
    model.contexts = job->contexts;
    model.jobs = s->shared.jobs;
    model.politeness = s->shared.politeness;
    model.http = &job->http;
    model.hosts = &job->hosts;
    model.reporter = &c->reporter;
    for (size_t i = 0; i < c->operands.count; i++)
        sheaf_hosts_allow_url(&job->hosts, c->operands.at[i]);
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < c->operands.count && !status; i++) {
        *progress = cli_progress_begin("pages");
        s->crawl = model;
        s->crawl.url = c->operands.at[i];
        s->crawl.progress = progress->is_wanted ? show_progress : NULL;
        const char *failure =
            sheaf_crawl_run(&s->crawl, c->store, &c->error) ? c->error.message : NULL;
        status =
            cli_fetching_note(c, job, s->crawl.url, &s->crawl.source, &s->crawl.tally, failure);
    }
    return status;
}

static sheaf_status run(cli *c)
{
    crawling s = {.crawl = {.source_name = cli_value(c, "source"),
                            .max_pages = INT64_MAX,
                            .force = cli_value(c, "force") != NULL}};
    sheaf_status status = cli_number(c, "max-pages", 1, &s.crawl.max_pages);
    if (!status)
        status = cli_crawling_begin(c, &s.shared);
    if (!status)
        status = cli_fetching_run(c, &(cli_fetching){.export.format = SHEAF_OAI_ORE, .context = &s},
                                  crawl_all);
    cli_crawling_end(&s.shared);
    return status;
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
