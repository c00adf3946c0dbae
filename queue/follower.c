#include "queue/follower.h"

#include "base/date.h"
#include "base/escape.h"
#include "base/iri.h"
#include "base/json.h"
#include "base/limits.h"
#include "net/broker.h"

enum {
    PREFETCH = 64,
    TRIES_AT_500 = 3, /* which is how Virtuoso refuses a statement */
    QUOTED_BYTES = 200
};

#define GLANCE_SECONDS 0.25

typedef struct {
    sheaf_follower *follower;
    sheaf_broker *broker;
    sheaf_http *http;
    const char *refused; /* the queue for what the triple store will not take */
} following;

static uint64_t any_size(const sheaf_http_response *response)
{
    (void)response;
    return SHEAF_MAX_RECORD_BYTES;
}

/* N-Triples goes as Turtle, which the protocol's servers all read. */
static sheaf_status read_change(const following *f, const json_t *change, sheaf_buf *url,
                                sheaf_http_request *request, sheaf_error *error)
{
    const char *graph = sheaf_json_string(change, "graph");
    const char *action = sheaf_json_string(change, "action");
    const char *triples = sheaf_json_string(change, "triples");
    const char *method = sheaf_same(action, "delete")               ? "DELETE"
                         : sheaf_same(action, "replace") && triples ? "PUT"
                         : sheaf_same(action, "add") && triples     ? "POST"
                                                                    : NULL;
    if (!graph || !method)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "%s: a message is no change to a graph",
                          f->follower->queue);
    sheaf_buf_format(url, "%s%cgraph=", f->follower->url,
                     strchr(f->follower->url, '?') ? '&' : '?');
    sheaf_escape(url, sheaf_str_of(graph), '%', SHEAF_URL_UNRESERVED);
    *request = (sheaf_http_request){.url = url->at,
                                    .named_url = f->follower->url,
                                    .method = method,
                                    .media_type = triples ? "text/turtle" : NULL,
                                    .body = sheaf_str_of(triples ? triples : ""),
                                    .may_use_digest = true,
                                    .is_cancelled = f->follower->is_stopped,
                                    .limit_for = any_size};
    return SHEAF_OK;
}

static void quote(sheaf_http_response *response, sheaf_error *error)
{
    sheaf_buf said = {0};
    sheaf_error ignored = {0};
    if (!sheaf_http_is_page(response) &&
        !sheaf_input_head(&response->body, QUOTED_BYTES, &said, &ignored) && said.size)
        sheaf_error_set(error, "%s: %.*s", error->message, (int)strcspn(said.at, "\r\n"), said.at);
    sheaf_error_clear(&ignored);
    sheaf_buf_free(&said);
}

/* SHEAF_BAD_INPUT if the fault seems to lie with this one message. */
static sheaf_status send_once(const following *f, const sheaf_http_request *request, int *faults,
                              sheaf_error *error)
{
    sheaf_http_response response = {0};
    sheaf_status status = sheaf_http_ask(f->http, request, &response, error);
    long code = response.code;
    if (status && code >= 400)
        quote(&response, error);
    sheaf_http_response_free(&response);
    if (code == 404 && sheaf_equal(request->method, "DELETE"))
        return SHEAF_OK;
    return code == 400 || code == 413 || code == 414 || code == 422 ||
                   (code == 500 && ++*faults == TRIES_AT_500)
               ? SHEAF_BAD_INPUT
               : status;
}

/* Once the connection is lost, a standby may have applied this message, and later ones. */
static sheaf_status apply(const following *f, const sheaf_delivery *delivery, sheaf_error *error)
{
    json_t *change = json_loadb(sheaf_buf_text(&delivery->body), delivery->body.size, 0, NULL);
    sheaf_buf url = {0};
    sheaf_http_request request;
    sheaf_status status = read_change(f, change, &url, &request, error);
    for (int retry = 0, faults = 0; !status; retry++) {
        if ((status = sheaf_broker_check(f->broker, delivery->receipt.epoch, error)) ||
            (status = send_once(f, &request, &faults, error)) != SHEAF_NETWORK)
            break;
        int wait = sheaf_http_back_off(retry);
        sheaf_warn(f->follower->http->reporter, "%s; trying again in %d s", error->message, wait);
        sheaf_sleep_unless(wait, f->follower->is_stopped);
        status = SHEAF_OK;
    }
    sheaf_buf_free(&url);
    json_decref(change);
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
    return status == SHEAF_NETWORK || status == SHEAF_STOP ? SHEAF_OK : status;
}

sheaf_status sheaf_follower_run(sheaf_follower *follower, sheaf_error *error)
{
    sheaf_arena arena = {0};
    following f = {follower, .http = sheaf_http_new(follower->http),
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
        } else if (follower->ends_when_idle) {
            bool is_empty = !sheaf_broker_depth_of(f.broker, follower->queue).messages &&
                            sheaf_broker_epoch(f.broker);
            silences = is_empty ? silences + 1 : 0;
            if (silences == 2)
                break;
        }
    }
    sheaf_broker_close(f.broker);
    sheaf_http_free(f.http);
    sheaf_arena_free(&arena);
    return status;
}
