#include "net/broker_address.h"

#include "base/escape.h"

#include <amqp.h>

enum {
    USUAL_HEARTBEAT = 10,
    LONGEST_HEARTBEAT = 60
};

/* Parse a query parameter. The names are those that RabbitMQ's own clients use. */
static sheaf_status read_parameter(sheaf_broker_address *address, sheaf_str parameter,
                                   sheaf_arena *arena, sheaf_error *error)
{
    sheaf_str name;
    sheaf_buf decoded = {0};
    sheaf_str_split(&parameter, "=", &name);
    sheaf_unescape(&decoded, parameter, '%');
    const char *value = sheaf_arena_take(arena, &decoded);
    const char **file = sheaf_str_is(name, "cacertfile") ? &address->ca_file
                        : sheaf_str_is(name, "certfile") ? &address->cert_file
                        : sheaf_str_is(name, "keyfile")  ? &address->key_file
                                                         : NULL;
    int64_t seconds = 0;
    if (file && !address->uses_tls)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "%.*s needs amqps://", SHEAF_STR_ARGS(name));
    if (file)
        *file = value;
    else if (!sheaf_str_is(name, "heartbeat"))
        return sheaf_fail(error, SHEAF_BAD_INPUT,
                          "its query may have only cacertfile, certfile, keyfile and heartbeat");
    else if (sheaf_str_number(sheaf_str_of(value), &seconds) && seconds >= 1 &&
             seconds <= LONGEST_HEARTBEAT)
        address->heartbeat = (int)seconds;
    else
        return sheaf_fail(error, SHEAF_BAD_INPUT, "heartbeat takes seconds from 1 to %d",
                          LONGEST_HEARTBEAT);
    return SHEAF_OK;
}

sheaf_status sheaf_broker_address_read(sheaf_broker_address *address, const char *url,
                                       sheaf_arena *arena, sheaf_error *error)
{
    sheaf_str query = sheaf_str_of(url);
    sheaf_str head;
    sheaf_str_split(&query, "?", &head);
    struct amqp_connection_info parts;
    amqp_default_connection_info(&parts);
    if (strpbrk(url, SHEAF_SPACES) || amqp_parse_url(sheaf_arena_copy(arena, head), &parts))
        return sheaf_fail(
            error, SHEAF_BAD_INPUT,
            "this is no URL of the form amqp://USER:PASSWORD@HOST:PORT/VHOST; in a password, write / as %%2F, ? as %%3F and @ as %%40");

    /* Strictly, a lone "/" names an empty virtual host. No broker has one, so use the default. */
    *address = (sheaf_broker_address){.host = parts.host,
                                      .vhost = *parts.vhost ? parts.vhost : "/",
                                      .user = parts.user,
                                      .password = parts.password,
                                      .port = parts.port,
                                      .heartbeat = USUAL_HEARTBEAT,
                                      .uses_tls = parts.ssl};
    address->shown =
        sheaf_arena_format(arena, strchr(parts.host, ':') ? "%s://[%s]:%d/%s" : "%s://%s:%d/%s",
                           parts.ssl ? "amqps" : "amqp", parts.host, parts.port,
                           sheaf_equal(address->vhost, "/") ? "" : address->vhost);
    sheaf_status status = SHEAF_OK;
    for (sheaf_str parameter; !status && query.size && sheaf_str_split(&query, "&", &parameter);)
        status = read_parameter(address, parameter, arena, error);
    if (!address->key_file)
        address->key_file = address->cert_file;
    return status;
}
