/* The follower takes the feed's messages from a RabbitMQ queue, and passes them on to a sink. */
#ifndef SHEAF_FEED_FOLLOWER_H
#define SHEAF_FEED_FOLLOWER_H

#include "feed/sink.h"
#include "ops/op.h"

typedef struct {
    const sheaf_broker_address *broker;
    const char *exchange, *queue;
    const char *sink_kind;   /* the name of a row in feed/sinks.c */
    sheaf_sink_options sink; /* set its `is_stopped` to have the follower return */
    bool ends_when_idle;
} sheaf_follow_request;

/*
 * Follow the queue. This needs no store. It waits for a sink that is down, sets aside a message
 * that the sink will never take, and fails if the sink refuses every request.
 */
SHEAF_CHECKED sheaf_status sheaf_op_follow(sheaf_op *op, const sheaf_follow_request *request,
                                           sheaf_result *result);

#endif
