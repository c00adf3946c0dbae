#include "feed/follower.h"

#include "base/date.h"
#include "base/iri.h"
#include "net/broker.h"

enum {
    PREFETCH = 64
};

#define POLL_SECONDS 0.25

typedef struct {
    sheaf_op *op;
    const sheaf_follow_request *request;
    sheaf_broker *broker;
    sheaf_sink sink;
    const char *refused;        /* the queue for what the sink will not take */
    int64_t applied, set_aside; /* messages */
} following;

static sheaf_status read_change(const following *f, const json_t *message,
                                sheaf_graph_change *change)
{
    const char *graph = sheaf_json_string(message, "graph");
    const char *word = sheaf_json_string(message, "action");
    const char *triples = sheaf_json_string(message, "triples");
    for (sheaf_graph_action action = 0; graph && action <= SHEAF_GRAPH_DELETE; action++) {
        *change = (sheaf_graph_change){.graph = graph,
                                       .action = action,
                                       .triples = sheaf_str_of(triples ? triples : ""),
                                       .has_more = json_is_true(json_object_get(message, "more"))};
        if (sheaf_same(word, sheaf_graph_actions[action]) &&
            (triples || action == SHEAF_GRAPH_DELETE))
            return SHEAF_OK;
    }
    return sheaf_fail(&f->op->error, SHEAF_BAD_INPUT, "%s: a message is no change to a graph",
                      f->request->queue);
}

/*
 * Send a change until the sink has it. Give up once the connection to the broker is lost, since a
 * standby follower may then have applied this message, and later ones.
 */
static sheaf_status deliver(following *f, const sheaf_graph_change *change, int64_t epoch)
{
    sheaf_error *error = &f->op->error;
    for (int retry = 0;;) {
        sheaf_status status = sheaf_broker_check(f->broker, epoch, error);
        if (status)
            return status;
        if (sheaf_sink_begin(&f->sink))
            status = sheaf_sink_send(&f->sink, change, error);
        if (!status)
            status = sheaf_sink_flush(&f->sink, error);
        if (status == SHEAF_SKIPPED)
            continue;
        if (status != SHEAF_NETWORK)
            return status;
        int wait = sheaf_http_back_off(retry++);
        sheaf_warn(f->op->reporter, "%s; trying again in %d s", error->message, wait);
        sheaf_sleep_unless(wait, f->request->sink.is_stopped);
    }
}

static sheaf_status take(following *f, const sheaf_delivery *delivery)
{
    sheaf_op *op = f->op;
    int64_t epoch = delivery->receipt.epoch;
    json_t *message = json_loadb(sheaf_buf_text(&delivery->body), delivery->body.size, 0, NULL);
    sheaf_graph_change change;
    sheaf_status status = read_change(f, message, &change);
    if (!status)
        status = deliver(f, &change, epoch);
    json_decref(message);
    if (status == SHEAF_BAD_INPUT) {
        sheaf_warn(op->reporter, "%s; the message is set aside in %s", op->error.message,
                   f->refused);
        sheaf_broker_post(f->broker, epoch,
                          &(sheaf_broker_message){f->refused, .media_type = "application/json",
                                                  .body = sheaf_buf_str(&delivery->body)});
        status = sheaf_broker_confirm(f->broker, epoch, &op->error);
        f->set_aside += !status;
    } else if (!status) {
        sheaf_op_progress(op, ++f->applied, -1);
    }
    if (!status)
        sheaf_broker_acknowledge(f->broker, delivery->receipt);
    return status == SHEAF_NETWORK || status == SHEAF_CANCELLED ? SHEAF_OK : status;
}

static sheaf_status follow(following *f)
{
    const sheaf_follow_request *request = f->request;
    sheaf_status status = SHEAF_OK;
    sheaf_op_begin_stage(f->op, "changes");
    for (int silences = 0; !status && !*request->sink.is_stopped && silences < 2;) {
        sheaf_delivery delivery;
        if (sheaf_broker_take(f->broker, POLL_SECONDS, &delivery)) {
            status = take(f, &delivery);
            sheaf_buf_free(&delivery.body);
            silences = 0;
            continue;
        }
        sheaf_sink_idle(&f->sink);
        bool may_end = request->ends_when_idle &&
                       !sheaf_broker_depth_of(f->broker, request->queue).messages &&
                       sheaf_broker_epoch(f->broker);
        silences = may_end ? silences + 1 : 0;
    }
    return status;
}

sheaf_status sheaf_op_follow(sheaf_op *op, const sheaf_follow_request *request,
                             sheaf_result *result)
{
    following f = {.op = op,
                   .request = request,
                   .refused = sheaf_arena_join(&op->arena, request->queue, ".refused")};

    /* Changes must be applied in order, so a second follower of the queue only stands by. */
    sheaf_broker_plan plan = {request->broker, op->reporter, .exchange = request->exchange,
                              .queues = {{.name = f.refused},
                                         {.name = request->queue,
                                          .exchange = request->exchange,
                                          .has_one_consumer = true,
                                          .prefetch = PREFETCH}}};
    sheaf_status status = sheaf_sink_open(&f.sink, request->sink_kind, &request->sink, &op->error);
    if (!status)
        status = sheaf_broker_open(&plan, &f.broker, &op->error);
    if (!status && !request->ends_when_idle)
        sheaf_op_note(op, "following %s at %s into %s", request->exchange, request->broker->shown,
                      sheaf_iri_without_credentials(&op->arena, request->sink.name));
    if (!status)
        status = follow(&f);
    sheaf_broker_close(f.broker);
    sheaf_sink_close(&f.sink);
    result->needs_attention = f.set_aside && request->ends_when_idle;
    sheaf_result_set_json(result, json_pack("{sI sI}", "applied", (json_int_t)f.applied,
                                            "set_aside", (json_int_t)f.set_aside));
    sheaf_result_say(result, "%lld applied, %lld set aside", (long long)f.applied,
                     (long long)f.set_aside);
    return status;
}
