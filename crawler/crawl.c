#include "crawler/crawl.h"

#include "base/iri.h"
#include "crawler/discover.h"
#include "pipeline/fetch_rdf.h"
#include "pipeline/ingest.h"
#include "pipeline/sources.h"
#include "rdf/vocab.h"

typedef struct {
    sheaf_crawl *crawl;
    sheaf_rdf_fetcher fetcher;
    sheaf_frontier frontier;
    sheaf_source_request source;
    sheaf_ingest ingest;
    sheaf_arena arena;
    int64_t maps_elsewhere;
    const char *first_elsewhere;
} run;

/* One aggregation's map, from one document or several. */
typedef struct {
    sheaf_ore_map map;
    sheaf_fetched fetched;
} visit;

static void free_visit(visit *v)
{
    sheaf_ore_map_free(&v->map);
    sheaf_fetched_free(&v->fetched);
}

static void add_lead(void *context, sheaf_lead lead)
{
    run *r = context;
    if (sheaf_hosts_admit(r->crawl->hosts, lead.url)) {
        sheaf_frontier_add(&r->frontier, lead);
    } else if (lead.kind == SHEAF_LEAD_MAP && sheaf_frontier_claim(&r->frontier, lead.url) &&
               !r->maps_elsewhere++) {
        r->first_elsewhere = sheaf_iri_without_credentials(&r->arena, lead.url);
    }
}

/* SHEAF_STOP once the crawl has had its pages. */
static sheaf_status fetch(run *r, const char *url, sheaf_fetch_kind kind, visit *v,
                          sheaf_error *error)
{
    if (r->crawl->pages == r->crawl->max_pages)
        return SHEAF_STOP;
    r->crawl->pages++;
    sheaf_status status = sheaf_fetch_rdf(&r->fetcher, url, kind, &v->fetched, error);
    if (!status)
        status = sheaf_fetched_read(&v->fetched, &v->map.graph, r->crawl->reporter, error);
    if (!status)
        sheaf_frontier_claim(&r->frontier, v->fetched.response.url);
    return status;
}

/* A landing page may name an aggregation, and leave its members to a map elsewhere. */
static bool is_map(visit *v)
{
    sheaf_ore_map *map = &v->map;
    if (!v->fetched.is_rdf || !sheaf_ore_find_aggregation(map, v->fetched.response.url))
        return false;
    sheaf_node described_by = sheaf_graph_iri(&map->graph, ORE "isDescribedBy");
    return map->map ||
           sheaf_graph_has(&map->graph, (sheaf_triple){map->aggregation, map->aggregates, 0}) ||
           !sheaf_graph_has(&map->graph, (sheaf_triple){map->aggregation, described_by, 0});
}

static const char *aggregation_of(const visit *v)
{
    return sheaf_graph_term(&v->map.graph, v->map.aggregation).text.at;
}

static bool continues(visit *next, const visit *v)
{
    return is_map(next) && sheaf_equal(aggregation_of(next), aggregation_of(v));
}

/* Replaces a partial map with the complete one at `url`. */
static sheaf_status take_complete_map(run *r, visit *v, const char *url, sheaf_error *error)
{
    visit whole = {0};
    sheaf_status status = fetch(r, url, SHEAF_FETCH_MAP, &whole, error);
    if (!status && !continues(&whole, v))
        status = sheaf_fail(error, SHEAF_BAD_INPUT, "%s: this does not describe %s",
                            whole.fetched.response.url, aggregation_of(v));
    free_visit(status ? &whole : v);
    if (!status)
        *v = whole;
    return status;
}

/* Adds a later page's statements to a map's, with the page's blank nodes renamed. */
static void merge(sheaf_graph *graph, const sheaf_graph *page, int64_t number)
{
    sheaf_arena labels = {0};
    sheaf_sink sink = sheaf_graph_sink(graph);
    for (size_t i = 0; i < sheaf_graph_size(page); i++) {
        sheaf_statement statement = sheaf_graph_statement(page, i);
        sheaf_term *ends[] = {&statement.subject, &statement.object};
        for (size_t k = 0; k < SHEAF_COUNT(ends); k++)
            if (ends[k]->kind == SHEAF_BLANK)
                *ends[k] = sheaf_blank(
                    sheaf_arena_format(&labels, "p%lld%s", (long long)number, ends[k]->text.at));
        sink.take(sink.context, &statement);
    }
    sheaf_arena_free(&labels);
}

/* A next page with no map is an outage if it is a page of this list, and else only another page. */
static sheaf_status judge_dead_end(const run *r, visit *v, const char *url, sheaf_error *error)
{
    const char *first = v->fetched.response.url;
    if (sheaf_ore_complete_map(&v->map) || strncmp(url, first, strcspn(first, "?#")) == 0)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "%s: this should continue %s, but holds no map",
                          url, aggregation_of(v));
    sheaf_warn(r->crawl->reporter,
               "%s: this next page holds no map, so %s is taken to end before it", url,
               aggregation_of(v));
    return SHEAF_OK;
}

static sheaf_status take_next_pages(run *r, visit *v, sheaf_error *error)
{
    sheaf_table seen = {0};
    sheaf_buf url = {0};
    sheaf_table_add(&seen, sheaf_str_of(v->fetched.response.url), NULL);
    sheaf_buf_set(&url, sheaf_buf_str(&v->fetched.next_page));
    sheaf_status status = SHEAF_OK;
    for (bool is_new = true; url.size && !status;) {
        int64_t number = sheaf_table_add(&seen, (sheaf_str){url.at, strcspn(url.at, "#")}, &is_new);
        if (!is_new)
            break;
        visit next = {0};
        status = fetch(r, url.at, SHEAF_FETCH_MAP, &next, error);
        sheaf_buf_clear(&url);
        if (!status && continues(&next, v)) {
            merge(&v->map.graph, &next.map.graph, number);
            sheaf_buf_set(&url, sheaf_buf_str(&next.fetched.next_page));
        } else if (!status && is_map(&next)) {
            /* On some sites "next" leads to the next item, which is then a find of its own. */
            sheaf_frontier_requeue(
                &r->frontier,
                (sheaf_lead){next.fetched.response.url, SHEAF_LEAD_MAP, aggregation_of(&next)});
        } else if (!status) {
            status = judge_dead_end(r, v, next.fetched.response.url, error);
        }
        free_visit(&next);
    }
    sheaf_table_free(&seen);
    sheaf_buf_free(&url);
    return status;
}

/* Gets the rest of a map that one page does not hold. A part is never stored as the whole. */
static sheaf_status complete(run *r, visit *v, sheaf_error *error)
{
    const char *whole = sheaf_ore_complete_map(&v->map);
    if (whole) {
        sheaf_status status = take_complete_map(r, v, whole, error);
        if (!status || status == SHEAF_STOP || !v->fetched.next_page.size)
            return status;
        sheaf_warn(r->crawl->reporter, "%s; following the pages instead", error->message);
    }
    return take_next_pages(r, v, error);
}

static sheaf_status store_map(run *r, visit *v, sheaf_error *error)
{
    sheaf_ingest *ingest = &r->ingest;
    sheaf_store_begin_write(ingest->store);
    sheaf_status status = sheaf_source_open(ingest->store, &r->source, &ingest->source, error);
    if (!status)
        status = sheaf_ingest_map(ingest, &v->map, v->fetched.response.media_type, error);
    status = sheaf_store_end(ingest->store, status, error);
    if (status)
        return status;
    memcpy(r->crawl->tally.of, ingest->tally.of, sizeof ingest->tally.of);
    r->source.name = sheaf_buf_set(&r->crawl->source, sheaf_str_of(ingest->source->name));
    return SHEAF_OK;
}

static void mention_inner_aggregation(const run *r, const visit *v)
{
    const sheaf_graph *graph = &v->map.graph;
    for (size_t i = 0; i < sheaf_graph_size(graph); i++) {
        sheaf_triple triple = sheaf_graph_triple(graph, i);
        if (triple.predicate == v->map.aggregates && triple.subject != v->map.aggregation) {
            sheaf_warn(
                r->crawl->reporter,
                "%s: this also gives members of %s; they are kept as statements, and make no list of their own",
                v->fetched.response.url, sheaf_graph_term(graph, triple.subject).text.at);
            return;
        }
    }
}

static sheaf_status read_lead(run *r, const sheaf_lead *lead, visit *v, sheaf_error *error)
{
    sheaf_status status =
        fetch(r, lead->url, lead->kind == SHEAF_LEAD_MEMBER ? SHEAF_FETCH_UNKNOWN : SHEAF_FETCH_MAP,
              v, error);
    if (status)
        return status;
    if (!is_map(v)) {
        size_t leads = r->frontier.leads.count;
        if (v->fetched.next_page.size && lead->kind != SHEAF_LEAD_MEMBER)
            add_lead(r, (sheaf_lead){v->fetched.next_page.at, SHEAF_LEAD_MAP, NULL});
        sheaf_discover(&v->map, false, add_lead, r);
        if (lead->kind == SHEAF_LEAD_MEMBER ||
            !(lead->kind == SHEAF_LEAD_START || lead->aggregation) ||
            r->frontier.leads.count > leads)
            return SHEAF_OK;
        return sheaf_fail(error, SHEAF_BAD_INPUT,
                          "%s: this describes no ORE aggregation, and names no map on this host",
                          v->fetched.response.url);
    }
    if (sheaf_frontier_is_settled(&r->frontier, aggregation_of(v)))
        return SHEAF_OK;
    status = complete(r, v, error);
    if (status)
        return status;
    sheaf_frontier_settle(&r->frontier, aggregation_of(v));
    sheaf_ore_list_members(&v->map, v->fetched.response.url, r->crawl->reporter);
    sheaf_discover(&v->map, true, add_lead, r);
    mention_inner_aggregation(r, v);
    return store_map(r, v, error);
}

static sheaf_status follow(run *r, const sheaf_lead *lead, sheaf_error *error)
{
    visit v = {0};
    sheaf_status status = read_lead(r, lead, &v, error);
    /* A member that is missing or leads off the host is a dead link in a map that is itself whole.
     */
    bool is_dead_link =
        lead->kind == SHEAF_LEAD_MEMBER && status == SHEAF_REFUSED && !v.fetched.is_rdf;
    bool leads_away = v.fetched.response.out_of_bounds;
    free_visit(&v);
    if (!status || status == SHEAF_STOP || status == SHEAF_STORE || status == SHEAF_IO ||
        lead->kind == SHEAF_LEAD_START)
        return status;
    if (!is_dead_link || !leads_away)
        sheaf_warn(r->crawl->reporter, "%s", error->message);
    r->crawl->tally.set_aside += !is_dead_link;
    return SHEAF_OK;
}

sheaf_status sheaf_crawl_run(sheaf_crawl *crawl, sheaf_store *store, sheaf_error *error)
{
    run r = {.crawl = crawl,
             .fetcher = {crawl->http, crawl->hosts, crawl->retries, crawl->reporter},
             .ingest.store = store};
    const char *location =
        sheaf_iri_without_credentials(&r.arena, sheaf_iri_without_fragment(&r.arena, crawl->url));
    r.source = (sheaf_source_request){
        .kind = SHEAF_SOURCE_CRAWL, .location = location, .name = crawl->source_name};
    sheaf_frontier_add(&r.frontier, (sheaf_lead){crawl->url, SHEAF_LEAD_START, NULL});

    sheaf_status status = SHEAF_OK;
    for (sheaf_lead lead; !status && sheaf_frontier_next(&r.frontier, &lead);)
        status = follow(&r, &lead, error);
    if (status == SHEAF_STOP)
        sheaf_warn(crawl->reporter, "%s: stopped at --max-pages %lld, with more to visit", location,
                   (long long)crawl->max_pages);
    if (r.maps_elsewhere)
        sheaf_warn(crawl->reporter,
                   "%s: passed over %lld map%s on other hosts, such as %s (see --allow-host)",
                   location, (long long)r.maps_elsewhere, sheaf_plural(r.maps_elsewhere),
                   r.first_elsewhere);
    sheaf_frontier_free(&r.frontier);
    sheaf_ingest_free(&r.ingest);
    sheaf_arena_free(&r.arena);
    return status == SHEAF_STOP ? SHEAF_OK : status;
}
