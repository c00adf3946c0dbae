/* What the commands that speak to RabbitMQ share. */
#ifndef SHEAF_CLI_BROKER_H
#define SHEAF_CLI_BROKER_H

#include "cli/cli.h"
#include "net/broker.h"

#include <stdatomic.h>

// clang-format off
#define CLI_OPTION_BROKER {"broker-file", "FILE", "has the broker's amqp URL (default: the URL in $SHEAF_BROKER)", 0}
// clang-format on

/* Its strings live as long as `c`. */
SHEAF_CHECKED sheaf_status cli_broker_address(cli *c, sheaf_broker_address *address);

/* Connects, with the queues of jobs and of dead letters declared, and perhaps to look into them. */
SHEAF_CHECKED sheaf_status cli_open_job_queues(cli *c, bool surveys, sheaf_broker_address *address,
                                               sheaf_broker **broker);

/* A flag that the first SIGINT or SIGTERM sets. A second ends the process at once. */
const atomic_bool *cli_stop_on_signal(void);

#endif
