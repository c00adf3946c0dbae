#include "queue/follower.h"

#include "base/date.h"
#include "base/json.h"
#include "net/broker.h"
#include "queue/graph_store.h"

enum {
    PREFETCH = 64
};

#define GLANCE_SECONDS 0.25

typedef struct {
    sheaf_follower *follower;
    sheaf_broker *broker;
    sheaf_graph_store store;
    const char *refused; /* the queue for what the triple store will not take */
} following;

static sheaf_status read_change(const following *f, const json_t *message,
                                sheaf_graph_change *change, sheaf_error *error)
{
    const char *graph = sheaf_json_string(message, "graph");
    const char *action = sheaf_json_string(message, "action");
    const char *triples = sheaf_json_string(message, "triples");
    const char *method = sheaf_same(action, "delete")               ? "DELETE"
                         : sheaf_same(action, "replace") && triples ? "PUT"
                         : sheaf_same(action, "add") && triples     ? "POST"
                                                                    : NULL;
    if (!graph || !method)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "%s: a message is no change to a graph",
                          f->follower->queue);
    *change = (sheaf_graph_change){.method = method, .graph = graph, .triples = triples};
    return SHEAF_OK;
}

/* Once the connection is lost, a standby may have applied this message, and later ones. */
static sheaf_status apply(following *f, const sheaf_delivery *delivery, sheaf_error *error)
{
    json_t *message = json_loadb(sheaf_buf_text(&delivery->body), delivery->body.size, 0, NULL);
    sheaf_graph_change change;
    sheaf_status status = read_change(f, message, &change, error);
    for (int retry = 0; !status;) {
        if ((status = sheaf_broker_check(f->broker, delivery->receipt.epoch, error)) ||
            (status = sheaf_graph_store_try(&f->store, &change, error)) != SHEAF_NETWORK)
            break;
        status = SHEAF_OK;
        if (change.trusts_any_200)
            continue;
        int wait = sheaf_http_back_off(retry++);
        sheaf_warn(f->follower->http->reporter, "%s; trying again in %d s", error->message, wait);
        sheaf_sleep_unless(wait, f->follower->is_stopped);
    }
    json_decref(message);
    return status;
}

static sheaf_status take(following *f, const sheaf_delivery *delivery, sheaf_error *error)
{
    sheaf_follower *follower = f->follower;
    sheaf_str message = sheaf_buf_str(&delivery->body);
    sheaf_status status = apply(f, delivery, error);
    if (status == SHEAF_BAD_INPUT) {
        sheaf_warn(follower->http->reporter, "%s; the message is set aside in %s", error->message,
                   f->refused);
        sheaf_broker_post(
            f->broker, delivery->receipt.epoch,
            &(sheaf_letter){f->refused, .media_type = "application/json", .body = message});
        status = sheaf_broker_confirm(f->broker, delivery->receipt.epoch, error);
        follower->set_aside += !status;
    } else if (!status) {
        follower->progress(follower->context, ++follower->applied);
    }
    if (!status)
        sheaf_broker_acknowledge(f->broker, delivery->receipt);
    return status == SHEAF_NETWORK || status == SHEAF_CANCELLED ? SHEAF_OK : status;
}

sheaf_status sheaf_follower_run(sheaf_follower *follower, sheaf_error *error)
{
    sheaf_arena arena = {0};
    following f = {follower,
                   .store = {sheaf_http_new(follower->http), follower->url, follower->is_stopped},
                   .refused = sheaf_arena_join(&arena, follower->queue, ".refused")};
    /* Changes must be applied in order, so a second follower of the queue only stands by. */
    sheaf_broker_plan plan = {follower->address, follower->http->reporter,
                              .exchange = follower->exchange,
                              .queues = {{.name = f.refused},
                                         {.name = follower->queue,
                                          .exchange = follower->exchange,
                                          .has_one_consumer = true,
                                          .prefetch = PREFETCH}}};
    sheaf_status status = sheaf_broker_open(&plan, &f.broker, error);
    if (!status)
        follower->progress(follower->context, 0);
    for (int silences = 0; !status && !*follower->is_stopped;) {
        sheaf_delivery delivery;
        if (sheaf_broker_take(f.broker, GLANCE_SECONDS, &delivery)) {
            status = take(&f, &delivery, error);
            sheaf_buf_free(&delivery.body);
            silences = 0;
            continue;
        }
        f.store.is_working = false;
        if (follower->ends_when_idle) {
            bool is_empty = !sheaf_broker_depth_of(f.broker, follower->queue).messages &&
                            sheaf_broker_epoch(f.broker);
            silences = is_empty ? silences + 1 : 0;
            if (silences == 2)
                break;
        }
    }
    sheaf_broker_close(f.broker);
    sheaf_http_free(f.store.http);
    sheaf_arena_free(&arena);
    return status;
}
