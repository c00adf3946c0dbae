#include "queue/worker.h"
#include "cli/broker.h"
#include "cli/gather.h"

enum {
    USUAL_JOBS = 8,
    MOST_JOBS = 256
};

static void announce(void *context)
{
    const sheaf_worker *worker = context;
    cli_say("working for %s, on up to %zu task%s at once", worker->address->shown, worker->jobs,
            sheaf_plural((int64_t)worker->jobs));
}

static sheaf_status run(cli *c)
{
    sheaf_broker_address address;
    sheaf_worker worker = {&address, .reporter = &c->reporter, .announce = announce,
                           .context = &worker};
    sheaf_status status = cli_jobs(c, USUAL_JOBS, MOST_JOBS, &worker.jobs);
    if (!status)
        status = cli_ca_file(c, &worker.ca_file);
    if (!status)
        status = cli_contexts(c, &worker.contexts);
    if (!status)
        status = cli_broker_address(c, &address);
    worker.is_stopped = cli_stop_on_signal();
    return status ? status : sheaf_worker_run(&worker, &c->error);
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
