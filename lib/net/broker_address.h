/* Where a RabbitMQ broker is, and how to log in to it. */
#ifndef SHEAF_NET_BROKER_ADDRESS_H
#define SHEAF_NET_BROKER_ADDRESS_H

#include "base/arena.h"

typedef struct {
    const char *shown; /* the URL without its credentials and query */
    const char *host, *vhost, *user, *password;
    int port;
    int heartbeat; /* in seconds */
    bool uses_tls;
    const char *ca_file, *cert_file, *key_file; /* each may be NULL */
} sheaf_broker_address;

/* Reads an amqp: or amqps: URL. Its strings go in the arena. No message quotes the URL. */
SHEAF_CHECKED sheaf_status sheaf_broker_address_read(sheaf_broker_address *address, const char *url,
                                                     sheaf_arena *arena, sheaf_error *error);

#endif
