/* The change feed follows the store's log, and sends each graph that changes to a sink, whole. */
#ifndef SHEAF_FEED_FEED_H
#define SHEAF_FEED_FEED_H

#include "feed/sink.h"
#include "ops/op.h"

#define SHEAF_USUAL_EXCHANGE "sheaf.changes"

typedef struct {
    const char *sink_kind; /* the name of a row in feed/sinks.c */
    sheaf_sink_options
        sink;             /* set its `is_stopped` to have the feed save its position and return */
    bool starts_over;     /* send everything again */
    bool skips_backlog;   /* pass over what has not gone out yet */
    bool leaves_out_sets; /* and the hub's own map */
    bool ends_when_idle;
} sheaf_feed_request;

/* Follow the log from the position that the store has for the sink's name, and move that on. */
SHEAF_CHECKED sheaf_status sheaf_op_feed(sheaf_op *op, const sheaf_feed_request *request,
                                         sheaf_result *result);

#endif
