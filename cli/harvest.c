#include "harvester/harvest.h"
#include "base/date.h"
#include "cli/gather.h"
#include "cli/progress.h"
#include "harvester/pool.h"
#include "oai/protocol.h"
#include "pipeline/sources.h"
#include "store/harvests.h"

#include <pthread.h>

typedef struct campaign campaign;

typedef struct {
    sheaf_harvest harvest; /* first, so that its progress callback can find the task */
    campaign *campaign;
    int64_t taken, left; /* as last reported; `left` is negative when unknown */
} task;

struct campaign {
    cli *c;
    cli_fetching *job;
    SHEAF_VEC(task) tasks;
    sheaf_reporter reporter;
    pthread_mutex_t lock; /* over the terminal, `c` and `job` */
    cli_progress progress;
    sheaf_status status;
};

static void warn(void *context, const char *message)
{
    campaign *s = context;
    pthread_mutex_lock(&s->lock);
    cli_progress_clear(&s->progress);
    sheaf_warn(&s->c->reporter, "%s", message);
    pthread_mutex_unlock(&s->lock);
}

static void show_progress(sheaf_harvest *harvest, int64_t received, int64_t announced)
{
    task *t = (task *)harvest;
    campaign *s = t->campaign;
    pthread_mutex_lock(&s->lock);
    t->taken = sheaf_tally_total(&harvest->tally);
    t->left = announced - received;
    int64_t taken = 0;
    int64_t left = 0;
    for (size_t i = 0; i < s->tasks.count; i++) {
        taken += s->tasks.at[i].taken;
        left = left < 0 || s->tasks.at[i].left < 0 ? -1 : left + s->tasks.at[i].left;
    }
    cli_progress_show(&s->progress, taken, left);
    pthread_mutex_unlock(&s->lock);
}

/* Runs in any thread, and so has a connection to the store and a client of its own. */
static void work(void *context, size_t index)
{
    campaign *s = context;
    task *t = &s->tasks.at[index];
    sheaf_error error = {0};
    sheaf_store *store = NULL;
    sheaf_http *http = sheaf_http_new(&s->job->http);
    sheaf_status status = cli_connect(s->c, SHEAF_STORE_WRITE, &store, &error);
    if (!status)
        status = sheaf_harvest_run(&t->harvest, store, http, &error);
    sheaf_store_close(store);
    sheaf_http_free(http);

    pthread_mutex_lock(&s->lock);
    t->left = 0;
    cli_progress_clear(&s->progress);
    if (cli_fetching_note(s->c, s->job, t->harvest.url, &t->harvest.source, &t->harvest.tally,
                          status ? error.message : NULL))
        s->status = SHEAF_IO;
    pthread_mutex_unlock(&s->lock);
    sheaf_error_clear(&error);
}

static void add_task(campaign *s, const char *url, const char *source, const char *format,
                     const char *set)
{
    cli *c = s->c;
    sheaf_harvest harvest = {
        .url = sheaf_arena_text(&c->arena, url),
        .format = sheaf_arena_text(&c->arena, format),
        .set = set && *set ? sheaf_arena_text(&c->arena, set) : NULL,
        .from = cli_value(c, "from"),
        .until = cli_value(c, "until"),
        .source_name = sheaf_arena_text(&c->arena, source),
        .mirror = cli_value(c, "mirror") != NULL,
        .full = cli_value(c, "full") != NULL,
        .force = cli_value(c, "force") != NULL,
        .retries = s->job->retries,
        .hosts = &s->job->hosts,
        .contexts = s->job->contexts,
        .reporter = &s->reporter,
        .progress = show_progress,
    };
    sheaf_vec_push(&s->tasks, (task){.harvest = harvest, .campaign = s});
}

/* Each list that has been harvested from the source, as far as --format and --set allow. */
static void add_known_lists(campaign *s, const sheaf_source *source)
{
    const char *format = cli_value(s->c, "format");
    const char *set = cli_value(s->c, "set");
    const sheaf_feed *feeds;
    size_t count = sheaf_store_feeds(s->c->store, source->id, &feeds);
    size_t before = s->tasks.count;
    for (size_t i = 0; i < count; i++)
        if ((!format || sheaf_equal(format, feeds[i].format)) &&
            (!set || sheaf_equal(set, feeds[i].set)))
            add_task(s, source->url, source->name, feeds[i].format, feeds[i].set);
    if (s->tasks.count == before && (!count || cli_value(s->c, "source")))
        add_task(s, source->url, source->name, s->job->export.format, set);
}

static sheaf_status add_known_sources(campaign *s)
{
    cli *c = s->c;
    const char *name = cli_value(c, "source");
    sheaf_store_begin_read(c->store);
    sheaf_ids all = sheaf_store_sources(c->store);
    for (size_t i = 0; i < all.count; i++) {
        const sheaf_source *source = sheaf_store_source(c->store, all.at[i]);
        if (source && !source->removed && sheaf_equal(source->kind, SHEAF_SOURCE_OAI) &&
            (!name || sheaf_equal(name, source->name)))
            add_known_lists(s, source);
    }
    return sheaf_store_end(
        c->store,
        s->tasks.count
            ? SHEAF_OK
            : sheaf_fail(&c->error, SHEAF_NOT_FOUND,
                         "no known OAI-PMH source fits; give a URL, or see `sheaf status`"),
        &c->error);
}

static sheaf_status harvest_all(cli *c, cli_fetching *job)
{
    campaign s = {.c = c,
                  .job = job,
                  .reporter = {warn, &s},
                  .lock = PTHREAD_MUTEX_INITIALIZER,
                  .progress = cli_progress_begin("records")};
    job->http.reporter = &s.reporter;
    for (size_t i = 0; i < c->operands.count; i++)
        add_task(&s, c->operands.at[i], cli_value(c, "source"), job->export.format,
                 cli_value(c, "set"));
    s.status = c->operands.count ? SHEAF_OK : add_known_sources(&s);

    const char **urls = sheaf_arena_alloc(&c->arena, s.tasks.count * sizeof *urls);
    for (size_t i = 0; i < s.tasks.count; i++)
        urls[i] = s.tasks.at[i].harvest.url;
    if (!s.status)
        sheaf_pool_run(urls, s.tasks.count, work, &s);
    job->http.reporter = NULL;
    sheaf_vec_free(&s.tasks);
    return s.status;
}

static sheaf_status run(cli *c)
{
    static const char *const dates[] = {"from", "until"};
    for (size_t i = 0; i < SHEAF_COUNT(dates); i++) {
        const char *date = cli_value(c, dates[i]);
        if (date && !sheaf_date_parse(date, &(sheaf_date_span){0}))
            return sheaf_fail(&c->error, SHEAF_USAGE,
                              "--%s takes a date as YYYY-MM-DD or YYYY-MM-DDThh:mm:ssZ, not \"%s\"",
                              dates[i], date);
    }
    const char *format = cli_value(c, "format");
    cli_fetching job = {.export.format = format ? format : SHEAF_OAI_DC,
                        .only_asks = cli_value(c, "info") != NULL};
    return cli_fetching_run(c, &job, job.only_asks ? cli_harvest_info : harvest_all);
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
            {"format", "PREFIX", "the metadataPrefix to ask for (default: oai_dc)", 0},
            {"set", "SPEC", "only this set", 0},
            {"from", "DATE", "only records changed since DATE", 0},
            {"until", "DATE", "only records last changed up to DATE", 0},
            {"full", NULL, "walk everything, and delete what has vanished", 0},
            {"force", NULL, "let --full delete over half, or after a doubtful walk", 0},
            CLI_OPTION_SOURCE,
            CLI_OPTION_MIRROR,
            CLI_OPTION_CONTEXT,
            CLI_OPTIONS_NETWORK,
            CLI_OPTIONS_EXPORT,
            CLI_OPTION_SUMMARY,
            CLI_OPTION_MESSAGE,
            {0},
        },
    .run = run,
};
