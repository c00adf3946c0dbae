#include "harvester/client.h"

#include "base/limits.h"
#include "harvester/request.h"

static uint64_t response_limit(const sheaf_http_response *response)
{
    (void)response;
    return SHEAF_MAX_RESPONSE_BYTES;
}

void sheaf_client_start(const sheaf_client *client, const char *verb, sheaf_buf *url)
{
    sheaf_buf_set(url, sheaf_str_of(client->base));
    sheaf_request_add(url, "verb", verb);
}

static bool holds_oai_error(sheaf_http_response *response)
{
    sheaf_oai_page page = {0};
    sheaf_error ignored = {0};
    bool holds = !sheaf_oai_read(&response->body, &(sheaf_oai_handler){0}, &page, &ignored) &&
                 page.error_code;
    sheaf_oai_page_free(&page);
    sheaf_error_clear(&ignored);
    return holds;
}

sheaf_status sheaf_client_get(const sheaf_client *client, const char *url,
                              sheaf_http_response *response, sheaf_error *error)
{
    const sheaf_harvest_agent *agent = client->agent;
    if (agent)
        return agent->get(agent->context, client, url, response, NULL, error);
    sheaf_http_request request = {.url = url,
                                  .named_url = url,
                                  .is_to_repository = true,
                                  .is_never_packed = true,
                                  .retries = client->retries,
                                  .is_cancelled = client->is_cancelled,
                                  .limit_for = response_limit};
    sheaf_status status = sheaf_http_send(client->http, &request, response, error);
    if (status == SHEAF_REFUSED && response->code / 100 == 4 && holds_oai_error(response))
        return SHEAF_OK;
    if (response->code >= 400 && sheaf_http_is_page(response) &&
        (response->code < 404 || response->code == 503))
        sheaf_error_set(error, "%s and an HTML page, such as a login or challenge page",
                        error->message);
    return status;
}

sheaf_status sheaf_client_check_verb(const sheaf_oai_page *page, const char *verb, const char *url,
                                     sheaf_error *error)
{
    /*
     * A static file gives the same answer to every request. A saved GetRecord response is accepted
     * as a list of one record.
     */
    if (!page->verb || page->is_static || sheaf_equal(page->verb, verb) ||
        (sheaf_equal(verb, "ListRecords") && sheaf_equal(page->verb, "GetRecord")))
        return SHEAF_OK;
    return sheaf_fail(error, SHEAF_BAD_INPUT, "%s: the repository answered %s as if it were %s",
                      url, verb, page->verb);
}

static sheaf_status ask(const sheaf_client *client, const char *verb, const sheaf_buf *url,
                        const sheaf_oai_handler *handler, sheaf_oai_page *page, sheaf_error *error)
{
    sheaf_http_response response = {0};
    sheaf_oai_page_free(page);
    sheaf_status status = sheaf_client_get(client, url->at, &response, error);
    if (!status)
        status = sheaf_oai_read(&response.body, handler, page, error);
    if (!status)
        status = sheaf_oai_page_check(page, response.url, "noSetHierarchy", error);
    if (!status)
        status = sheaf_client_check_verb(page, verb, response.url, error);
    sheaf_http_response_free(&response);
    return status;
}

sheaf_status sheaf_client_ask(const sheaf_client *client, const char *verb, sheaf_oai_page *page,
                              sheaf_error *error)
{
    sheaf_buf url = {0};
    sheaf_client_start(client, verb, &url);
    sheaf_status status = ask(client, verb, &url, &(sheaf_oai_handler){0}, page, error);
    sheaf_buf_free(&url);
    return status;
}

static sheaf_status note_set(void *context, const char *spec, const char *name, sheaf_error *error)
{
    (void)error;
    sheaf_remote_sets *sets = context;
    bool added;
    sheaf_table_add(&sets->specs, sheaf_str_of(spec), &added);
    if (added)
        sheaf_vec_push(&sets->names, sheaf_arena_text(&sets->arena, name));
    return SHEAF_OK;
}

sheaf_status sheaf_client_sets(const sheaf_client *client, sheaf_remote_sets *sets,
                               sheaf_error *error)
{
    enum {
        MOST_IDLE_PAGES = 20
    };
    sheaf_buf url = {0};
    sheaf_oai_page page = {0};
    sheaf_status status;
    int idle_pages = 0;
    do {
        size_t before = sets->names.count;
        sheaf_client_start(client, "ListSets", &url);
        sheaf_request_add(&url, "resumptionToken", page.token);
        status = ask(client, "ListSets", &url,
                     &(sheaf_oai_handler){.set = note_set, .context = sets}, &page, error);
        idle_pages = sets->names.count > before ? 0 : idle_pages + 1;
        if (!status && idle_pages > MOST_IDLE_PAGES)
            status =
                sheaf_fail(error, SHEAF_LIMIT,
                           "ListSets brought nothing new for more than %d pages", MOST_IDLE_PAGES);
    } while (!status && page.token);
    sheaf_oai_page_free(&page);
    sheaf_buf_free(&url);
    return status;
}

void sheaf_remote_sets_free(sheaf_remote_sets *sets)
{
    sheaf_table_free(&sets->specs);
    sheaf_vec_free(&sets->names);
    sheaf_arena_free(&sets->arena);
}
