/*
 * One connection to RabbitMQ, for one thread at a time. Private to lib/net.
 *
 * The first failure sticks: later calls do nothing, and the connection can only be closed.
 */
#ifndef SHEAF_NET_BROKER_CONNECTION_H
#define SHEAF_NET_BROKER_CONNECTION_H

#include "net/broker.h"

typedef struct connection connection;

/* What the broker has to say, as sheaf_amqp_listen() comes upon it. */
typedef struct {
    void (*deliver)(void *context, sheaf_delivery *delivery); /* takes over its body */
    void (*confirm)(void *context, uint64_t number, bool and_earlier);
    void (*send_back)(void *context); /* no queue has taken a message */
    void *context;
} connection_listener;

/* Never NULL. */
connection *sheaf_amqp_open(const sheaf_broker_address *address, connection_listener listener);
void sheaf_amqp_close(connection *c);

/* NULL while all is well. */
const char *sheaf_amqp_failure(const connection *c);

/* For poll(); -1 if there is none. */
int sheaf_amqp_socket(const connection *c);

/* Takes in what has come, without waiting, and keeps the heartbeat going. */
void sheaf_amqp_listen(connection *c);

sheaf_broker_depth sheaf_amqp_depth_of(connection *c, const char *queue);

/* Declares a queue, and binds it. */
void sheaf_amqp_declare(connection *c, const sheaf_broker_queue *queue);
void sheaf_amqp_declare_exchange(connection *c, const char *name);
void sheaf_amqp_purge(connection *c, const char *queue);
void sheaf_amqp_consume(connection *c, const sheaf_broker_queue *queue);
void sheaf_amqp_stop_consuming(connection *c, const sheaf_broker_queue *queue);

/* Has the next message of a queue delivered, if there is one. */
bool sheaf_amqp_get(connection *c, const char *queue);
void sheaf_amqp_acknowledge(connection *c, uint64_t tag);

/* Returns the number by which it will be confirmed. */
uint64_t sheaf_amqp_publish(connection *c, const sheaf_letter *letter);

/* False if another connection has the lock. */
bool sheaf_amqp_lock(connection *c, const char *name);
void sheaf_amqp_unlock(connection *c, const char *name);

#endif
