#include "harvester/harvest.h"
#include "cli/harvest_lists.h"
#include "harvester/per_host.h"
#include "oai/protocol.h"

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
    pthread_mutex_t lock; /* over `c`, `job` and the tasks' counts */
    cli_progress progress;
    sheaf_status status;
};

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
    if (cli_fetching_note(s->c, s->job, t->harvest.url, &t->harvest.source, &t->harvest.tally,
                          status ? error.message : NULL))
        s->status = SHEAF_IO;
    pthread_mutex_unlock(&s->lock);
    sheaf_error_clear(&error);
}

static void add_task(campaign *s, const cli_harvest_list *list)
{
    cli *c = s->c;
    sheaf_harvest harvest = {
        .url = list->url,
        .format = list->format,
        .set = list->set,
        .from = list->from,
        .until = list->until,
        .source_name = list->source,
        .mirror = cli_value(c, "mirror") != NULL,
        .full = cli_value(c, "full") != NULL,
        .force = cli_value(c, "force") != NULL,
        .retries = s->job->retries,
        .hosts = &s->job->hosts,
        .contexts = s->job->contexts,
        .reporter = &c->reporter,
        .progress = show_progress,
    };
    sheaf_vec_push(&s->tasks, (task){.harvest = harvest, .campaign = s});
}

static sheaf_status harvest_all(cli *c, cli_fetching *job)
{
    campaign s = {.c = c,
                  .job = job,
                  .lock = PTHREAD_MUTEX_INITIALIZER,
                  .progress = cli_progress_begin("records")};
    cli_harvest_lists lists = {0};
    s.status = cli_find_harvest_lists(c, &lists);
    for (size_t i = 0; i < lists.count; i++)
        add_task(&s, &lists.at[i]);
    if (c->operands.count && lists.count)
        job->export.format = lists.at[0].format;
    sheaf_vec_free(&lists);

    const char **urls = sheaf_arena_alloc(&c->arena, s.tasks.count * sizeof *urls);
    for (size_t i = 0; i < s.tasks.count; i++)
        urls[i] = s.tasks.at[i].harvest.url;
    if (!s.status)
        sheaf_run_per_host(urls, s.tasks.count, work, &s);
    sheaf_vec_free(&s.tasks);
    return s.status;
}

static sheaf_status run(cli *c)
{
    if (cli_check_dates(c))
        return SHEAF_USAGE;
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
