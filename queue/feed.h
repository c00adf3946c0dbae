/* The change feed: each graph that changes is published whole. docs/feed.md gives the messages. */
#ifndef SHEAF_QUEUE_FEED_H
#define SHEAF_QUEUE_FEED_H

#include "net/broker_address.h"
#include "store/store.h"

#include <stdatomic.h>

#define SHEAF_USUAL_EXCHANGE "sheaf.changes"

typedef struct {
    const sheaf_broker_address *address;
    const char *exchange;
    bool starts_over, skips_backlog;
    bool leaves_out_sets;
    bool ends_when_idle;
    const sheaf_reporter *reporter;
    const atomic_bool *is_stopped;
    void (*progress)(void *context, int64_t done, int64_t left); /* in changes */
    void *context;
    int64_t graphs; /* that have been published */
} sheaf_change_feed;

/* Follows the log from the position that the store has for the exchange, and moves that on. */
SHEAF_CHECKED sheaf_status sheaf_change_feed_run(sheaf_change_feed *feed, sheaf_store *store,
                                                 sheaf_error *error);

#endif
