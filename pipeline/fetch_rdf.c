#include "pipeline/fetch_rdf.h"

#include "base/limits.h"
#include "rdf/syntax.h"

static uint64_t limit_for_unknown(const char *media_type)
{
    if (!sheaf_syntax_of_media_type(media_type))
        return 0;
    return strstr(media_type, "html") ? SHEAF_MAX_RECORD_BYTES : SHEAF_MAX_MAP_BYTES;
}

/* Web servers know few of RDF's file endings, and fall back on these. */
static uint64_t limit_for_map(const char *media_type)
{
    bool is_vague =
        !*media_type ||
        sheaf_among(media_type, "text/xml application/xml text/plain application/octet-stream");
    return is_vague ? SHEAF_MAX_RECORD_BYTES : limit_for_unknown(media_type);
}

sheaf_status sheaf_fetch_rdf(const sheaf_rdf_fetcher *fetcher, const char *url,
                             sheaf_fetch_kind kind, sheaf_fetched *fetched, sheaf_error *error)
{
    sheaf_http_response *response = &fetched->response;
    sheaf_http_request request = {.url = url,
                                  .accept = SHEAF_SYNTAX_ACCEPT,
                                  .retries = fetcher->retries,
                                  .hosts = fetcher->hosts,
                                  .limit_for =
                                      kind == SHEAF_FETCH_MAP ? limit_for_map : limit_for_unknown};
    sheaf_status status = sheaf_http_get(fetcher->http, &request, response, error);
    if (!status && response->declined && kind == SHEAF_FETCH_MAP)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "%s: sheaf does not read maps of the type %s",
                          response->url, response->media_type);
    return status;
}

static void note_link(void *context, const char *relation, const char *url)
{
    sheaf_fetched *fetched = context;
    if (sheaf_equal(relation, "next") && !fetched->next_page.size)
        sheaf_buf_put(&fetched->next_page, url);
}

sheaf_status sheaf_fetched_read(sheaf_fetched *fetched, sheaf_graph *graph,
                                const sheaf_reporter *reporter, sheaf_error *error)
{
    sheaf_http_response *response = &fetched->response;
    if (response->declined)
        return SHEAF_OK;
    const sheaf_syntax *syntax;
    sheaf_status status =
        sheaf_syntax_detect(&response->body, response->media_type, &syntax, error);
    if (status)
        return status;
    sheaf_reading reading = {.input = &response->body,
                             .base = response->url,
                             .sink = sheaf_graph_sink(graph),
                             .reporter = reporter,
                             .links = {note_link, fetched},
                             .mends_pages = true};
    fetched->is_rdf = true;
    return syntax->read(&reading, error);
}

void sheaf_fetched_free(sheaf_fetched *fetched)
{
    sheaf_http_response_free(&fetched->response);
    sheaf_buf_free(&fetched->next_page);
    fetched->is_rdf = false;
}
