#include "pipeline/maps/fetch_rdf.h"

#include "base/iri.h"
#include "base/limits.h"
#include "net/link_header.h"
#include "rdf/syntax.h"

#define ACCEPT_DATA                                                                                \
    "application/rdf+xml, text/turtle, application/n-triples;q=0.9, application/ld+json;q=0.8, application/atom+xml;q=0.8"

/* Tell whether a media type is one that servers fall back on for RDF files they do not know. */
static bool is_vague(const char *media_type)
{
    return !*media_type || sheaf_among(media_type, "text/xml application/xml application/json "
                                                   "text/plain application/octet-stream");
}

/* Return the most bytes to download of a response that is probably a map, or 0 to decline it. */
static uint64_t limit_for_likely(const sheaf_http_response *response)
{
    const char *type = response->media_type;
    if (sheaf_syntax_of_media_type(type))
        return sheaf_http_is_page(response) ? SHEAF_MAX_RECORD_BYTES : SHEAF_MAX_MAP_BYTES;
    return is_vague(type) ? SHEAF_MAX_RECORD_BYTES : 0;
}

/* Return the size limit for a map. Gzip is allowed, since a sitemap may be given in its place. */
static uint64_t limit_for_map(const sheaf_http_response *response)
{
    return strstr(response->media_type, "gzip") ? SHEAF_MAX_RECORD_BYTES
                                                : limit_for_likely(response);
}

bool sheaf_url_ends_in(const char *url, const char *endings)
{
    sheaf_str path = sheaf_iri_split(url).path;
    const char *dot = memrchr(path.at, '.', path.size);
    if (!dot)
        return false;
    sheaf_buf ending = {0};
    sheaf_buf_set(&ending, sheaf_str_from(path, (size_t)(dot + 1 - path.at)));
    sheaf_to_lower(ending.at);
    bool is_among = ending.size && sheaf_among(ending.at, endings);
    sheaf_buf_free(&ending);
    return is_among;
}

/*
 * Return the size limit for a URL that may be any file. After a 303 redirect the URL is known not
 * to be a file, so the response is probably a map.
 */
static uint64_t limit_for_unknown(const sheaf_http_response *response)
{
    if (response->saw_other)
        return limit_for_likely(response);
    bool may_be_map = sheaf_syntax_of_media_type(response->media_type) ||
                      (is_vague(response->media_type) &&
                       sheaf_url_ends_in(response->url, "rdf ttl nt jsonld atom"));
    return may_be_map && response->length <= SHEAF_MAX_RECORD_BYTES ? SHEAF_MAX_RECORD_BYTES : 0;
}

static uint64_t limit_for_description(const sheaf_http_response *response)
{
    return limit_for_likely(response) ? SHEAF_MAX_RECORD_BYTES : 0;
}

static const struct {
    const char *accept;
    uint64_t (*limit_for)(const sheaf_http_response *response);
} kinds[] = {
    [SHEAF_FETCH_MAP] = {SHEAF_SYNTAX_ACCEPT, limit_for_map},
    [SHEAF_FETCH_DATA] = {ACCEPT_DATA, limit_for_map},
    [SHEAF_FETCH_LIKELY] = {SHEAF_SYNTAX_ACCEPT, limit_for_likely},
    [SHEAF_FETCH_UNKNOWN] = {SHEAF_SYNTAX_ACCEPT, limit_for_unknown},
    [SHEAF_FETCH_DESCRIPTION] = {ACCEPT_DATA
                                 ", text/html;q=0.5, application/xhtml+xml;q=0.5, */*;q=0.1",
                                 limit_for_description},
};

static void note_link(void *context, const char *relation, const char *url)
{
    sheaf_fetched *fetched = context;
    sheaf_arena *arena = &fetched->response.arena;
    if (sheaf_equal(relation, "next") && !fetched->next_page)
        fetched->next_page = sheaf_arena_text(arena, url);
    else if (sheaf_equal(relation, SHEAF_CLASS_AGGREGATION) && !fetched->marked)
        fetched->marked = sheaf_arena_text(arena, url);
    else if (sheaf_equal(relation, "resourcemap"))
        sheaf_vec_push(&fetched->maps, sheaf_arena_text(arena, url));
    else if (sheaf_equal(relation, "aggregation"))
        sheaf_vec_push(&fetched->aggregations, sheaf_arena_text(arena, url));
}

sheaf_status sheaf_fetch_rdf(const sheaf_rdf_fetcher *fetcher, const char *url,
                             sheaf_fetch_kind kind, sheaf_fetched *fetched, sheaf_error *error)
{
    sheaf_http_response *response = &fetched->response;
    sheaf_http_request request = fetcher->request;
    request.url = url;
    request.accept = kinds[kind].accept;
    request.limit_for = kinds[kind].limit_for;
    sheaf_status status = sheaf_http_send(fetcher->http, &request, response, error);
    if (status)
        return status;
    sheaf_link_header_read(sheaf_buf_text(&response->links), response->url, note_link, fetched);
    if (response->declined && kind <= SHEAF_FETCH_DATA && !fetched->maps.count &&
        !fetched->aggregations.count)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "%s: sheaf does not read maps of the type %s",
                          response->url, response->media_type);
    return SHEAF_OK;
}

sheaf_status sheaf_fetched_read(const sheaf_rdf_fetcher *fetcher, sheaf_fetched *fetched,
                                sheaf_graph *graph, sheaf_error *error)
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
                             .reporter = fetcher->reporter,
                             .links = {note_link, fetched},
                             .contexts = fetcher->contexts,
                             .mends_faults = true};
    fetched->is_rdf = true;
    return syntax->read(&reading, error);
}

void sheaf_fetched_free(sheaf_fetched *fetched)
{
    sheaf_http_response_free(&fetched->response);
    sheaf_vec_free(&fetched->maps);
    sheaf_vec_free(&fetched->aggregations);
    *fetched = (sheaf_fetched){0};
}
