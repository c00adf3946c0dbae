/*
 * One connection to RabbitMQ, for one thread at a time. Private to lib/net.
 *
 * The first failure sticks: later calls do nothing, and the connection can only be closed.
 */
#ifndef SHEAF_NET_BROKER_CONNECTION_H
#define SHEAF_NET_BROKER_CONNECTION_H

#include "net/broker.h"

typedef struct connection connection;

/* What the broker has to say, as connection_listen() comes upon it. */
typedef struct {
    void (*deliver)(void *context, sheaf_delivery *delivery); /* takes over its body */
    void (*confirm)(void *context, uint64_t number, bool and_earlier);
    void (*send_back)(void *context); /* no queue has taken a message */
    void *context;
} connection_listener;

/* Never NULL. */
connection *connection_open(const sheaf_broker_address *address, connection_listener listener);
void connection_close(connection *c);

/* NULL while all is well. */
const char *connection_failure(const connection *c);

/* For poll(); -1 if there is none. */
int connection_socket(const connection *c);

/* Takes in what has come, without waiting, and keeps the heartbeat going. */
void connection_listen(connection *c);

sheaf_broker_depth connection_depth_of(connection *c, const char *queue);

/* Declares a queue, and binds it. */
void connection_declare(connection *c, const sheaf_broker_queue *queue);
void connection_declare_exchange(connection *c, const char *name);
void connection_purge(connection *c, const char *queue);
void connection_consume(connection *c, const sheaf_broker_queue *queue);
void connection_stop_consuming(connection *c, const sheaf_broker_queue *queue);

/* Has the next message of a queue delivered, if there is one. */
bool connection_get(connection *c, const char *queue);
void connection_acknowledge(connection *c, uint64_t tag);

/* Returns the number by which it will be confirmed. */
uint64_t connection_publish(connection *c, const sheaf_letter *letter);

/* False if another connection has the lock. */
bool connection_lock(connection *c, const char *name);
void connection_unlock(connection *c, const char *name);

#endif
