/*
 * A link to RabbitMQ that any thread may use. A thread of its own keeps the heartbeat going, and
 * connects again whenever the connection is lost. Each connection has a new epoch: what was
 * delivered in an earlier one comes again, and its locks are gone.
 */
#ifndef SHEAF_NET_BROKER_H
#define SHEAF_NET_BROKER_H

#include "net/broker_address.h"

typedef struct sheaf_broker sheaf_broker;

/* A durable quorum queue, unless it is private. */
typedef struct {
    const char *name;
    const char *exchange;  /* that it is bound to, or NULL */
    bool has_one_consumer; /* others wait until that one goes */
    uint16_t prefetch;     /* unless 0, it is consumed, with so many unacknowledged at most */
    bool is_private;       /* to the connection, and ends with it */
} sheaf_broker_queue;

/* What each connection sets up. Its strings and pointers are borrowed. */
typedef struct {
    const sheaf_broker_address *address;
    const sheaf_reporter *reporter; /* hears of lost connections; may be NULL */
    const char *lock;               /* to have before all else, or NULL */
    const char *rival;              /* what to say if that is taken */
    const char *exchange;           /* a fanout, or NULL */
    sheaf_broker_queue queues[4];   /* those that have a name */
} sheaf_broker_plan;

/* Fails unless the first connection can be made; with SHEAF_CLASH if the lock stays taken. */
SHEAF_CHECKED sheaf_status sheaf_broker_open(const sheaf_broker_plan *plan, sheaf_broker **broker,
                                             sheaf_error *error);
void sheaf_broker_close(sheaf_broker *broker);

/* 0 while there is no connection. */
int64_t sheaf_broker_epoch(sheaf_broker *broker);

/* Fails unless the connection of this epoch stands; with SHEAF_CLASH if the lock stays taken. */
SHEAF_CHECKED sheaf_status sheaf_broker_check(sheaf_broker *broker, int64_t epoch,
                                              sheaf_error *error);

/* Set `queue` or `exchange`. */
typedef struct {
    const char *queue, *exchange;
    const char *media_type;
    sheaf_str body;
} sheaf_letter;

/* Sends a message, unless the epoch is over. */
void sheaf_broker_post(sheaf_broker *broker, int64_t epoch, const sheaf_letter *letter);

/*
 * Waits until the broker has all that was posted on disk. SHEAF_NETWORK if the epoch ends first,
 * and SHEAF_NOT_FOUND if there was no queue to take one of them.
 */
SHEAF_CHECKED sheaf_status sheaf_broker_confirm(sheaf_broker *broker, int64_t epoch,
                                                sheaf_error *error);

typedef struct {
    int64_t epoch;
    uint64_t tag;
} sheaf_receipt;

/* Whoever gets one frees its body. */
typedef struct {
    sheaf_buf body;
    sheaf_receipt receipt;
    bool is_redelivered;
} sheaf_delivery;

/* The next message from the queues that are consumed, if one comes within this time. */
bool sheaf_broker_take(sheaf_broker *broker, double seconds, sheaf_delivery *delivery);

/*
 * The next of a queue, where none is consumed. Unless it is acknowledged, it goes back on closing.
 */
bool sheaf_broker_get(sheaf_broker *broker, const char *queue, sheaf_delivery *delivery);

/* Does nothing with a zeroed receipt, or one of an earlier epoch. */
void sheaf_broker_acknowledge(sheaf_broker *broker, sheaf_receipt receipt);

/* Has no more messages delivered, or has them again. */
void sheaf_broker_pause(sheaf_broker *broker, bool is_paused);

typedef struct {
    int64_t messages; /* that nobody has in hand */
    int64_t consumers;
} sheaf_broker_depth;

/* Of a queue in the plan. Zeroed without a connection. */
sheaf_broker_depth sheaf_broker_depth_of(sheaf_broker *broker, const char *queue);
void sheaf_broker_purge(sheaf_broker *broker, const char *queue);

/* Takes a lock for the rest of the epoch, unless another connection has it or that is over. */
bool sheaf_broker_lock(sheaf_broker *broker, int64_t epoch, const char *name);
void sheaf_broker_unlock(sheaf_broker *broker, int64_t epoch, const char *name);

#endif
