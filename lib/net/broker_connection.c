#include "net/broker_connection.h"

#include <amqp.h>
#include <amqp_ssl_socket.h>
#include <amqp_tcp_socket.h>
#include <curl/curl.h>
#include <stdlib.h>
#include <sys/time.h>

/* The broker refuses a lock by closing the channel, so locks use a separate channel. */
enum {
    MAIN_CHANNEL = 1,
    LOCK_CHANNEL = 2
};

enum {
    CONNECT_SECONDS = 10,
    ANSWER_SECONDS = 60
};

struct connection {
    amqp_connection_state_t state;
    connection_listener listener;
    sheaf_error failure;
    bool has_lock_channel;
    uint64_t published;

    /* The message whose frames are coming in. */
    sheaf_delivery incoming;
    uint64_t size;
    bool is_sent_back;
};

static void fail(connection *c, const char *what, amqp_bytes_t cause)
{
    if (!c->failure.message)
        sheaf_error_set(&c->failure, "%s%.*s", what, (int)cause.len, (const char *)cause.bytes);
}

/* check(), check_method() and check_reply() record any failure, and return false after one. */
static bool check(connection *c, const char *what, int status)
{
    if (status < 0)
        fail(c, what, amqp_cstring_bytes(amqp_error_string2(status)));
    return !c->failure.message;
}

static bool check_method(connection *c, amqp_method_t method)
{
    if (method.id == AMQP_CONNECTION_CLOSE_METHOD)
        fail(c, "the broker says: ", ((amqp_connection_close_t *)method.decoded)->reply_text);
    else if (method.id == AMQP_CHANNEL_CLOSE_METHOD)
        fail(c, "the broker says: ", ((amqp_channel_close_t *)method.decoded)->reply_text);
    else if (method.id == AMQP_BASIC_CANCEL_METHOD)
        fail(c, "a queue has been deleted", amqp_cstring_bytes(""));
    else if (method.id == AMQP_BASIC_NACK_METHOD)
        fail(c, "the broker could not keep a message", amqp_cstring_bytes(""));
    return !c->failure.message;
}

static bool check_reply(connection *c, amqp_rpc_reply_t reply)
{
    if (reply.reply_type == AMQP_RESPONSE_SERVER_EXCEPTION)
        return check_method(c, reply.reply);
    return check(c, "the connection is lost: ",
                 reply.reply_type == AMQP_RESPONSE_NORMAL ? 0 : reply.library_error);
}

static bool succeeded(connection *c)
{
    return check_reply(c, amqp_get_rpc_reply(c->state));
}

static amqp_table_entry_t entry(const char *key, amqp_field_value_t value)
{
    return (amqp_table_entry_t){amqp_cstring_bytes(key), value};
}

static amqp_field_value_t flag(bool is_set)
{
    return (amqp_field_value_t){AMQP_FIELD_KIND_BOOLEAN, {.boolean = is_set}};
}

static amqp_field_value_t text(const char *value)
{
    return (amqp_field_value_t){AMQP_FIELD_KIND_UTF8, {.bytes = amqp_cstring_bytes(value)}};
}

/* librabbitmq verifies the peer and its name, but cannot find the system's CA certificates. */
static amqp_socket_t *new_tls_socket(connection *c, const sheaf_broker_address *address)
{
    amqp_socket_t *socket = amqp_ssl_socket_new(c->state);
    const char *trust =
        address->ca_file ? address->ca_file : curl_version_info(CURLVERSION_NOW)->cainfo;
    if (!socket)
        sheaf_out_of_memory();
    if (!trust || amqp_ssl_socket_set_cacert(socket, trust))
        fail(c, "cannot read certificates from ", amqp_cstring_bytes(trust ? trust : "cacertfile"));
    if (address->cert_file &&
        amqp_ssl_socket_set_key(socket, address->cert_file, address->key_file))
        fail(c, "cannot use the certificate and key in ", amqp_cstring_bytes(address->cert_file));
    return socket;
}

static bool log_in(connection *c, const sheaf_broker_address *address)
{
    amqp_table_entry_t abilities[] = {entry("authentication_failure_close", flag(true)),
                                      entry("consumer_cancel_notify", flag(true))};
    amqp_table_entry_t properties[] = {
        entry("connection_name", text("sheaf " PACKAGE_VERSION)),
        entry("capabilities",
              (amqp_field_value_t){AMQP_FIELD_KIND_TABLE,
                                   {.table = {SHEAF_COUNT(abilities), abilities}}})};
    return check_reply(
        c, amqp_login_with_properties(c->state, address->vhost, 0, AMQP_DEFAULT_FRAME_SIZE,
                                      address->heartbeat,
                                      &(amqp_table_t){SHEAF_COUNT(properties), properties},
                                      AMQP_SASL_METHOD_PLAIN, address->user, address->password));
}

connection *sheaf_amqp_open(const sheaf_broker_address *address, connection_listener listener)
{
    connection *c = sheaf_alloc(sizeof *c);
    c->listener = listener;
    c->state = amqp_new_connection();
    amqp_socket_t *socket = !c->state           ? NULL
                            : address->uses_tls ? new_tls_socket(c, address)
                                                : amqp_tcp_socket_new(c->state);
    if (!socket || amqp_set_rpc_timeout(c->state, &(struct timeval){ANSWER_SECONDS, 0}))
        sheaf_out_of_memory();
    if (c->failure.message ||
        !check(c, "cannot connect: ",
               amqp_socket_open_noblock(socket, address->host, address->port,
                                        &(struct timeval){CONNECT_SECONDS, 0})) ||
        !log_in(c, address))
        return c;
    amqp_channel_open(c->state, MAIN_CHANNEL);
    if (succeeded(c))
        amqp_confirm_select(c->state, MAIN_CHANNEL);
    succeeded(c);
    return c;
}

void sheaf_amqp_close(connection *c)
{
    if (!c)
        return;
    /* Close the channel first, so that the broker processes its last acknowledgements. */
    if (!c->failure.message &&
        check_reply(c, amqp_channel_close(c->state, MAIN_CHANNEL, AMQP_REPLY_SUCCESS)))
        amqp_connection_close(c->state, AMQP_REPLY_SUCCESS);
    amqp_destroy_connection(c->state);
    sheaf_buf_free(&c->incoming.body);
    sheaf_error_clear(&c->failure);
    free(c);
}

const char *sheaf_amqp_failure(const connection *c)
{
    return c->failure.message;
}

int sheaf_amqp_socket(const connection *c)
{
    return c->failure.message ? -1 : amqp_get_sockfd(c->state);
}

static void take_method(connection *c, amqp_method_t method)
{
    if (method.id == AMQP_BASIC_DELIVER_METHOD) {
        const amqp_basic_deliver_t *deliver = method.decoded;
        c->incoming.receipt.tag = deliver->delivery_tag;
        c->incoming.is_redelivered = deliver->redelivered;
    } else if (method.id == AMQP_BASIC_ACK_METHOD) {
        const amqp_basic_ack_t *ack = method.decoded;
        c->listener.confirm(c->listener.context, ack->delivery_tag, ack->multiple);
    } else if (method.id == AMQP_BASIC_RETURN_METHOD) {
        c->is_sent_back = true;
    } else {
        check_method(c, method);
    }
}

/* A message is a method, a header with its size, and frames of its body (AMQP 0-9-1, 4.2.6). */
static void take_content(connection *c, const amqp_frame_t *frame)
{
    if (frame->frame_type == AMQP_FRAME_HEADER)
        c->size = frame->payload.properties.body_size;
    else
        sheaf_buf_add(&c->incoming.body, (sheaf_str){frame->payload.body_fragment.bytes,
                                                     frame->payload.body_fragment.len});
    if (c->incoming.body.size < c->size)
        return;
    if (c->is_sent_back) {
        sheaf_buf_free(&c->incoming.body);
        c->listener.send_back(c->listener.context);
    } else {
        c->listener.deliver(c->listener.context, &c->incoming);
    }
    c->incoming = (sheaf_delivery){0};
    c->is_sent_back = false;
}

void sheaf_amqp_listen(connection *c)
{
    while (!c->failure.message) {
        amqp_frame_t frame;
        amqp_maybe_release_buffers(c->state);
        /* With a zero timeout, librabbitmq would never notice that heartbeats have stopped. */
        int status = amqp_simple_wait_frame_noblock(c->state, &frame, &(struct timeval){0, 1});
        if (status == AMQP_STATUS_TIMEOUT || !check(c, "the connection is lost: ", status))
            return;
        if (frame.frame_type == AMQP_FRAME_METHOD)
            take_method(c, frame.payload.method);
        else if (frame.frame_type == AMQP_FRAME_HEADER || frame.frame_type == AMQP_FRAME_BODY)
            take_content(c, &frame);
    }
}

void sheaf_amqp_declare_exchange(connection *c, const char *name)
{
    if (c->failure.message)
        return;
    amqp_exchange_declare(c->state, MAIN_CHANNEL, amqp_cstring_bytes(name),
                          amqp_cstring_bytes("fanout"), false, true, false, false,
                          amqp_empty_table);
    succeeded(c);
}

sheaf_broker_depth sheaf_amqp_depth_of(connection *c, const char *queue)
{
    const amqp_queue_declare_ok_t *found =
        c->failure.message ? NULL
                           : amqp_queue_declare(c->state, MAIN_CHANNEL, amqp_cstring_bytes(queue),
                                                true, false, false, false, amqp_empty_table);
    return succeeded(c) && found ? (sheaf_broker_depth){found->message_count, found->consumer_count}
                                 : (sheaf_broker_depth){0};
}

void sheaf_amqp_declare(connection *c, const sheaf_broker_queue *queue)
{
    /* From version 4, RabbitMQ by default drops a message after twenty deliveries. */
    amqp_table_entry_t arguments[] = {
        entry("x-queue-type", text("quorum")),
        entry("x-delivery-limit", (amqp_field_value_t){AMQP_FIELD_KIND_I32, {.i32 = INT32_MAX}}),
        entry("x-single-active-consumer", flag(queue->has_one_consumer))};
    amqp_bytes_t name = amqp_cstring_bytes(queue->name);
    bool is_shared = !queue->is_private;
    if (!c->failure.message)
        amqp_queue_declare(c->state, MAIN_CHANNEL, name, false, is_shared, !is_shared, false,
                           (amqp_table_t){is_shared ? SHEAF_COUNT(arguments) : 0, arguments});
    if (succeeded(c) && queue->exchange)
        amqp_queue_bind(c->state, MAIN_CHANNEL, name, amqp_cstring_bytes(queue->exchange),
                        amqp_empty_bytes, amqp_empty_table);
    succeeded(c);
}

void sheaf_amqp_purge(connection *c, const char *queue)
{
    if (!c->failure.message)
        amqp_queue_purge(c->state, MAIN_CHANNEL, amqp_cstring_bytes(queue));
    succeeded(c);
}

/* The queue's name serves as the consumer tag. */
void sheaf_amqp_consume(connection *c, const sheaf_broker_queue *queue)
{
    amqp_bytes_t name = amqp_cstring_bytes(queue->name);
    if (!c->failure.message)
        amqp_basic_qos(c->state, MAIN_CHANNEL, 0, queue->prefetch, false);
    if (succeeded(c))
        amqp_basic_consume(c->state, MAIN_CHANNEL, name, name, false, false, false,
                           amqp_empty_table);
    succeeded(c);
}

void sheaf_amqp_stop_consuming(connection *c, const sheaf_broker_queue *queue)
{
    if (!c->failure.message)
        amqp_basic_cancel(c->state, MAIN_CHANNEL, amqp_cstring_bytes(queue->name));
    succeeded(c);
}

bool sheaf_amqp_get(connection *c, const char *queue)
{
    if (c->failure.message)
        return false;
    amqp_rpc_reply_t reply = amqp_basic_get(c->state, MAIN_CHANNEL, amqp_cstring_bytes(queue), 0);
    if (!check_reply(c, reply) || reply.reply.id != AMQP_BASIC_GET_OK_METHOD)
        return false;
    c->incoming.receipt.tag = ((const amqp_basic_get_ok_t *)reply.reply.decoded)->delivery_tag;
    return true;
}

void sheaf_amqp_acknowledge(connection *c, uint64_t tag)
{
    if (!c->failure.message)
        check(c, "the connection is lost: ", amqp_basic_ack(c->state, MAIN_CHANNEL, tag, false));
}

uint64_t sheaf_amqp_publish(connection *c, const sheaf_broker_message *letter)
{
    amqp_basic_properties_t properties = {._flags = AMQP_BASIC_CONTENT_TYPE_FLAG |
                                                    AMQP_BASIC_DELIVERY_MODE_FLAG,
                                          .content_type = amqp_cstring_bytes(letter->media_type),
                                          .delivery_mode = AMQP_DELIVERY_PERSISTENT};
    if (!c->failure.message)
        check(c, "the connection is lost: ",
              amqp_basic_publish(c->state, MAIN_CHANNEL,
                                 amqp_cstring_bytes(letter->exchange ? letter->exchange : ""),
                                 amqp_cstring_bytes(letter->queue ? letter->queue : ""), true,
                                 false, &properties,
                                 (amqp_bytes_t){letter->body.size, (void *)letter->body.at}));
    return ++c->published;
}

/* A lock is an exclusive queue, which the broker deletes when its connection ends. */
bool sheaf_amqp_lock(connection *c, const char *name)
{
    if (!c->failure.message && !c->has_lock_channel)
        amqp_channel_open(c->state, LOCK_CHANNEL);
    c->has_lock_channel = true;
    if (!succeeded(c))
        return false;
    amqp_queue_declare(c->state, LOCK_CHANNEL, amqp_cstring_bytes(name), false, false, true, false,
                       amqp_empty_table);
    amqp_rpc_reply_t reply = amqp_get_rpc_reply(c->state);
    if (reply.reply_type != AMQP_RESPONSE_SERVER_EXCEPTION ||
        reply.reply.id != AMQP_CHANNEL_CLOSE_METHOD ||
        ((const amqp_channel_close_t *)reply.reply.decoded)->reply_code != AMQP_RESOURCE_LOCKED)
        return check_reply(c, reply);
    check(c, "the connection is lost: ",
          amqp_send_method(c->state, LOCK_CHANNEL, AMQP_CHANNEL_CLOSE_OK_METHOD,
                           &(amqp_channel_close_ok_t){0}));
    if (!c->failure.message)
        amqp_channel_open(c->state, LOCK_CHANNEL);
    succeeded(c);
    return false;
}

void sheaf_amqp_unlock(connection *c, const char *name)
{
    if (!c->failure.message)
        amqp_queue_delete(c->state, LOCK_CHANNEL, amqp_cstring_bytes(name), false, false);
    succeeded(c);
}
