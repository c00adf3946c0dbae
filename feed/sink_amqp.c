/* The sink that publishes each change to a RabbitMQ exchange. docs/feed.md gives the messages. */
#include "base/date.h"
#include "feed/sink.h"
#include "net/broker.h"
#include "rdf/writer.h"

#include <stdlib.h>

typedef struct {
    const char *exchange;
    sheaf_buf lock;
    sheaf_broker *broker;
    int64_t epoch; /* of this round */
} publisher;

static sheaf_status open_publisher(const sheaf_sink_options *options, void **sink,
                                   sheaf_error *error)
{
    publisher *p = *sink = sheaf_alloc(sizeof *p);
    *p = (publisher){.exchange = options->name};
    sheaf_buf_format(&p->lock, "sheaf.feed.%s", p->exchange);
    sheaf_broker_plan plan = {options->broker, options->reporter, .lock = p->lock.at,
                              .lock_taken_message = "another feed is publishing to that exchange",
                              .exchange = p->exchange};
    return sheaf_broker_open(&plan, &p->broker, error);
}

static bool begin(void *sink)
{
    publisher *p = sink;
    p->epoch = sheaf_broker_epoch(p->broker);
    return p->epoch != 0;
}

static void put_field(sheaf_buf *json, const char *name, sheaf_str value)
{
    sheaf_buf_format(json, ",\"%s\":", name);
    sheaf_rdf_put_string(json, value);
}

static sheaf_status publish(void *sink, const sheaf_graph_change *change, sheaf_error *error)
{
    (void)error; /* a loss shows when the round is flushed */
    const publisher *p = sink;
    sheaf_buf json = {0};
    sheaf_date_text datestamp = sheaf_date_format(change->datestamp);
    sheaf_buf_format(&json, "{\"seq\":%lld", (long long)change->seq);
    put_field(&json, "store", sheaf_str_of(change->store_id));
    put_field(&json, "datestamp", sheaf_str_of(datestamp.text));
    put_field(&json, "kind", sheaf_str_of(change->kind));
    if (change->identifier)
        put_field(&json, "identifier", sheaf_str_of(change->identifier));
    put_field(&json, "graph", sheaf_str_of(change->graph));
    put_field(&json, "action", sheaf_str_of(sheaf_graph_actions[change->action]));
    if (change->triples.size)
        put_field(&json, "triples", change->triples);
    sheaf_buf_put(&json, change->has_more ? ",\"more\":true}" : ",\"more\":false}");
    sheaf_broker_post(p->broker, p->epoch,
                      &(sheaf_broker_message){.exchange = p->exchange,
                                              .media_type = "application/json",
                                              .body = sheaf_buf_str(&json)});
    sheaf_buf_free(&json);
    return SHEAF_OK;
}

static sheaf_status confirm(void *sink, sheaf_error *error)
{
    const publisher *p = sink;
    sheaf_status status = sheaf_broker_confirm(p->broker, p->epoch, error);
    if (status == SHEAF_NOT_FOUND)
        sheaf_error_set(error, "no queue is bound to the exchange %s, so nothing goes out yet",
                        p->exchange);
    return status;
}

static void close_publisher(void *sink)
{
    publisher *p = sink;
    sheaf_broker_close(p->broker);
    sheaf_buf_free(&p->lock);
    free(p);
}

const sheaf_sink_kind sheaf_amqp_sink = {.name = "amqp",
                                         .open = open_publisher,
                                         .begin = begin,
                                         .send = publish,
                                         .flush = confirm,
                                         .close = close_publisher};
