/* What the commands that speak to RabbitMQ share. */
#ifndef SHEAF_CLI_JOBS_BROKER_H
#define SHEAF_CLI_JOBS_BROKER_H

#include "cli/cli.h"
#include "net/broker_address.h"

#include <stdatomic.h>

// clang-format off
#define CLI_OPTION_BROKER {"broker-file", "FILE", "has the broker's amqp URL (default: the URL in $SHEAF_BROKER)", 0}
// clang-format on

/* Read the broker's address from --broker-file or $SHEAF_BROKER. It lives as long as `c`. */
SHEAF_CHECKED sheaf_status cli_broker_address(cli *c, sheaf_broker_address *address);

/* Return a flag that the first SIGINT or SIGTERM sets. A second one ends the process at once. */
const atomic_bool *cli_stop_on_signal(void);

#endif
