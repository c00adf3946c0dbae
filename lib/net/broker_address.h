/* The address of a RabbitMQ broker, and the credentials for it. */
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

/*
 * Parse an amqp: or amqps: URL. The strings are allocated in `arena`. Error messages never quote
 * the URL, since it may contain a password.
 */
SHEAF_CHECKED sheaf_status sheaf_broker_address_read(sheaf_broker_address *address, const char *url,
                                                     sheaf_arena *arena, sheaf_error *error);

#endif
