#include "crawler/visit.h"

#include "base/iri.h"
#include "crawler/discover.h"
#include "crawler/sitemap.h"
#include "net/addresses.h"
#include "ore/aggregations.h"

typedef struct {
    sheaf_visit *visit;
    sheaf_visits *all;
    sheaf_rdf_fetcher fetcher;
    /* the request is for the page itself, not for a part that it links to */
    bool is_first_document;
    const char *known_page; /* the page's redirect target, if another visit has claimed it */
} visitor;

bool sheaf_visits_claim(sheaf_visits *all, const char *url)
{
    bool is_new;
    pthread_mutex_lock(&all->lock);
    sheaf_table_add(&all->claimed, (sheaf_str){url, strcspn(url, "#")}, &is_new);
    if (is_new)
        sheaf_vec_push(&all->passed_to, 0);
    pthread_mutex_unlock(&all->lock);
    return is_new;
}

/*
 * Leave the rest of a redirect to the visit that has claimed `to`. Returns false if that visit has
 * been passed on to this one, since then neither would read the page.
 */
static bool pass_on(sheaf_visits *all, const char *from, const char *to)
{
    pthread_mutex_lock(&all->lock);
    uint32_t own = sheaf_table_find(&all->claimed, sheaf_str_of(from));
    uint32_t other = sheaf_table_find(&all->claimed, sheaf_str_of(to));
    uint32_t end = other;
    while (end != own && all->passed_to.at[end - 1])
        end = all->passed_to.at[end - 1];
    if (own && end != own)
        all->passed_to.at[own - 1] = other;
    pthread_mutex_unlock(&all->lock);
    return end != own;
}

static const char *page_of(sheaf_visit *visit, const char *url)
{
    return sheaf_iri_without_credentials(&visit->arena,
                                         sheaf_iri_without_fragment(&visit->arena, url));
}

static void add_lead(void *context, sheaf_lead lead)
{
    visitor *v = context;
    sheaf_visit *visit = v->visit;
    if (sheaf_hosts_admit(v->all->crawl->hosts, lead.url))
        sheaf_vec_push(&visit->leads,
                       (sheaf_lead){page_of(visit, lead.url), lead.kind,
                                    sheaf_arena_text(&visit->arena, lead.aggregation)});
    else if (lead.kind == SHEAF_LEAD_MAP)
        sheaf_vec_push(&visit->maps_elsewhere, page_of(visit, lead.url));
}

static sheaf_status begin_turn(void *context, const sheaf_http_request *request, const char *url,
                               int hops, sheaf_error *error)
{
    visitor *v = context;
    sheaf_visit *visit = v->visit;
    const char *page = page_of(visit, url);
    if (hops && v->is_first_document && !sheaf_equal(page, visit->page.lead.url) &&
        !sheaf_same(page, visit->landed_at)) {
        if (!sheaf_visits_claim(v->all, page) && pass_on(v->all, visit->page.lead.url, page)) {
            v->known_page = page;
            return SHEAF_SKIPPED;
        }
        visit->landed_at = page;
    }
    return sheaf_politeness_begin_turn(v->all->crawl->politeness, v->fetcher.http, request, url,
                                       error);
}

static void end_turn(void *context, const char *url, double pause)
{
    sheaf_politeness_end_turn(((visitor *)context)->all->crawl->politeness, url, pause);
}

static void add_from_sitemap(void *context, sheaf_str address, bool is_sitemap)
{
    visitor *v = context;
    sheaf_visit *visit = v->visit;
    const char *url = sheaf_iri_resolve(&visit->arena, visit->page.lead.url, address);
    if (is_sitemap || !sheaf_is_named_like_file(url))
        add_lead(v, (sheaf_lead){url, is_sitemap ? SHEAF_LEAD_SITEMAP : SHEAF_LEAD_LISTED, NULL});
}

static bool is_html(const sheaf_document *document)
{
    return sheaf_http_is_page(&document->fetched.response);
}

static void add_links(visitor *v)
{
    sheaf_visit *visit = v->visit;
    const sheaf_fetched *fetched = &visit->document.fetched;
    const char *named = fetched->maps.count == 1 && fetched->aggregations.count == 1
                            ? fetched->aggregations.at[0]
                            : NULL;
    for (size_t i = 0; i < fetched->maps.count; i++)
        add_lead(v, (sheaf_lead){fetched->maps.at[i], SHEAF_LEAD_MAP, named});
    for (size_t i = 0; i < fetched->aggregations.count; i++)
        add_lead(v, (sheaf_lead){fetched->aggregations.at[i], SHEAF_LEAD_LISTED,
                                 fetched->aggregations.at[i]});
    if (fetched->next_page && visit->page.lead.kind <= SHEAF_LEAD_MAP)
        add_lead(v, (sheaf_lead){fetched->next_page, SHEAF_LEAD_MAP, NULL});
    sheaf_discover(&visit->document.map, false, add_lead, v);
}

/* Tell whether the visit has found a lead to any other page. */
static bool leads_on(const sheaf_visit *visit)
{
    for (size_t i = 0; i < visit->leads.count; i++)
        if (!sheaf_equal(visit->leads.at[i].url, visit->page.lead.url))
            return true;
    return false;
}

/*
 * Ask for the same URL again as RDF. An HTML page with no map and no leads may be the
 * human-readable form of a resource that also has RDF.
 */
static void try_rdf(visitor *v, const char *url)
{
    sheaf_visit *visit = v->visit;
    const sheaf_http_response *response = &visit->document.fetched.response;
    if (!is_html(&visit->document) ||
        !(visit->page.lead.kind <= SHEAF_LEAD_MAP || sheaf_lead_has_fragment(&visit->page.lead) ||
          response->saw_other || response->varies_by_accept))
        return;
    sheaf_document data = {0};
    sheaf_error error = {0};
    v->is_first_document = false;
    sheaf_status status = sheaf_document_fetch(&v->fetcher, url, SHEAF_FETCH_DATA, &data, &error);
    if (status == SHEAF_NETWORK || (status && data.fetched.is_rdf))
        visit->status = sheaf_fail_from(&visit->error, status, &error);
    if (!status && sheaf_document_is_map(&data)) {
        sheaf_document_free(&visit->document);
        visit->document = data;
        visit->document.is_joined = true;
    } else {
        sheaf_document_free(&data);
    }
    sheaf_error_clear(&error);
}

/*
 * Tell whether to take an aggregation's map from the document at `url`. An aggregation with a web
 * page of its own is visited instead if it is a member. It is also visited if the document gives
 * only part of it, and it is a parent or is on another page of the same host.
 */
static bool is_taken_from_document(void *url, const sheaf_ore_aggregation_facts *entry,
                                   const char *iri)
{
    if (!sheaf_iri_is_web(iri) || sheaf_iri_is_same_page(iri, url))
        return true;
    return !entry->is_member &&
           (entry->is_whole || (!entry->is_parent && !sheaf_ore_is_on_other_page(iri, url)));
}

static sheaf_status read_map(visitor *v)
{
    sheaf_visit *visit = v->visit;
    sheaf_document *document = &visit->document;
    v->is_first_document = false;
    sheaf_status status = sheaf_document_complete(&v->fetcher, document, &visit->error);
    if (status || document->fetched.response.is_unchanged)
        return status;
    const char *url = document->fetched.response.url;
    visit->is_map = true;
    sheaf_ore_split(&document->map, is_taken_from_document, (void *)url, &visit->inner_maps);
    for (size_t i = 0; i <= visit->inner_maps.count; i++) {
        sheaf_ore_map *map = i ? &visit->inner_maps.at[i - 1] : &document->map;
        sheaf_ore_list_members(map, url, v->fetcher.reporter);
        sheaf_discover(map, true, add_lead, v);
    }
    /* On some sites "next" leads to the next item instead of the next page, so it is a lead. */
    if (document->next_item)
        add_lead(v, (sheaf_lead){document->next_item, SHEAF_LEAD_MAP, NULL});
    return SHEAF_OK;
}

/*
 * Return the folder of a URL. A last segment with a dot is taken for a file in the folder, and a
 * last segment without one for the folder itself.
 */
static const char *folder_of(sheaf_arena *arena, const char *url)
{
    sheaf_str path = sheaf_iri_split(url).path;
    const char *end = path.at + path.size;
    const char *slash = memrchr(path.at, '/', path.size);
    if (slash && (slash + 1 == end || memchr(slash, '.', (size_t)(end - slash))))
        end = slash;
    return sheaf_arena_format(arena, "%.*s/", (int)(end - url), url);
}

/*
 * Add as leads the sitemaps in robots.txt that are under the start page's folder. If the start page
 * leads nowhere, add all of them, and failing that try sitemap.xml.
 */
static void add_sitemaps(visitor *v)
{
    sheaf_visit *visit = v->visit;
    const char *start = visit->landed_at ? visit->landed_at : visit->page.lead.url;
    bool is_dead_end =
        !visit->document.fetched.response.is_unchanged && !visit->is_map && !leads_on(visit);
    const char *folder = folder_of(&visit->arena, start);
    const char *url;
    for (size_t i = 0;
         (url = sheaf_politeness_sitemap(v->all->crawl->politeness, start, i, &visit->arena)); i++)
        if (is_dead_end || sheaf_after(url, folder))
            add_lead(v, (sheaf_lead){url, SHEAF_LEAD_SITEMAP, NULL});
    if (!is_dead_end || leads_on(visit))
        return;
    sheaf_fetched guess = {0};
    sheaf_error ignored = {0};
    url = sheaf_iri_resolve(&visit->arena, start, sheaf_str_of("sitemap.xml"));
    v->is_first_document = false;
    if (!sheaf_fetch_rdf(&v->fetcher, url, SHEAF_FETCH_LIKELY, &guess, &ignored) &&
        !sheaf_sitemap_read(&guess.response.body, add_from_sitemap, v, &ignored))
        visit->document.is_joined = true;
    sheaf_fetched_free(&guess);
    sheaf_error_clear(&ignored);
}

static sheaf_status read_page(visitor *v, const char *url)
{
    sheaf_visit *visit = v->visit;
    sheaf_document *document = &visit->document;
    sheaf_status status = sheaf_document_read(&v->fetcher, document, &visit->error);
    if (status)
        return status;
    if (!sheaf_document_is_map(document)) {
        add_links(v);
        if (!leads_on(visit))
            try_rdf(v, url);
    }
    return visit->status || !sheaf_document_is_map(document) ? visit->status : read_map(v);
}

static sheaf_fetch_kind fetch_kind(const sheaf_lead *lead)
{
    if (lead->kind <= SHEAF_LEAD_SITEMAP)
        return SHEAF_FETCH_MAP;
    return lead->kind == SHEAF_LEAD_LISTED || sheaf_lead_has_fragment(lead) ? SHEAF_FETCH_LIKELY
                                                                            : SHEAF_FETCH_UNKNOWN;
}

/*
 * Tell whether a response that could not be parsed is just some other file: nothing promised that
 * it was a map, and its media type does not say that it is RDF.
 */
static bool is_other_file(const sheaf_visit *visit)
{
    const sheaf_document *document = &visit->document;
    return visit->page.lead.kind >= SHEAF_LEAD_LISTED &&
           !sheaf_lead_has_fragment(&visit->page.lead) && !document->map.aggregation &&
           !sheaf_graph_size(&document->map.graph) && !is_html(document) &&
           !strstr(document->fetched.response.media_type, "rdf") &&
           !strstr(document->fetched.response.media_type, "turtle");
}

static sheaf_status read_response(visitor *v, const char *url)
{
    sheaf_visit *visit = v->visit;
    const sheaf_lead *lead = &visit->page.lead;
    sheaf_http_response *response = &visit->document.fetched.response;
    sheaf_status status =
        response->declined || is_html(&visit->document) || lead->kind > SHEAF_LEAD_SITEMAP
            ? SHEAF_NOT_FOUND
            : sheaf_sitemap_read(&response->body, add_from_sitemap, v, &visit->error);
    if (status != SHEAF_NOT_FOUND)
        return status;
    if (lead->kind == SHEAF_LEAD_SITEMAP)
        return sheaf_fail(&visit->error, SHEAF_BAD_INPUT, "%s: this is no sitemap", response->url);
    status = read_page(v, url);
    if (status == SHEAF_BAD_INPUT && is_other_file(visit)) {
        sheaf_warn(v->fetcher.reporter, "%s; it is taken for a file",
                   sheaf_error_text(&visit->error, v->fetcher.reporter));
        return SHEAF_OK;
    }
    if (status || response->is_unchanged)
        return status;
    if (lead->kind == SHEAF_LEAD_START)
        add_sitemaps(v);
    bool must_lead_on =
        lead->kind == SHEAF_LEAD_START || (lead->kind == SHEAF_LEAD_MAP && lead->aggregation);
    if (must_lead_on && !visit->is_map && !leads_on(visit))
        return sheaf_fail(&visit->error, SHEAF_BAD_INPUT,
                          "%s: this describes no ORE aggregation, and names no map on this host",
                          response->url);
    return SHEAF_OK;
}

static sheaf_visit_outcome outcome_of_request(const sheaf_visit *visit)
{
    const sheaf_http_response *response = &visit->document.fetched.response;
    if (visit->status == SHEAF_BARRED)
        return SHEAF_VISIT_BARRED;
    if (response->out_of_bounds && !response->is_internal)
        return SHEAF_VISIT_ASTRAY;
    return visit->status == SHEAF_REFUSED && sheaf_http_is_gone(response) ? SHEAF_VISIT_MISSING
                                                                          : SHEAF_VISIT_FAILED;
}

static void visit_page(sheaf_visit *visit, sheaf_visits *all, sheaf_http *http)
{
    const sheaf_crawl *crawl = all->crawl;
    const sheaf_page *page = &visit->page;
    visitor v = {.visit = visit, .all = all, .is_first_document = true};
    v.fetcher = (sheaf_rdf_fetcher){
        .http = http,
        .request = {.retries = crawl->retries,
                    .hosts = crawl->hosts,
                    .only_public = all->only_public,
                    .named_url = crawl->url,
                    .is_cancelled = crawl->is_cancelled,
                    .known = {page->validated_url, page->etag, page->last_modified},
                    .turns = {begin_turn, end_turn, &v}},
        .contexts = crawl->contexts,
        .reporter = crawl->reporter};
    const sheaf_http_response *response = &visit->document.fetched.response;
    visit->status = sheaf_fetch_rdf(&v.fetcher, page->lead.url, fetch_kind(&page->lead),
                                    &visit->document.fetched, &visit->error);
    if (v.known_page) {
        add_lead(&v, (sheaf_lead){v.known_page, page->lead.kind ? page->lead.kind : SHEAF_LEAD_MAP,
                                  page->lead.aggregation});
        visit->status = SHEAF_OK;
        visit->is_passed_on = visit->document.is_joined = true;
    } else if (visit->status) {
        visit->outcome = outcome_of_request(visit);
    } else {
        visit->status = response->is_unchanged ? SHEAF_OK : read_response(&v, page->lead.url);
        if (response->is_unchanged && page->lead.kind == SHEAF_LEAD_START)
            add_sitemaps(&v);
        visit->outcome = visit->status            ? SHEAF_VISIT_FAILED
                         : response->is_unchanged ? SHEAF_VISIT_UNCHANGED
                                                  : SHEAF_VISIT_READ;
    }
    sheaf_input_close(&visit->document.fetched.response.body);
}

typedef struct {
    sheaf_visits *all;
    sheaf_visit *wave;
} wave_context;

static void visit_one(void *context, size_t index, sheaf_http *http)
{
    const wave_context *v = context;
    visit_page(&v->wave[index], v->all, http);
}

size_t sheaf_visits_run(sheaf_visits *all, sheaf_thread_pool *pool, sheaf_visit *wave, size_t count)
{
    all->only_public |= !all->knows_reach && !sheaf_reach_of(all->crawl->url).has_internal;
    all->knows_reach = true;
    return sheaf_thread_pool_run(pool, count, visit_one, &(wave_context){all, wave});
}

void sheaf_visits_free(sheaf_visits *all)
{
    sheaf_table_free(&all->claimed);
    sheaf_vec_free(&all->passed_to);
}

void sheaf_visit_free(sheaf_visit *visit)
{
    sheaf_error_clear(&visit->error);
    sheaf_document_free(&visit->document);
    sheaf_ore_maps_free(&visit->inner_maps);
    sheaf_vec_free(&visit->leads);
    sheaf_vec_free(&visit->maps_elsewhere);
    sheaf_arena_free(&visit->arena);
}
