/* A harvest's requests. A worker also repairs, parses and maps the page that it has fetched. */
#include "base/limits.h"
#include "harvester/harvest.h"
#include "jobs/amqp/tasks.h"
#include "pipeline/maps/fetch_rdf.h"

#include <stdlib.h>

typedef struct borrowed_answer borrowed_answer;

typedef struct {
    const sheaf_task_sender *sender;
    pthread_mutex_t lock; /* for what follows, since pages are fetched ahead */
    sheaf_buf brief;      /* see sheaf_derive_brief(); empty until the source has a name */
    sheaf_buf session;    /* see sheaf_http_session_wire(); it goes out with each request */
    SHEAF_VEC(borrowed_answer *) answers;
} harvesting;

/* A worker's answer, which is kept for as long as a response borrows from it. */
struct borrowed_answer {
    harvesting *harvesting;
    sheaf_sent_task *sent;
    sheaf_remote_answers derived;
};

typedef struct {
    const char *url;
    int retries;
    const char *prefix; /* unless NULL, the page is to be prepared */
    sheaf_str brief;
    const char *named_url; /* the repository's, in a request for a complete map */
} oai_request;

static void wire_request(sheaf_wire *w, oai_request *request)
{
    sheaf_wire_text(w, &request->url);
    request->retries = (int)sheaf_wire_index(w, (size_t)request->retries, INT32_MAX);
    sheaf_wire_text_or_null(w, &request->prefix);
    sheaf_wire_str(w, &request->brief);
}

/* Make a client that goes on from where the harvest's earlier requests left off. */
static sheaf_http *resume_session(const sheaf_worker_tools *tools, sheaf_str session)
{
    sheaf_http *http = sheaf_http_new(&tools->http);
    if (session.size)
        sheaf_http_session_wire(&(sheaf_wire){.rest = session}, http);
    return http;
}

/* Free the client, and answer with its session if that has changed, or else with no bytes. */
static void end_session(sheaf_http *http, sheaf_str before, sheaf_wire *answer)
{
    sheaf_buf after = {0};
    sheaf_http_session_wire(&(sheaf_wire){.out = &after}, http);
    if (sheaf_str_equal(before, sheaf_buf_str(&after)))
        sheaf_buf_clear(&after);
    sheaf_wire_buf(answer, &after);
    sheaf_buf_free(&after);
    sheaf_http_free(http);
}

/* Write or read what a request gave. A prepared page needs no body. `prepared` may be NULL. */
static sheaf_status wire_outcome(sheaf_wire *w, sheaf_status status, sheaf_http_response *response,
                                 sheaf_prepared *prepared, sheaf_error *error)
{
    sheaf_wire_status(w, &status, error);
    sheaf_http_response_wire(w, response);
    if (prepared && !status)
        sheaf_prepared_wire(w, prepared);
    sheaf_buf body = {0};
    sheaf_status reading = w->out && !status && !(prepared && prepared->is_ready)
                               ? sheaf_input_head(&response->body, SIZE_MAX, &body, error)
                               : SHEAF_OK;
    response->body.bytes = sheaf_buf_str(&body);
    sheaf_wire_str(w, &response->body.bytes);
    sheaf_wire_status(w, &reading, error);
    sheaf_buf_free(&body);
    return status ? status : reading;
}

static void map_ahead(const sheaf_worker_tools *tools, const oai_request *request,
                      const sheaf_prepared *prepared, sheaf_wire *answer)
{
    sheaf_wire brief = {.rest = request->brief};
    sheaf_mapper_take_brief(tools->mapper, &brief);
    for (size_t i = 0; i < prepared->records.count && !brief.is_broken && !*tools->is_cancelled;
         i++)
        sheaf_mapper_answer_ahead(tools->mapper, request->prefix, &prepared->records.at[i].record,
                                  answer);
}

void sheaf_perform_oai_request(const sheaf_worker_tools *tools, sheaf_wire *task,
                               sheaf_wire *answer)
{
    oai_request request = {0};
    sheaf_str session = {0};
    wire_request(task, &request);
    sheaf_wire_str(task, &session);
    if (task->is_broken)
        return;
    sheaf_client client = {.http = resume_session(tools, session),
                           .retries = request.retries,
                           .is_cancelled = tools->is_cancelled};
    sheaf_http_response response = {0};
    sheaf_prepared prepared = {0};
    sheaf_error error = {0};
    sheaf_status status = sheaf_client_get(&client, request.url, &response, &error);
    end_session(client.http, session, answer);
    if (!status && request.prefix)
        sheaf_prepare(&prepared, &response.body, SHEAF_MAX_RECORD_BYTES);
    if (!wire_outcome(answer, status, &response, request.prefix ? &prepared : NULL, &error) &&
        prepared.is_ready && request.brief.size)
        map_ahead(tools, &request, &prepared, answer);
    sheaf_prepared_free(&prepared);
    sheaf_http_response_free(&response);
    sheaf_error_clear(&error);
}

static void wire_map_request(sheaf_wire *w, oai_request *request, sheaf_hosts *hosts)
{
    wire_request(w, request);
    sheaf_wire_text(w, &request->named_url);
    sheaf_hosts_wire(w, hosts);
}

void sheaf_perform_complete_map(const sheaf_worker_tools *tools, sheaf_wire *task,
                                sheaf_wire *answer)
{
    oai_request request = {0};
    sheaf_hosts hosts = {0};
    sheaf_str session = {0};
    wire_map_request(task, &request, &hosts);
    sheaf_wire_str(task, &session);
    if (!task->is_broken) {
        sheaf_rdf_fetcher fetcher = {resume_session(tools, session),
                                     .request = {.retries = request.retries,
                                                 .hosts = &hosts,
                                                 .named_url = request.named_url,
                                                 .is_to_repository = true,
                                                 .is_cancelled = tools->is_cancelled}};
        sheaf_fetched fetched = {0};
        sheaf_error error = {0};
        sheaf_status status =
            sheaf_fetch_rdf(&fetcher, request.url, SHEAF_FETCH_MAP, &fetched, &error);
        end_session(fetcher.http, session, answer);
        wire_outcome(answer, status, &fetched.response, NULL, &error);
        sheaf_fetched_free(&fetched);
        sheaf_error_clear(&error);
    }
    sheaf_hosts_free(&hosts);
}

static void release_answer(void *context)
{
    borrowed_answer *a = context;
    harvesting *h = a->harvesting;
    pthread_mutex_lock(&h->lock);
    for (size_t i = 0; i < h->answers.count; i++)
        if (h->answers.at[i] == a)
            h->answers.at[i] = h->answers.at[--h->answers.count];
    pthread_mutex_unlock(&h->lock);
    sheaf_remote_answers_free(&a->derived);
    sheaf_sent_task_free(a->sent);
    free(a);
}

static sheaf_status fetch(harvesting *h, sheaf_wire *task, const atomic_bool *is_cancelled,
                          sheaf_http_response *response, sheaf_prepared *prepared,
                          sheaf_error *error)
{
    pthread_mutex_lock(&h->lock);
    sheaf_wire_buf(task, &h->session);
    pthread_mutex_unlock(&h->lock);
    borrowed_answer *a = sheaf_alloc(sizeof *a);
    *a = (borrowed_answer){h, .sent = sheaf_task_send(h->sender, task)};
    response->lender.release = release_answer;
    response->lender.context = a;
    sheaf_wire answer;
    sheaf_status status = sheaf_task_await(h->sender, a->sent, is_cancelled, &answer, error);
    if (status)
        return status;
    sheaf_str session = {0};
    sheaf_wire_str(&answer, &session);
    status = wire_outcome(&answer, SHEAF_OK, response, prepared, error);
    response->was_repeated |= sheaf_sent_task_was_repeated(a->sent);
    sheaf_remote_answers_read(&a->derived, &answer);
    pthread_mutex_lock(&h->lock);
    sheaf_vec_push(&h->answers, a);
    if (session.size)
        sheaf_buf_set(&h->session, session);
    pthread_mutex_unlock(&h->lock);
    return sheaf_task_check(&answer, status, error);
}

static sheaf_status get(void *context, const sheaf_client *client, const char *url,
                        sheaf_http_response *response, sheaf_prepared *prepared, sheaf_error *error)
{
    harvesting *h = context;
    sheaf_wire task = sheaf_task_begin(h->sender, SHEAF_TASK_OAI_REQUEST, &(sheaf_buf){0});
    pthread_mutex_lock(&h->lock);
    wire_request(&task,
                 &(oai_request){url, client->retries,
                                .prefix = prepared ? h->sender->attempt->job.format : NULL,
                                .brief = prepared ? sheaf_buf_str(&h->brief) : (sheaf_str){0}});
    pthread_mutex_unlock(&h->lock);
    return fetch(h, &task, client->is_cancelled, response, prepared, error);
}

static sheaf_status get_map(void *context, const sheaf_http_request *bounds, const char *url,
                            sheaf_http_response *response, sheaf_error *error)
{
    harvesting *h = context;
    sheaf_hosts hosts = *bounds->hosts;
    sheaf_wire task = sheaf_task_begin(h->sender, SHEAF_TASK_COMPLETE_MAP, &(sheaf_buf){0});
    wire_map_request(
        &task, &(oai_request){url, .retries = bounds->retries, .named_url = bounds->named_url},
        &hosts);
    return fetch(h, &task, bounds->is_cancelled, response, NULL, error);
}

static sheaf_str find_derived(void *context, sheaf_str digest, sheaf_arena *arena)
{
    harvesting *h = context;
    sheaf_str found = {0};
    pthread_mutex_lock(&h->lock);
    for (size_t i = 0; i < h->answers.count && !found.size; i++)
        found = sheaf_remote_answers_find(&h->answers.at[i]->derived, digest, arena);
    pthread_mutex_unlock(&h->lock);
    return found;
}

/*
 * Renew the brief, since the recipes may change while a harvest runs. An old one only wastes work.
 */
static void between_pages(void *context, const char *source)
{
    harvesting *h = context;
    const sheaf_op *op = &h->sender->attempt->op;
    if (!source)
        return;
    sheaf_buf brief = {0};
    sheaf_error ignored = {0}; /* the next commit meets it too */
    sheaf_store_begin_read(op->store);
    sheaf_derive_brief(op->deriver, source, &(sheaf_wire){.out = &brief});
    if (!sheaf_store_end(op->store, SHEAF_OK, &ignored)) {
        pthread_mutex_lock(&h->lock);
        sheaf_buf_set(&h->brief, sheaf_buf_str(&brief));
        pthread_mutex_unlock(&h->lock);
    }
    sheaf_error_clear(&ignored);
    sheaf_buf_free(&brief);
}

sheaf_status sheaf_harvest_with_workers(const sheaf_task_sender *sender)
{
    sheaf_attempt *attempt = sender->attempt;
    harvesting h = {.sender = sender, .lock = PTHREAD_MUTEX_INITIALIZER};
    sheaf_answer_finder finder = {find_derived, .context = &h};
    attempt->between_commits = between_pages;
    attempt->context = &h;
    sheaf_derive_use_answers(attempt->op.deriver, &finder);
    sheaf_status status =
        sheaf_attempt_gather(attempt, &(sheaf_harvest_agent){get, get_map, &h}, NULL);
    sheaf_derive_use_answers(attempt->op.deriver, NULL);
    attempt->derived_here = finder.misses;
    sheaf_buf_free(&h.brief);
    sheaf_buf_free(&h.session);
    sheaf_vec_free(&h.answers);
    return status;
}
