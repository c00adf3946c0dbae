/*
 * A single connection to RabbitMQ, for one thread at a time. Private to lib/net. After the first
 * failure, further calls do nothing and the connection can only be closed.
 */
#ifndef SHEAF_NET_BROKER_CONNECTION_H
#define SHEAF_NET_BROKER_CONNECTION_H

#include "net/broker.h"

typedef struct connection connection;

/* The callbacks that sheaf_amqp_listen() calls for what the broker sends. */
typedef struct {
    void (*deliver)(void *context, sheaf_delivery *delivery); /* takes ownership of the body */
    void (*confirm)(void *context, uint64_t number, bool and_earlier);
    void (*send_back)(void *context); /* a message was returned because no queue took it */
    void *context;
} connection_listener;

/*
 * Connect and log in. This never returns NULL, so check sheaf_amqp_failure(). The caller frees the
 * connection with sheaf_amqp_close().
 */
connection *sheaf_amqp_open(const sheaf_broker_address *address, connection_listener listener);

void sheaf_amqp_close(connection *c);

/* Return the message of the first failure, valid until the connection is closed, or NULL. */
const char *sheaf_amqp_failure(const connection *c);

/* Return the socket, for poll(), or -1 after a failure. */
int sheaf_amqp_socket(const connection *c);

/* Process the frames that have arrived, without waiting, and send any heartbeat that is due. */
void sheaf_amqp_listen(connection *c);

sheaf_broker_depth sheaf_amqp_depth_of(connection *c, const char *queue);

/* Declare a queue, and bind it to its exchange if it has one. */
void sheaf_amqp_declare(connection *c, const sheaf_broker_queue *queue);

void sheaf_amqp_declare_exchange(connection *c, const char *name);
void sheaf_amqp_purge(connection *c, const char *queue);
void sheaf_amqp_consume(connection *c, const sheaf_broker_queue *queue);
void sheaf_amqp_stop_consuming(connection *c, const sheaf_broker_queue *queue);

/*
 * Request a queue's next message, which sheaf_amqp_listen() delivers. Returns false if there is
 * none.
 */
bool sheaf_amqp_get(connection *c, const char *queue);

void sheaf_amqp_acknowledge(connection *c, uint64_t tag);

/* Publish a message, and return the sequence number that its confirmation will carry. */
uint64_t sheaf_amqp_publish(connection *c, const sheaf_broker_message *letter);

/* Take a lock. Returns false if another connection holds it, or on failure. */
bool sheaf_amqp_lock(connection *c, const char *name);

void sheaf_amqp_unlock(connection *c, const char *name);

#endif
