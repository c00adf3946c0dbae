/* `collector` */
#include "jobs/amqp/collector.h"
#include "cli/gather/network.h"
#include "cli/jobs/broker.h"

enum {
    USUAL_JOBS = 32,
    MOST_JOBS = 128,
    USUAL_ATTEMPTS = 3,
    USUAL_RETRY_DELAY = 60
};

static sheaf_status run(cli *c)
{
    sheaf_broker_address broker;
    sheaf_collect_request request = {.broker = &broker,
                                     .jobs_at_once = USUAL_JOBS,
                                     .attempts = USUAL_ATTEMPTS,
                                     .retry_delay = USUAL_RETRY_DELAY,
                                     .ends_when_idle = cli_has(c, "until-idle"),
                                     .is_stopped = cli_stop_on_signal()};
    sheaf_status status = cli_at_once(c, MOST_JOBS, &request.jobs_at_once);
    if (!status)
        status = cli_number(c, "attempts", 1, &request.attempts);
    if (!status)
        status = cli_seconds(c, "retry-delay", &request.retry_delay);
    if (!status)
        status = cli_contexts(c, &request.contexts);
    if (!status)
        status = cli_broker_address(c, &broker);
    return status ? status : sheaf_op_collect(&c->op, &request, &c->result);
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
