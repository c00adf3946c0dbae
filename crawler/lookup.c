#include "crawler/lookup.h"

#include "base/iri.h"
#include "crawler/describe.h"
#include "crawler/thread_pool.h"
#include "net/addresses.h"
#include "pipeline/maps/fetch_rdf.h"
#include "store/members/descriptions.h"
#include "store/members/holdings.h"
#include "store/members/member_log.h"

enum {
    LONGEST_WAVE = 128,
    MEMBERS_PER_SNAPSHOT = 100000
};

typedef struct {
    const char *iri;
    sheaf_buf fields;
    sheaf_error problem;
    bool is_settled; /* asking again would give the same result */
} member_request;

typedef struct {
    sheaf_lookup *lookup;
    sheaf_store *store;
    /* The list came from a public host, so its members must not lead into a private network. */
    bool is_from_public;
    sheaf_item list; /* only its numeric fields stay valid after a snapshot ends */
    sheaf_gap reached;
    sheaf_table asked;
    int64_t settled;
    SHEAF_VEC(member_request) wave;
} run;

typedef struct {
    sheaf_politeness *politeness;
    sheaf_http *http;
} turn_context;

/*
 * Wait for the site's turn, but first refuse a redirect to a private address. The check made on
 * connecting is not enough: the request may reuse a connection left open for a member on a private
 * host.
 */
static sheaf_status begin_turn(void *context, const sheaf_http_request *request, const char *url,
                               int hops, sheaf_error *error)
{
    const turn_context *turn = context;
    if (hops && request->only_public && sheaf_reach_of(url).has_internal)
        return sheaf_fail(error, SHEAF_REFUSED,
                          "it leads to a loopback, private or link-local address");
    return sheaf_politeness_begin_turn(turn->politeness, turn->http, request, url, error);
}

static void end_turn(void *context, const char *url, double pause)
{
    sheaf_politeness_end_turn(((turn_context *)context)->politeness, url, pause);
}

static sheaf_status read_answer(const sheaf_rdf_fetcher *fetcher, sheaf_fetched *fetched,
                                member_request *request)
{
    sheaf_http_response *response = &fetched->response;
    sheaf_graph graph = {0};
    sheaf_fields fields = {0};
    bool is_page = sheaf_http_is_page(response);
    sheaf_status status = sheaf_fetched_read(fetcher, fetched, &graph, &request->problem);
    if (!status)
        sheaf_describe_from_graph(&fields, &graph, request->iri);
    /*
     * Fall back on the description of the document, unless the member is a fragment of an RDF
     * document. A document's title is not the title of each thing that it defines.
     */
    if (!status && !fields.values.count && (is_page || !strchr(request->iri, '#')))
        sheaf_describe_from_graph(&fields, &graph, response->url);
    if (!status && !fields.values.count && !strchr(request->iri, '#'))
        sheaf_describe_from_graph(&fields, &graph, NULL);
    if (!status && is_page && !response->declined)
        status = sheaf_describe_from_page(&fields,
                                          &(sheaf_reading){.input = &response->body,
                                                           .base = response->url,
                                                           .reporter = fetcher->reporter,
                                                           .contexts = fetcher->contexts},
                                          &request->problem);
    if (!status && !fields.values.count)
        status =
            sheaf_fail(&request->problem, SHEAF_NOT_FOUND,
                       "%s: the answer, of the type %s, has no title or other description of it",
                       response->url, *response->media_type ? response->media_type : "(none)");
    if (!status)
        sheaf_fields_write(&fields, &request->fields);
    sheaf_fields_free(&fields);
    sheaf_graph_free(&graph);
    return status;
}

static void request_member(void *context, size_t index, sheaf_http *http)
{
    const run *r = context;
    const sheaf_lookup *lookup = r->lookup;
    member_request *request = &r->wave.at[index];
    sheaf_hosts hosts = {0};
    sheaf_hosts_allow_all(&hosts, lookup->hosts);
    sheaf_hosts_allow_url(&hosts, request->iri);
    const sheaf_rdf_fetcher fetcher = {
        .http = http,
        .request = {.retries = lookup->retries,
                    .is_cancelled = lookup->is_cancelled,
                    .hosts = lookup->any_host ? NULL : &hosts,
                    .only_public = r->is_from_public || !sheaf_reach_of(request->iri).has_internal,
                    .turns = {begin_turn, end_turn, &(turn_context){lookup->politeness, http}}},
        .contexts = lookup->contexts,
        .reporter = lookup->reporter};
    sheaf_fetched fetched = {0};
    sheaf_status status =
        sheaf_fetch_rdf(&fetcher, sheaf_iri_without_fragment(&hosts.arena, request->iri),
                        SHEAF_FETCH_DESCRIPTION, &fetched, &request->problem);
    if (!status)
        status = read_answer(&fetcher, &fetched, request);
    if (!status)
        sheaf_error_clear(&request->problem);
    request->is_settled = !status || status == SHEAF_NOT_FOUND ||
                          (status == SHEAF_REFUSED && sheaf_http_is_gone(&fetched.response));
    sheaf_fetched_free(&fetched);
    sheaf_hosts_free(&hosts);
}

/*
 * Add a member to the wave, or count it if it needs no request. Returns false if the limit leaves
 * no room for it, which may change once the wave is done.
 */
static bool plan_member(run *r, const sheaf_member *member, sheaf_arena *arena)
{
    sheaf_lookup *lookup = r->lookup;
    sheaf_description cached;
    if (!member->iri || sheaf_store_items_known_as(r->store, member->iri, arena).count) {
        lookup->counts[SHEAF_LOOKUP_LOCAL]++;
    } else if (!sheaf_iri_is_web(member->iri)) {
        lookup->counts[SHEAF_LOOKUP_SKIPPED]++;
    } else if (sheaf_table_find(&r->asked, sheaf_str_of(member->iri))) {
        lookup->counts[SHEAF_LOOKUP_CACHED]++;
    } else if (!lookup->refreshes &&
               sheaf_store_description(r->store, member->iri, arena, &cached)) {
        lookup->counts[cached.fields ? SHEAF_LOOKUP_CACHED : SHEAF_LOOKUP_UNDESCRIBED]++;
    } else if (r->settled + (int64_t)r->wave.count >= lookup->limit) {
        lookup->is_cut_short = !r->wave.count;
        return false;
    } else {
        uint32_t number = sheaf_table_add(&r->asked, sheaf_str_of(member->iri), NULL);
        sheaf_vec_push(&r->wave, (member_request){.iri = sheaf_table_key(&r->asked, number).at});
    }
    return true;
}

static bool has_more(const run *r)
{
    return r->reached.before < r->list.members && !r->lookup->is_cut_short;
}

/* Fill the wave with the next members, allowing for any edits to the list since the last wave. */
static sheaf_status plan_wave(run *r, sheaf_error *error)
{
    sheaf_arena arena = {0};
    sheaf_store_begin_read(r->store);
    sheaf_store_follow_gap(r->store, r->lookup->list, r->list.seq, &r->reached);
    sheaf_store_item(r->store, r->lookup->list, &arena, &r->list);
    sheaf_member_walk walk = {0};
    sheaf_store_seek_member(r->store, &walk, r->list.id, r->reached.before + 1);
    sheaf_member member;
    for (int seen = 0; seen < MEMBERS_PER_SNAPSHOT && r->wave.count < LONGEST_WAVE && has_more(r) &&
                       sheaf_store_next_member(r->store, &walk, &member);
         seen++) {
        sheaf_arena_clear(&arena);
        if (!plan_member(r, &member, &arena))
            break;
        r->reached.before++;
    }
    sheaf_member_walk_free(&walk);
    sheaf_arena_free(&arena);
    return sheaf_store_end(r->store, SHEAF_OK, error);
}

static void warn_of_problem(const run *r, const member_request *request)
{
    sheaf_arena arena = {0};
    const char *shown = sheaf_iri_without_credentials(&arena, request->iri);
    bool is_named = sheaf_after(request->problem.message, shown) != NULL;
    sheaf_warn(r->lookup->reporter, "%s%s%s", is_named ? "" : shown, is_named ? "" : ": ",
               request->problem.message);
    sheaf_arena_free(&arena);
}

/* Commit the results of the wave's first `done` requests, and remove them from the wave. */
static sheaf_status commit_wave(run *r, size_t done, sheaf_error *error)
{
    sheaf_store_begin_write(r->store);
    for (member_request *request = r->wave.at; request < r->wave.at + done; request++) {
        r->settled += request->is_settled;
        const char *problem = sheaf_error_text(&request->problem, r->lookup->reporter);
        if (request->is_settled)
            sheaf_store_describe(r->store, &(sheaf_description){.iri = request->iri,
                                                                .fields = request->fields.at,
                                                                .problem = problem});
        if (problem)
            warn_of_problem(r, request);
        r->lookup->counts[problem ? SHEAF_LOOKUP_FAILED : SHEAF_LOOKUP_FETCHED]++;
        sheaf_buf_free(&request->fields);
        sheaf_error_clear(&request->problem);
    }
    r->wave.count -= done;
    memmove(r->wave.at, r->wave.at + done, r->wave.count * sizeof *r->wave.at);
    return sheaf_store_end(r->store, SHEAF_OK, error);
}

static bool is_cancelled(const run *r)
{
    return r->lookup->is_cancelled && *r->lookup->is_cancelled;
}

static sheaf_status load_list(run *r, sheaf_error *error)
{
    sheaf_arena arena = {0};
    sheaf_item item = {0};
    sheaf_store_begin_read(r->store);
    sheaf_store_item(r->store, r->lookup->list, &arena, &item);
    const sheaf_source *origin =
        sheaf_store_source(r->store, sheaf_store_origin_of_members(r->store, &item));
    const char *url = origin ? sheaf_arena_text(&arena, origin->url) : NULL;
    sheaf_status status = sheaf_store_end(r->store, SHEAF_OK, error);
    r->is_from_public = url && !sheaf_reach_of(url).has_internal;
    r->list = item;
    sheaf_arena_free(&arena);
    return status;
}

sheaf_status sheaf_lookup_run(sheaf_lookup *lookup, sheaf_store *store, sheaf_error *error)
{
    run r = {.lookup = lookup, .store = store};
    sheaf_thread_pool pool = sheaf_thread_pool_new(lookup->requests_at_once, lookup->http);
    sheaf_status status = load_list(&r, error);
    while (!status && (has_more(&r) || r.wave.count)) {
        status = plan_wave(&r, error);
        size_t asked = !status && r.wave.count
                           ? sheaf_thread_pool_run(&pool, r.wave.count, request_member, &r)
                           : 0;
        if (is_cancelled(&r))
            status = SHEAF_CANCELLED;
        else if (asked)
            status = commit_wave(&r, asked, error);
        int64_t done = r.reached.before - (int64_t)r.wave.count;
        if (lookup->progress)
            lookup->progress(lookup, done, r.list.members - done);
    }
    if (status && is_cancelled(&r))
        status = sheaf_fail(error, SHEAF_CANCELLED, "the lookup of members was cancelled");
    for (size_t i = 0; i < r.wave.count; i++) {
        sheaf_buf_free(&r.wave.at[i].fields);
        sheaf_error_clear(&r.wave.at[i].problem);
    }
    sheaf_thread_pool_free(&pool);
    sheaf_table_free(&r.asked);
    sheaf_vec_free(&r.wave);
    return status;
}
