#include "cli/crawling.h"
#include "cli/list.h"
#include "crawler/lookup.h"

typedef struct {
    sheaf_lookup lookup; /* first, so that its progress callback can find the rest */
    cli_crawling crawling;
} fetching;

static void show_progress(sheaf_lookup *lookup, int64_t done, int64_t left)
{
    cli_progress_show(&((fetching *)lookup)->crawling.progress, done, left);
}

static sheaf_status summarise(cli *c, const sheaf_lookup *lookup)
{
    static const char *const names[] = {"fetched", "cached", "local",
                                        "skipped", "failed", "undescribed"};
    const int64_t *of = lookup->counts;
    cli_say(
        "%s: %lld fetched, %lld cached, %lld in the store, %lld with no web address, %lld failed",
        c->operands.at[0], (long long)of[SHEAF_LOOKUP_FETCHED], (long long)of[SHEAF_LOOKUP_CACHED],
        (long long)of[SHEAF_LOOKUP_LOCAL], (long long)of[SHEAF_LOOKUP_SKIPPED],
        (long long)of[SHEAF_LOOKUP_FAILED]);
    if (of[SHEAF_LOOKUP_UNDESCRIBED])
        cli_say(
            "%lld more were gone or undescribed when last asked; `list show --json` has each \"problem\", and --refresh asks again",
            (long long)of[SHEAF_LOOKUP_UNDESCRIBED]);
    if (lookup->is_cut_short)
        cli_say("stopped at --limit %lld; the same command goes on from here",
                (long long)lookup->limit);
    c->has_set_aside = of[SHEAF_LOOKUP_FAILED] > 0;
    json_t *summary = json_object();
    for (size_t i = 0; i < SHEAF_LOOKUP_OUTCOMES; i++)
        json_object_set_new(summary, names[i], json_integer(of[i]));
    return cli_print_summary(c, summary);
}

static sheaf_status fetch(cli *c, cli_fetching *job)
{
    fetching *f = job->context;
    sheaf_hub hub = {0};
    sheaf_place list = {0};
    sheaf_store_begin_read(c->store);
    sheaf_status status = sheaf_store_end(
        c->store, cli_find_list(c, c->operands.at[0], false, &hub, &list), &c->error);
    sheaf_hub_free(&hub);
    if (status)
        return status;
    sheaf_lookup *lookup = &f->lookup;
    lookup->list = list.item.id;
    lookup->retries = job->retries;
    lookup->contexts = job->contexts;
    lookup->contexts.guesses_schema_org = true;
    lookup->jobs = f->crawling.jobs;
    lookup->politeness = f->crawling.politeness;
    lookup->reporter = &c->reporter;
    lookup->http = &job->http;
    lookup->hosts = &job->hosts;
    f->crawling.progress = cli_progress_begin("members");
    lookup->progress = f->crawling.progress.is_wanted ? show_progress : NULL;
    status = sheaf_lookup_run(lookup, c->store, &c->error);
    return status ? status : summarise(c, lookup);
}

static sheaf_status run(cli *c)
{
    fetching f = {.lookup = {.refreshes = cli_value(c, "refresh") != NULL,
                             .any_host = cli_value(c, "any-host") != NULL,
                             .limit = INT64_MAX}};
    sheaf_status status = cli_number(c, "limit", 1, &f.lookup.limit);
    if (!status)
        status = cli_crawling_begin(c, &f.crawling);
    if (!status)
        status = cli_fetching_run(c, &(cli_fetching){.has_no_urls = true, .context = &f}, fetch);
    cli_crawling_end(&f.crawling);
    return status;
}

const cli_command cli_list_fetch = {
    .name = "list fetch",
    .operands = "LIST",
    .fewest = 1,
    .most = 1,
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
