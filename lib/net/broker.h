/*
 * A thread-safe RabbitMQ client. A background thread sends heartbeats, and reconnects whenever the
 * connection is lost.
 *
 * Every connection has a new number, its "epoch". When an epoch ends, its unacknowledged messages
 * are delivered again and its locks are released.
 */
#ifndef SHEAF_NET_BROKER_H
#define SHEAF_NET_BROKER_H

#include "net/broker_address.h"

typedef struct sheaf_broker sheaf_broker;

/* A queue to declare. It is a durable quorum queue unless it is private. */
typedef struct {
    const char *name;
    const char *exchange;  /* the exchange to bind it to, or NULL */
    bool has_one_consumer; /* other consumers wait until the active one leaves */
    /* The most unacknowledged messages at a time; 0 to not consume from the queue. */
    uint16_t prefetch;
    bool is_private; /* exclusive to the connection, and deleted with it */
} sheaf_broker_queue;

/* What to set up on every connection. Its strings and pointers must outlive the broker. */
typedef struct {
    const sheaf_broker_address *address;
    const sheaf_reporter *reporter; /* is warned of lost connections; may be NULL */
    const char *lock;               /* a lock to take before anything else, or NULL */
    const char *lock_taken_message; /* the message to give if another connection holds that lock */
    const char *exchange;           /* a fanout exchange to declare, or NULL */
    sheaf_broker_queue queues[4];   /* the unused entries, at the end, have a NULL name */
} sheaf_broker_plan;

/*
 * Connect to the broker. Fails if the first connection cannot be made, with SHEAF_CLASH if another
 * connection keeps holding the plan's lock. The caller frees `*broker` with sheaf_broker_close().
 */
SHEAF_CHECKED sheaf_status sheaf_broker_open(const sheaf_broker_plan *plan, sheaf_broker **broker,
                                             sheaf_error *error);

void sheaf_broker_close(sheaf_broker *broker);

/* Return the current epoch, or 0 while there is no connection. */
int64_t sheaf_broker_epoch(sheaf_broker *broker);

/*
 * Fail unless the connection of `epoch` is still up. The status is SHEAF_CLASH if another
 * connection keeps holding the plan's lock, else SHEAF_NETWORK.
 */
SHEAF_CHECKED sheaf_status sheaf_broker_check(sheaf_broker *broker, int64_t epoch,
                                              sheaf_error *error);

/* A message to publish. Set either `queue` or `exchange`. */
typedef struct {
    const char *queue, *exchange;
    const char *media_type;
    sheaf_str body;
} sheaf_broker_message;

/* Publish a message. This does nothing if `epoch` has ended. */
void sheaf_broker_post(sheaf_broker *broker, int64_t epoch, const sheaf_broker_message *letter);

/*
 * Wait until the broker has stored on disk all messages posted so far. Fails with SHEAF_NETWORK if
 * `epoch` ends first, and with SHEAF_NOT_FOUND if a message had no queue to go to.
 */
SHEAF_CHECKED sheaf_status sheaf_broker_confirm(sheaf_broker *broker, int64_t epoch,
                                                sheaf_error *error);

/* Identifies a delivered message, for acknowledging it. */
typedef struct {
    int64_t epoch;
    uint64_t tag;
} sheaf_receipt;

/* A delivered message. The receiver frees `body`. */
typedef struct {
    sheaf_buf body;
    sheaf_receipt receipt;
    bool is_redelivered;
} sheaf_delivery;

/* Wait up to `seconds` for a message from the consumed queues. Returns false if none comes. */
bool sheaf_broker_take(sheaf_broker *broker, double seconds, sheaf_delivery *delivery);

/*
 * Fetch the next message from `queue`, or return false. Use this only if the plan consumes no
 * queue. The message is requeued when the broker is closed, unless it has been acknowledged.
 */
bool sheaf_broker_get(sheaf_broker *broker, const char *queue, sheaf_delivery *delivery);

/* Acknowledge a message. A receipt that is zeroed or from an earlier epoch is ignored. */
void sheaf_broker_acknowledge(sheaf_broker *broker, sheaf_receipt receipt);

/* Pause or resume the delivery of messages. */
void sheaf_broker_pause(sheaf_broker *broker, bool is_paused);

typedef struct {
    int64_t messages; /* not counting those delivered but unacknowledged */
    int64_t consumers;
} sheaf_broker_depth;

/* Count the messages and consumers of a queue in the plan. Both are 0 without a connection. */
sheaf_broker_depth sheaf_broker_depth_of(sheaf_broker *broker, const char *queue);

void sheaf_broker_purge(sheaf_broker *broker, const char *queue);

/*
 * Take a lock until it is unlocked or `epoch` ends. Returns false if another connection holds it,
 * or if `epoch` has ended.
 */
bool sheaf_broker_lock(sheaf_broker *broker, int64_t epoch, const char *name);

void sheaf_broker_unlock(sheaf_broker *broker, int64_t epoch, const char *name);

#endif
