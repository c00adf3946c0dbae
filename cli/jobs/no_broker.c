/* In a build without librabbitmq, these commands have only their names. */
#include "cli/cli.h"

#define ABSENT(word)                                                                               \
    {                                                                                              \
        .name = (word), .summary = "(needs librabbitmq, which this build lacks)"                   \
    }

const cli_command cli_queue = ABSENT("queue");
const cli_command cli_queue_harvest = ABSENT("queue harvest");
const cli_command cli_queue_crawl = ABSENT("queue crawl");
const cli_command cli_queue_map = ABSENT("queue map");
const cli_command cli_queue_enrich = ABSENT("queue enrich");
const cli_command cli_queue_retry = ABSENT("queue retry");
const cli_command cli_queue_cancel = ABSENT("queue cancel");
const cli_command cli_worker = ABSENT("worker");
const cli_command cli_collector = ABSENT("collector");
const cli_command cli_feed = ABSENT("feed");
const cli_command cli_follow = ABSENT("follow");
