/* `queue`, `queue retry` and `queue cancel` */
#include "cli/jobs/broker.h"
#include "jobs/amqp/queues.h"

static sheaf_status run_show(cli *c)
{
    static const char *const columns[] = {"id",      "state",    "command", "subject",
                                          "records", "failures", "error",   NULL};
    sheaf_broker_address broker;
    sheaf_status status = cli_broker_address(c, &broker);
    if (!status)
        status = cli_open_rows(c, columns);
    return status ? status : cli_close_rows(c, sheaf_op_list_queued(&c->op, &broker, &c->result));
}

static sheaf_status run_retry(cli *c)
{
    sheaf_broker_address broker;
    sheaf_queued_jobs_request request = {&broker, c->operands.at, c->operands.count};
    sheaf_status status = cli_broker_address(c, &broker);
    return status ? status : sheaf_op_retry_queued(&c->op, &request, &c->result);
}

static sheaf_status run_cancel(cli *c)
{
    sheaf_broker_address broker;
    sheaf_queued_jobs_request request = {&broker, c->operands.at, c->operands.count};
    sheaf_status status = cli_broker_address(c, &broker);
    return status ? status : sheaf_op_cancel_queued(&c->op, &request, &c->result);
}

const cli_command cli_queue = {
    .name = "queue",
    .operands = "",
    .summary = "show the jobs for workers, and those that have failed",
    .description =
        "Lists the jobs that wait in RabbitMQ, those in its dead-letter queue, and those that\n"
        "the collector has taken into the store. `queue harvest`, `queue crawl`, `queue map`\n"
        "and `queue enrich` add jobs; `queue retry` and `queue cancel` act on them.",
    .examples = "sheaf queue --db hub.db\n"
                "SHEAF_BROKER=amqp://guest:guest@localhost sheaf queue --json",
    .options = (const cli_option[]){CLI_OPTION_BROKER, CLI_OPTION_JSON, {0}},
    .run = run_show,
};

const cli_command cli_queue_retry = {
    .name = "queue retry",
    .operands = "[JOB...]",
    .most = CLI_ANY,
    .summary = "queue jobs that have failed again",
    .description =
        "Moves these jobs, or else all, from the dead-letter queue back to the queue. Each\n"
        "goes on from where it failed.",
    .examples = "sheaf queue retry 3f2a9c1e77b0",
    .options = (const cli_option[]){CLI_OPTION_BROKER, {0}},
    .run = run_retry,
};

const cli_command cli_queue_cancel = {
    .name = "queue cancel",
    .operands = "JOB...",
    .fewest = 1,
    .most = CLI_ANY,
    .summary = "stop jobs, or drop those that have failed",
    .description =
        "Takes jobs out of the queue or the dead-letter queue, and stops them if they are\n"
        "running. What they have committed stays.",
    .examples = "sheaf queue cancel 3f2a9c1e77b0 --db hub.db",
    .options = (const cli_option[]){CLI_OPTION_BROKER, {0}},
    .run = run_cancel,
};
