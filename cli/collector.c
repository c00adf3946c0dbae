#include "queue/collector.h"
#include "base/date.h"
#include "cli/broker.h"
#include "cli/gather.h"

enum {
    USUAL_JOBS = 32,
    MOST_JOBS = 128,
    USUAL_ATTEMPTS = 3,
    USUAL_RETRY_DELAY = 60
};

typedef struct {
    cli *c;
    sheaf_collector options;
} collecting;

static void announce(void *context)
{
    const collecting *s = context;
    cli_say("collecting from %s into %s", s->options.address->shown, s->c->store_path);
}

static void tell_counts(const sheaf_attempt *attempt, const char *subject)
{
    const sheaf_job *job = attempt->job;
    sheaf_buf line = {0};
    cli_put_tally(&line, &attempt->tally);
    if (attempt->source.size)
        sheaf_buf_format(&line, " (source %s)", attempt->source.at);
    if (attempt->derived_here)
        sheaf_buf_format(&line, "; %lld mapped by the collector itself",
                         (long long)attempt->derived_here);
    cli_say("job %s: %s%s%s: %s", job->id, job->command, *subject ? " " : "", subject, line.at);
    sheaf_buf_free(&line);
}

static void tell(void *context, const sheaf_job_row *row, const sheaf_attempt *attempt)
{
    collecting *s = context;
    sheaf_arena arena = {0};
    if (attempt && (row->state == SHEAF_JOB_DONE || sheaf_tally_total(&attempt->tally)))
        tell_counts(attempt, sheaf_job_subject(attempt->job->message, &arena));
    sheaf_arena_free(&arena);
    if (row->state == SHEAF_JOB_FAILING)
        cli_say("job %s: %s; it goes to the dead-letter queue", row->id, row->error);
    else if (row->state == SHEAF_JOB_CANCELLED)
        cli_say("job %s: cancelled", row->id);
    else if (row->error)
        cli_say("warning: job %s: %s; trying again in %lld s", row->id, row->error,
                (long long)sheaf_max(row->due_ms - sheaf_date_now_ms() + 500, 0) / 1000);
    if (!s->options.ends_when_idle)
        return;
    s->c->has_failed |= row->state == SHEAF_JOB_FAILING;
    s->c->has_set_aside |= attempt && sheaf_tally_needs_attention(&attempt->tally);
}

static sheaf_status run(cli *c)
{
    sheaf_broker_address address;
    collecting s = {c,
                    {&address, c->store_path, .attempts = USUAL_ATTEMPTS,
                     .retry_delay = USUAL_RETRY_DELAY, .ends_when_idle = cli_value(c, "until-idle"),
                     .reporter = &c->reporter, .announce = announce, .tell = tell, .context = &s}};
    sheaf_status status = cli_jobs(c, USUAL_JOBS, MOST_JOBS, &s.options.jobs);
    if (!status)
        status = cli_number(c, "attempts", 1, &s.options.attempts);
    if (!status)
        status = cli_seconds(c, "retry-delay", &s.options.retry_delay);
    if (!status)
        status = cli_contexts(c, &s.options.contexts);
    if (!status)
        status = cli_broker_address(c, &address);
    if (!status)
        status = cli_open_store(c, SHEAF_STORE_CREATE);
    s.options.is_stopped = cli_stop_on_signal();
    return status ? status : sheaf_collector_run(&s.options, c->store, &c->error);
}

const cli_command cli_collector = {
    .name = "collector",
    .operands = "",
    .is_service = true,
    .summary = "run queued jobs, and commit what workers send",
    .description =
        "Takes the jobs that `sheaf queue` has put in RabbitMQ, hands their fetching, parsing\n"
        "and mapping to workers, and commits the results to the store, until it is\n"
        "interrupted. One runs beside each store. Started again, it resumes its jobs.",
    .examples = "sheaf collector --broker-file /etc/sheaf/broker --db hub.db\n"
                "SHEAF_BROKER=amqp://guest:guest@localhost sheaf collector --until-idle",
    .options =
        (const cli_option[]){
            {"jobs", "N", "jobs at once, one to a host (default: 32)", 0},
            {"attempts", "N", "at a job, before the dead-letter queue (default: 3)", 0},
            {"retry-delay", "SECONDS", "before a second attempt; then doubled (default: 60)", 0},
            {"until-idle", NULL, "end once no job is left", 0},
            CLI_OPTION_CONTEXT,
            CLI_OPTION_BROKER,
            {0},
        },
    .run = run,
};
