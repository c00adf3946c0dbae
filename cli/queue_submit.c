/* `queue harvest`, `queue crawl`, `queue map` and `queue enrich` */
#include "cli/batch.h"
#include "cli/broker.h"
#include "cli/crawling.h"
#include "cli/harvest_lists.h"
#include "cli/rows.h"
#include "queue/job.h"
#include "store/jobs.h"

enum {
    ITEMS_A_LOT = 500
};

typedef struct {
    cli *c;
    sheaf_broker_address address;
    sheaf_broker *broker;
    SHEAF_VEC(sheaf_job) jobs;
    const char *garbled; /* the field of a value that is not UTF-8 */
} submission;

static void set_text(submission *s, json_t *message, const char *field, const char *text)
{
    if (text && json_object_set_new(message, field, json_string(text)))
        s->garbled = field;
}

static json_t *new_message(submission *s)
{
    static const char *const flags[] = {"mirror", "full", "force"};
    cli *c = s->c;
    json_t *message = sheaf_job_new_message(strchr(c->command->name, ' ') + 1);
    set_text(s, message, "actor", cli_actor(&c->arena));
    set_text(s, message, "message", cli_value(c, "message"));
    for (size_t i = 0; i < SHEAF_COUNT(flags); i++)
        if (cli_value(c, flags[i]))
            json_object_set_new(message, flags[i], json_true());
    return message;
}

/* Takes over the message. */
static sheaf_status add(submission *s, json_t *message)
{
    cli *c = s->c;
    sheaf_job job;
    sheaf_status status = sheaf_job_read(&job, message, &c->error);
    sheaf_vec_push(&s->jobs, job);
    if (s->garbled)
        return sheaf_fail(&c->error, SHEAF_USAGE, "the %s is not in UTF-8", s->garbled);
    return status ? sheaf_fail(&c->error, SHEAF_USAGE, "%s cannot be queued: %s",
                               sheaf_job_subject(message, &c->arena), c->error.message)
                  : SHEAF_OK;
}

/* Only what is given, so that the message stays short and the defaults stay in one place. */
static sheaf_status add_limits(cli *c, json_t *message)
{
    static const struct {
        const char *option, *field;
        int least; /* of a whole number; -1 for seconds */
    } limits[] = {{"retries", "retries", 0},
                  {"jobs", "jobs", 1},
                  {"max-pages", "max_pages", 1},
                  {"timeout", "timeout", -1},
                  {"delay", "delay", -1}};
    for (size_t i = 0; i < SHEAF_COUNT(limits); i++) {
        int64_t number = 0;
        double seconds = 0;
        bool is_whole = limits[i].least >= 0;
        if (is_whole ? cli_number(c, limits[i].option, limits[i].least, &number)
                     : cli_seconds(c, limits[i].option, &seconds))
            return SHEAF_USAGE;
        if (cli_value(c, limits[i].option))
            json_object_set_new(message, limits[i].field,
                                is_whole ? json_integer(number) : json_real(seconds));
    }
    return SHEAF_OK;
}

static sheaf_status add_fetching(submission *s, cli_harvest_list list)
{
    cli *c = s->c;
    json_t *message = new_message(s);
    set_text(s, message, "url", list.url);
    set_text(s, message, "source", list.source);
    set_text(s, message, "format", list.format);
    set_text(s, message, "set", list.set);
    set_text(s, message, "from", list.from);
    set_text(s, message, "until", list.until);
    json_t *hosts = json_array();
    for (size_t i = 0; i < c->given.count; i++)
        if (sheaf_equal(c->given.at[i].name, "allow-host") &&
            json_array_append_new(hosts, json_string(c->given.at[i].value)))
            s->garbled = "host";
    /* As in `sheaf crawl`, each of several may lead to the others' hosts. */
    for (size_t i = 0; c->command == &cli_queue_crawl && i < c->operands.count; i++) {
        sheaf_buf host = {0};
        if (sheaf_host_of(c->operands.at[i], &host))
            json_array_append_new(hosts, json_string(host.at));
        sheaf_buf_free(&host);
    }
    if (json_array_size(hosts))
        json_object_set(message, "allow_hosts", hosts);
    json_decref(hosts);
    sheaf_status status = add_limits(c, message);
    if (status)
        json_decref(message);
    return status ? status : add(s, message);
}

static sheaf_status print_ids(submission *s)
{
    static const char *const columns[] = {"id", "command", "subject", NULL};
    cli *c = s->c;
    sheaf_output output;
    sheaf_status status = cli_open_output(c, &output);
    if (status)
        return status;
    cli_rows rows = cli_rows_begin(c, &output, columns);
    for (const sheaf_job *job = s->jobs.at; job < s->jobs.at + s->jobs.count && !status; job++)
        status = cli_rows_add(&rows,
                              json_pack("{ss ss ss}", "id", job->id, "command", job->command,
                                        "subject", sheaf_job_subject(job->message, &c->arena)),
                              &c->error);
    cli_rows_end(&rows, "");
    return sheaf_output_close(&output, status, &c->error);
}

/* Sends the jobs if all has gone well so far, and frees the submission. */
static sheaf_status finish(submission *s, sheaf_status status)
{
    cli *c = s->c;
    if (!status) {
        int64_t epoch = sheaf_broker_epoch(s->broker);
        for (size_t i = 0; i < s->jobs.count; i++)
            sheaf_job_post(s->broker, epoch, SHEAF_JOB_QUEUE, s->jobs.at[i].message);
        status = sheaf_broker_confirm(s->broker, epoch, &c->error);
    }
    if (!status)
        status = print_ids(s);
    if (!status && !sheaf_broker_depth_of(s->broker, SHEAF_JOB_QUEUE).consumers)
        cli_say("queued; nothing happens until `sheaf collector` and `sheaf worker` are running");
    sheaf_broker_close(s->broker);
    for (size_t i = 0; i < s->jobs.count; i++)
        sheaf_job_free(&s->jobs.at[i]);
    sheaf_vec_free(&s->jobs);
    return status;
}

static sheaf_status submit_fetching(cli *c)
{
    submission s = {.c = c};
    cli_harvest_lists lists = {0};
    sheaf_status status = cli_check_names(c);
    if (!status)
        status = cli_check_dates(c);
    for (size_t i = 0; i < c->operands.count && !status; i++)
        status = cli_url(c, &c->operands.at[i]);
    if (!status && !c->operands.count)
        status = cli_open_store(c, SHEAF_STORE_READ);
    for (size_t i = 0; c->command == &cli_queue_crawl && i < c->operands.count; i++)
        sheaf_vec_push(
            &lists, (cli_harvest_list){.url = c->operands.at[i], .source = cli_value(c, "source")});
    if (!status && !lists.count)
        status = cli_find_harvest_lists(c, &lists);
    for (size_t i = 0; i < lists.count && !status; i++)
        status = add_fetching(&s, lists.at[i]);
    if (!status)
        status = cli_open_job_queues(c, false, &s.address, &s.broker);
    sheaf_vec_free(&lists);
    return finish(&s, status);
}

/* The recipe and the work that it calls for are committed together. */
static sheaf_status enter_batch(submission *s, cli_batch *b)
{
    cli *c = s->c;
    sheaf_store_begin_write(c->store);
    cli_batch_remember(b);
    json_t *message = new_message(s);
    json_t *covers = json_array();
    for (size_t i = 0; i < b->covered.count; i++)
        json_array_append_new(covers, json_integer(b->covered.at[i]));
    json_object_set_new(message, "covers", covers);
    json_object_set_new(message, "recipe", json_integer(b->recipe.id));
    if (b->recipe.plan)
        json_object_set_new(message, "plan",
                            sheaf_json_text(sheaf_recipe_label(&b->recipe, &c->arena)));
    sheaf_status status = add(s, message);
    if (!status)
        sheaf_job_enter(s->jobs.at, c->store);
    for (size_t first = 0; first < b->items.count && !status; first += ITEMS_A_LOT) {
        size_t left = b->items.count - first;
        sheaf_store_add_chunk(
            c->store, s->jobs.at->id, (int64_t)(first / ITEMS_A_LOT) + 1,
            (sheaf_ids){b->items.at + first, left < ITEMS_A_LOT ? left : ITEMS_A_LOT});
    }
    return sheaf_store_end(c->store, status, &c->error);
}

static sheaf_status submit_batch(cli *c)
{
    submission s = {.c = c};
    cli_batch b = {c, .is_mapping = c->command == &cli_queue_map};
    sheaf_status status = cli_open_job_queues(c, false, &s.address, &s.broker);
    if (!status)
        status = cli_batch_select(&b, SHEAF_STORE_WRITE);
    if (!status)
        status = enter_batch(&s, &b);
    cli_batch_free(&b);
    return finish(&s, status);
}

#define OPTIONS_SUBMIT CLI_OPTION_BROKER, CLI_OPTION_JSON, CLI_OPTION_MESSAGE

const cli_command cli_queue_harvest = {
    .name = "queue harvest",
    .operands = "[URL...]",
    .most = CLI_ANY,
    .summary = "have workers harvest OAI-PMH repositories",
    .description =
        "Queues a job for each URL, which does what `sheaf harvest` would, and prints its\n"
        "id. That needs no store. With no URL, it queues all that the store has harvested.",
    .examples = "sheaf queue harvest https://repository.example.org/oai --format mods\n"
                "sheaf queue harvest --db hub.db",
    .options = (const cli_option[]){CLI_OPTIONS_HARVEST, CLI_OPTIONS_REQUESTS, OPTIONS_SUBMIT, {0}},
    .run = submit_fetching,
};

const cli_command cli_queue_crawl = {
    .name = "queue crawl",
    .operands = "URL...",
    .fewest = 1,
    .most = CLI_ANY,
    .summary = "have workers crawl hubs",
    .description =
        "Queues a job for each URL, which does what `sheaf crawl` would, and prints its id.\n"
        "That needs no store.",
    .examples = "sheaf queue crawl https://hub.example.org/",
    .options = (const cli_option[]){CLI_OPTIONS_CRAWL, CLI_OPTIONS_REQUESTS, OPTIONS_SUBMIT, {0}},
    .run = submit_fetching,
};

const cli_command cli_queue_map = {
    .name = "queue map",
    .operands = "[STYLESHEET]",
    .most = 1,
    .summary = "have workers map a batch",
    .description = "Remembers a mapping in the store, as `sheaf map` would, and queues a job that\n"
                   "applies it to the items that are there.",
    .examples = "sheaf queue map mods-to-edm.xsl --source library",
    .options = (const cli_option[]){CLI_OPTIONS_MAPPING, CLI_OPTIONS_BATCH, OPTIONS_SUBMIT, {0}},
    .run = submit_batch,
};

const cli_command cli_queue_enrich = {
    .name = "queue enrich",
    .operands = "[STEP...]",
    .most = CLI_ANY,
    .summary = "have workers enrich a batch",
    .description =
        "Remembers a chain in the store, as `sheaf enrich` would, and queues a job that\n"
        "applies it to the items that are there.",
    .examples = "sheaf queue enrich tidy dates --source library",
    .options = (const cli_option[]){CLI_OPTIONS_BATCH, OPTIONS_SUBMIT, {0}},
    .run = submit_batch,
};
