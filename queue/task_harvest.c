/* A harvest's requests. A worker also repairs, parses and maps the page that it has fetched. */
#include "base/limits.h"
#include "harvester/harvest.h"
#include "pipeline/maps/fetch_rdf.h"
#include "queue/tasks.h"

#include <stdlib.h>

typedef struct loan loan;

typedef struct {
    sheaf_harvest harvest; /* first, so that its progress callback can find the rest */
    sheaf_attempt *attempt;
    pthread_mutex_t lock; /* for what follows, since pages are fetched ahead */
    sheaf_buf brief;      /* see sheaf_derive_brief(); empty until the source has a name */
    sheaf_buf session;    /* see sheaf_http_session_wire(); it goes out with each request */
    SHEAF_VEC(loan *) loans;
} harvesting;

/* An answer that a response borrows from. */
struct loan {
    harvesting *harvesting;
    sheaf_errand *errand;
    sheaf_remote_answers memo;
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
static sheaf_http *resume_session(const sheaf_workbench *bench, sheaf_str session)
{
    sheaf_http *http = sheaf_http_new(&bench->http);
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

/* A page that has been prepared needs no body. `prepared` may be NULL. */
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

static void map_ahead(const sheaf_workbench *bench, const oai_request *request,
                      const sheaf_prepared *prepared, sheaf_wire *answer)
{
    sheaf_wire brief = {.rest = request->brief};
    sheaf_mapper_take_brief(bench->mapper, &brief);
    for (size_t i = 0; i < prepared->records.count && !brief.is_broken && !*bench->is_cancelled;
         i++)
        sheaf_mapper_answer_ahead(bench->mapper, request->prefix, &prepared->records.at[i].record,
                                  answer);
}

void sheaf_perform_oai_request(const sheaf_workbench *bench, sheaf_wire *task, sheaf_wire *answer)
{
    oai_request request = {0};
    sheaf_str session = {0};
    wire_request(task, &request);
    sheaf_wire_str(task, &session);
    if (task->is_broken)
        return;
    sheaf_client client = {.http = resume_session(bench, session),
                           .retries = request.retries,
                           .is_cancelled = bench->is_cancelled};
    sheaf_http_response response = {0};
    sheaf_prepared prepared = {0};
    sheaf_error error = {0};
    sheaf_status status = sheaf_client_get(&client, request.url, &response, &error);
    end_session(client.http, session, answer);
    if (!status && request.prefix)
        sheaf_prepare(&prepared, &response.body, SHEAF_MAX_RECORD_BYTES);
    if (!wire_outcome(answer, status, &response, request.prefix ? &prepared : NULL, &error) &&
        prepared.is_ready && request.brief.size)
        map_ahead(bench, &request, &prepared, answer);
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

void sheaf_perform_complete_map(const sheaf_workbench *bench, sheaf_wire *task, sheaf_wire *answer)
{
    oai_request request = {0};
    sheaf_hosts hosts = {0};
    sheaf_str session = {0};
    wire_map_request(task, &request, &hosts);
    sheaf_wire_str(task, &session);
    if (!task->is_broken) {
        sheaf_rdf_fetcher fetcher = {resume_session(bench, session),
                                     .request = {.retries = request.retries,
                                                 .hosts = &hosts,
                                                 .named_url = request.named_url,
                                                 .is_to_repository = true,
                                                 .is_cancelled = bench->is_cancelled}};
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

static void repay(void *context)
{
    loan *l = context;
    harvesting *h = l->harvesting;
    pthread_mutex_lock(&h->lock);
    for (size_t i = 0; i < h->loans.count; i++)
        if (h->loans.at[i] == l)
            h->loans.at[i] = h->loans.at[--h->loans.count];
    pthread_mutex_unlock(&h->lock);
    sheaf_remote_answers_free(&l->memo);
    sheaf_errand_free(l->errand);
    free(l);
}

static sheaf_status fetch(harvesting *h, sheaf_wire *task, const atomic_bool *is_cancelled,
                          sheaf_http_response *response, sheaf_prepared *prepared,
                          sheaf_error *error)
{
    pthread_mutex_lock(&h->lock);
    sheaf_wire_buf(task, &h->session);
    pthread_mutex_unlock(&h->lock);
    loan *l = sheaf_alloc(sizeof *l);
    *l = (loan){h, .errand = sheaf_task_send(h->attempt, task)};
    response->lender.release = repay;
    response->lender.context = l;
    sheaf_wire answer;
    sheaf_status status = sheaf_task_await(h->attempt, l->errand, is_cancelled, &answer, error);
    if (status)
        return status;
    sheaf_str session = {0};
    sheaf_wire_str(&answer, &session);
    status = wire_outcome(&answer, SHEAF_OK, response, prepared, error);
    response->was_repeated |= sheaf_errand_was_repeated(l->errand);
    sheaf_remote_answers_read(&l->memo, &answer);
    pthread_mutex_lock(&h->lock);
    sheaf_vec_push(&h->loans, l);
    if (session.size)
        sheaf_buf_set(&h->session, session);
    pthread_mutex_unlock(&h->lock);
    return sheaf_task_check(&answer, status, error);
}

static sheaf_status get(void *context, const sheaf_client *client, const char *url,
                        sheaf_http_response *response, sheaf_prepared *prepared, sheaf_error *error)
{
    harvesting *h = context;
    sheaf_wire task = sheaf_task_begin(h->attempt, SHEAF_TASK_OAI_REQUEST, &(sheaf_buf){0});
    pthread_mutex_lock(&h->lock);
    wire_request(&task,
                 &(oai_request){url, client->retries, .prefix = prepared ? h->harvest.format : NULL,
                                .brief = prepared ? sheaf_buf_str(&h->brief) : (sheaf_str){0}});
    pthread_mutex_unlock(&h->lock);
    return fetch(h, &task, client->is_cancelled, response, prepared, error);
}

static sheaf_status get_map(void *context, const sheaf_http_request *bounds, const char *url,
                            sheaf_http_response *response, sheaf_error *error)
{
    harvesting *h = context;
    sheaf_hosts hosts = *bounds->hosts;
    sheaf_wire task = sheaf_task_begin(h->attempt, SHEAF_TASK_COMPLETE_MAP, &(sheaf_buf){0});
    wire_map_request(
        &task, &(oai_request){url, .retries = bounds->retries, .named_url = bounds->named_url},
        &hosts);
    return fetch(h, &task, NULL, response, NULL, error);
}

static sheaf_str find_derived(void *context, sheaf_str digest, sheaf_arena *arena)
{
    harvesting *h = context;
    sheaf_str found = {0};
    pthread_mutex_lock(&h->lock);
    for (size_t i = 0; i < h->loans.count && !found.size; i++)
        found = sheaf_remote_answers_find(&h->loans.at[i]->memo, digest, arena);
    pthread_mutex_unlock(&h->lock);
    return found;
}

/* The recipes may change while a harvest runs. A brief that is out of date only wastes work. */
static void between_pages(sheaf_harvest *harvest, int64_t received, int64_t announced)
{
    (void)received, (void)announced;
    harvesting *h = (harvesting *)harvest;
    sheaf_attempt *attempt = h->attempt;
    sheaf_attempt_note(attempt, &harvest->tally);
    const char *source = harvest->source.size ? harvest->source.at : harvest->source_name;
    if (!source)
        return;
    sheaf_buf brief = {0};
    sheaf_error ignored = {0}; /* the next commit meets it too */
    sheaf_store_begin_read(attempt->store);
    sheaf_derive_brief(attempt->deriver, source, &(sheaf_wire){.out = &brief});
    if (!sheaf_store_end(attempt->store, SHEAF_OK, &ignored)) {
        pthread_mutex_lock(&h->lock);
        sheaf_buf_set(&h->brief, sheaf_buf_str(&brief));
        pthread_mutex_unlock(&h->lock);
    }
    sheaf_error_clear(&ignored);
    sheaf_buf_free(&brief);
}

sheaf_status sheaf_attempt_harvest(sheaf_attempt *attempt, sheaf_error *error)
{
    const sheaf_job *job = attempt->job;
    harvesting h = {.attempt = attempt, .lock = PTHREAD_MUTEX_INITIALIZER};
    sheaf_harvest_agent agent = {get, get_map, &h};
    sheaf_answer_finder recall = {find_derived, .context = &h};
    h.harvest = (sheaf_harvest){.url = job->url,
                                .format = job->format,
                                .set = job->set && *job->set ? job->set : NULL,
                                .from = job->from,
                                .until = job->until,
                                .source_name = job->source,
                                .mirror = job->mirror,
                                .full = job->full,
                                .force = job->force,
                                .retries = job->retries,
                                .hosts = &job->hosts,
                                .contexts = attempt->contexts,
                                .reporter = attempt->reporter,
                                .agent = &agent,
                                .progress = between_pages};
    sheaf_derive_use_answers(attempt->deriver, &recall);
    sheaf_status status = sheaf_harvest_run(&h.harvest, attempt->store, NULL, error);
    sheaf_derive_use_answers(attempt->deriver, NULL);
    sheaf_attempt_note(attempt, &h.harvest.tally);
    attempt->source = h.harvest.source;
    attempt->derived_here = recall.misses;
    sheaf_buf_free(&h.brief);
    sheaf_buf_free(&h.session);
    sheaf_vec_free(&h.loans);
    return status;
}
