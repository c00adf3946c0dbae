#include "crawler/crawl.h"
#include "cli/gather.h"
#include "cli/progress.h"
#include "oai/protocol.h"
#include "xml/parser.h"

#include <pthread.h>

typedef struct {
    sheaf_crawl crawl; /* first, so that its progress callback can find the rest */
    cli_fetching job;
    const sheaf_reporter *reporter;
    pthread_mutex_t lock; /* over the terminal */
    cli_progress progress;
} crawling;

static void warn(void *context, const char *message)
{
    crawling *s = context;
    pthread_mutex_lock(&s->lock);
    cli_progress_clear(&s->progress);
    sheaf_warn(s->reporter, "%s", message);
    pthread_mutex_unlock(&s->lock);
}

static void show_progress(sheaf_crawl *crawl, int64_t left)
{
    cli_progress_show(&((crawling *)crawl)->progress, crawl->pages, left);
}

static sheaf_status crawl_all(cli *c, cli_fetching *job)
{
    crawling *s = job->context;
    const sheaf_reporter reporter = {warn, s};
    sheaf_crawl model = s->crawl;
    model.retries = job->retries;
    model.contexts = job->contexts;
    model.reporter = job->http.reporter = &reporter;
    for (size_t i = 0; i < c->operands.count; i++)
        sheaf_hosts_allow_url(&job->hosts, c->operands.at[i]);
    sheaf_xml_init();
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < c->operands.count && !status; i++) {
        s->progress = cli_progress_begin("pages");
        s->crawl = model;
        s->crawl.url = c->operands.at[i];
        s->crawl.progress = s->progress.is_wanted ? show_progress : NULL;
        const char *failure =
            sheaf_crawl_run(&s->crawl, c->store, &c->error) ? c->error.message : NULL;
        cli_progress_clear(&s->progress);
        status =
            cli_fetching_note(c, job, s->crawl.url, &s->crawl.source, &s->crawl.tally, failure);
    }
    s->crawl.reporter = job->http.reporter = NULL;
    return status;
}

static sheaf_status run(cli *c)
{
    crawling s = {.reporter = &c->reporter, .lock = PTHREAD_MUTEX_INITIALIZER};
    s.job = (cli_fetching){.export.format = SHEAF_OAI_ORE, .context = &s};
    s.crawl = (sheaf_crawl){.source_name = cli_value(c, "source"),
                            .max_pages = INT64_MAX,
                            .force = cli_value(c, "force") != NULL,
                            .http = &s.job.http,
                            .hosts = &s.job.hosts};
    double delay = 0.5;
    int64_t jobs = 4;
    sheaf_status status = cli_seconds(c, "delay", &delay);
    if (!status)
        status = cli_number(c, "max-pages", 1, &s.crawl.max_pages);
    if (!status)
        status = cli_number(c, "jobs", 1, &jobs);
    if (!status && jobs > SHEAF_CRAWL_MOST_JOBS)
        status =
            sheaf_fail(&c->error, SHEAF_USAGE, "--jobs takes at most %d", SHEAF_CRAWL_MOST_JOBS);

    if (status)
        return status;
    s.crawl.jobs = (size_t)jobs;
    s.crawl.manners = sheaf_manners_new(delay);
    status = cli_fetching_run(c, &s.job, crawl_all);
    sheaf_manners_free(s.crawl.manners);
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
            CLI_OPTION_SOURCE,
            {"delay", "SECONDS", "wait this long between requests to a site (default: 0.5)", 0},
            {"jobs", "N", "requests at once (default: 4); with a delay, one to a site", 0},
            {"max-pages", "N", "stop after N pages for each URL", 0},
            {"force", NULL, "delete even if over half of the pages are gone", 0},
            CLI_OPTION_CONTEXT,
            CLI_OPTIONS_NETWORK,
            CLI_OPTIONS_EXPORT,
            CLI_OPTION_SUMMARY,
            {0},
        },
    .run = run,
};
