/* `worker` */
#include "jobs/amqp/worker.h"
#include "cli/gather/network.h"
#include "cli/jobs/broker.h"

enum {
    USUAL_TASKS = 8,
    MOST_TASKS = 256
};

static void announce(void *context)
{
    const sheaf_worker *worker = context;
    cli_say("working for %s, on up to %zu task%s at once", worker->address->shown,
            worker->tasks_at_once, sheaf_plural((int64_t)worker->tasks_at_once));
}

static sheaf_status run(cli *c)
{
    sheaf_broker_address broker;
    sheaf_worker worker = {.address = &broker,
                           .tasks_at_once = USUAL_TASKS,
                           .reporter = c->op.reporter,
                           .is_stopped = cli_stop_on_signal(),
                           .announce = announce,
                           .context = &worker};
    sheaf_status status = cli_at_once(c, MOST_TASKS, &worker.tasks_at_once);
    if (!status)
        status = cli_ca_file(c, &worker.ca_file);
    if (!status)
        status = cli_contexts(c, &worker.contexts);
    if (!status)
        status = cli_broker_address(c, &broker);
    return status ? status : sheaf_worker_run(&worker, &c->op.error);
}

const cli_command cli_worker = {
    .name = "worker",
    .operands = "",
    .is_storeless = true,
    .is_service = true,
    .summary = "fetch, parse and map for a collector",
    .description =
        "Does the tasks that `sheaf collector` puts in RabbitMQ, until it is interrupted. It\n"
        "needs no store, and any number may run, on any machines. They must be of the\n"
        "collector's release.",
    .examples = "sheaf worker --broker-file /etc/sheaf/broker --jobs 16\n"
                "SHEAF_BROKER=amqp://guest:guest@localhost sheaf worker",
    .options = (const cli_option[]){{"jobs", "N", "tasks at once (default: 8)", 0},
                                    CLI_OPTION_CA_FILE,
                                    CLI_OPTION_CONTEXT,
                                    CLI_OPTION_BROKER,
                                    {0}},
    .run = run,
};
