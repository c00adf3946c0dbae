#include "harvester/harvest.h"

#include "base/iri.h"
#include "base/limits.h"
#include "harvester/request.h"
#include "pipeline/fetch_rdf.h"
#include "pipeline/ingest.h"
#include "pipeline/sources.h"

enum {
    MOST_EMPTY_PAGES = 1000
};

typedef struct {
    sheaf_harvest *harvest;
    sheaf_arena arena;
    const char *base; /* with any credentials; the source's location has none */
    sheaf_source_request source;
    sheaf_ingest ingest;
} run;

/* One request, or one list of them. */
typedef struct {
    const char *verb;
    int retries;
    sheaf_buf url;
    sheaf_oai_page page;
    int64_t pages, empty_pages, announced;
    sheaf_table seen; /* each page's token and identifiers */
} list;

static uint64_t response_limit(const char *media_type)
{
    (void)media_type;
    return SHEAF_MAX_RESPONSE_BYTES;
}

static sheaf_status fetch_map(void *context, const char *url, sheaf_ore_map *map,
                              sheaf_error *error)
{
    const sheaf_harvest *harvest = context;
    sheaf_rdf_fetcher fetcher = {harvest->http, harvest->hosts, harvest->retries,
                                 harvest->reporter};
    sheaf_fetched fetched = {0};
    sheaf_status status =
        sheaf_fetch_rdf(&fetcher, url, SHEAF_FETCH_MAP, &map->graph, &fetched, error);
    sheaf_fetched_free(&fetched);
    return status;
}

/* Some repositories send their OAI errors with a 4xx status. */
static bool holds_oai_error(sheaf_http_response *response)
{
    sheaf_oai_page page = {0};
    sheaf_error ignored = {0};
    bool holds = response->code / 100 == 4 &&
                 !sheaf_oai_read(&response->body, &(sheaf_oai_handler){0}, &page, &ignored) &&
                 page.error_code;
    sheaf_oai_page_free(&page);
    sheaf_error_clear(&ignored);
    return holds;
}

static sheaf_status check_answer(const list *l, const char *url, sheaf_error *error)
{
    const char *verb = l->page.verb;
    /* A GetRecord response saved as a file is a list of one. */
    if (!verb || sheaf_equal(verb, l->verb) ||
        (sheaf_equal(l->verb, "ListRecords") && sheaf_equal(verb, "GetRecord")))
        return SHEAF_OK;
    return sheaf_fail(error, SHEAF_BAD_INPUT, "%s: the repository answered %s as if it were %s",
                      url, l->verb, verb);
}

static sheaf_status store_page(run *r, list *l, sheaf_input *body, sheaf_error *error)
{
    sheaf_ingest *ingest = &r->ingest;
    sheaf_oai_page_free(&l->page);
    ingest->digest = 0;
    sheaf_store_begin_write(ingest->store);
    sheaf_status status = sheaf_source_open(ingest->store, &r->source, &ingest->source, error);
    if (!status)
        status = sheaf_ingest_response(ingest, body, &l->page, error);
    if (!status)
        status = check_answer(l, body->name, error);
    if (!status && l->page.repository_name)
        sheaf_ingest_name_source(ingest, l->page.repository_name);
    const char *name = ingest->source ? ingest->source->name : "";
    status = sheaf_store_end(ingest->store, status, error);
    if (status) {
        ingest->tally = r->harvest->tally;
        return status;
    }
    r->harvest->tally = ingest->tally;
    r->source.name = sheaf_buf_set(&r->harvest->source, sheaf_str_of(name));
    return SHEAF_OK;
}

/* Refuses a list that would never end. A token may repeat as long as its pages differ. */
static sheaf_status check_progress(const run *r, list *l, const char *url, sheaf_error *error)
{
    if (l->page.complete_list_size)
        l->announced = l->page.complete_list_size;
    if (!l->page.token)
        return SHEAF_OK;
    uint64_t mark = sheaf_hash(r->ingest.digest, sheaf_str_of(l->page.token));
    bool is_new;
    sheaf_table_add(&l->seen, SHEAF_KEY(mark), &is_new);
    if (!is_new)
        return sheaf_fail(error, SHEAF_BAD_INPUT,
                          "%s: the list goes round in a circle: this page has come before", url);
    l->empty_pages = r->ingest.digest ? 0 : l->empty_pages + 1;
    if (l->empty_pages > MOST_EMPTY_PAGES)
        return sheaf_fail(error, SHEAF_LIMIT, "%s: empty pages go on past the limit of %d", url,
                          MOST_EMPTY_PAGES);
    return SHEAF_OK;
}

static sheaf_status take_page(run *r, list *l, sheaf_error *error)
{
    sheaf_http_request request = {
        .url = sheaf_buf_text(&l->url), .retries = l->retries, .limit_for = response_limit};
    sheaf_http_response response = {0};
    sheaf_status status = sheaf_http_get(r->harvest->http, &request, &response, error);
    if (status == SHEAF_REFUSED && holds_oai_error(&response))
        status = SHEAF_OK;
    if (!status)
        status = store_page(r, l, &response.body, error);
    if (!status)
        status = check_progress(r, l, response.url, error);
    l->pages++;
    sheaf_http_response_free(&response);
    return status;
}

static void start_url(const run *r, list *l)
{
    sheaf_buf_set(&l->url, sheaf_str_of(r->base));
    sheaf_request_add(&l->url, "verb", l->verb);
}

/* Takes the page at the list's URL and all that follow, then frees the list but for its counts. */
static sheaf_status walk(run *r, list *l, sheaf_error *error)
{
    sheaf_status status = take_page(r, l, error);
    while (!status && l->page.token) {
        start_url(r, l);
        sheaf_request_add(&l->url, "resumptionToken", l->page.token);
        status = take_page(r, l, error);
    }
    sheaf_buf_free(&l->url);
    sheaf_oai_page_free(&l->page);
    sheaf_table_free(&l->seen);
    return status;
}

static sheaf_status take_records(run *r, sheaf_error *error)
{
    const sheaf_harvest *harvest = r->harvest;
    list records = {.verb = "ListRecords", .retries = harvest->retries};
    start_url(r, &records);
    sheaf_request_add(&records.url, "metadataPrefix", harvest->format);
    sheaf_request_add(&records.url, "set", harvest->set);
    sheaf_request_add(&records.url, "from", harvest->from);
    sheaf_request_add(&records.url, "until", harvest->until);
    sheaf_status status = walk(r, &records, error);
    int64_t received = sheaf_tally_total(&harvest->tally);
    if (!status && received < records.announced)
        sheaf_warn(harvest->reporter, "%s: the repository announced %lld records, and sent %lld",
                   r->source.location, (long long)records.announced, (long long)received);
    return status;
}

/* Names are a nicety: the records are in, so a repository that will not give them has not failed.
 */
static sheaf_status take_names(run *r, const char *verb, sheaf_error *error)
{
    list names = {.verb = verb, .retries = r->harvest->retries > 0};
    start_url(r, &names);
    sheaf_status status = walk(r, &names, error);
    if (status && status != SHEAF_STORE)
        sheaf_warn(r->harvest->reporter, "%s; sets may lack their names", error->message);
    return status == SHEAF_STORE ? status : SHEAF_OK;
}

sheaf_status sheaf_harvest_run(sheaf_harvest *harvest, sheaf_store *store, sheaf_error *error)
{
    run r = {.harvest = harvest};
    r.base = sheaf_request_base(&r.arena, harvest->url);
    r.source =
        (sheaf_source_request){SHEAF_SOURCE_OAI, sheaf_iri_without_credentials(&r.arena, r.base),
                               harvest->source_name, harvest->mirror};
    r.ingest = (sheaf_ingest){.store = store,
                              .prefix = harvest->format,
                              .base = r.source.location,
                              .reporter = harvest->reporter,
                              .fetch_map = fetch_map,
                              .context = harvest};

    sheaf_status status = take_records(&r, error);
    r.ingest.skips_records = true;
    if (!status && r.ingest.saw_sets)
        status = take_names(&r, "ListSets", error);
    if (!status && sheaf_tally_total(&harvest->tally) && !r.ingest.source->mirror)
        status = take_names(&r, "Identify", error);
    sheaf_ingest_free(&r.ingest);
    sheaf_arena_free(&r.arena);
    return status;
}
