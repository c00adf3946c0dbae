#include "feed/feed.h"

#include "base/date.h"
#include "feed/graph_changes.h"
#include "hub/map.h"
#include "store/items/graphs.h"
#include "store/jobs.h"

enum {
    CHANGES_A_ROUND = 500,
    SET_REST = 10 /* the maps of sets take at most one part in so many of the time */
};

#define POLL_SECONDS 0.2

typedef struct {
    sheaf_op *op;
    const sheaf_feed_request *request;
    sheaf_store *store;
    sheaf_sink sink;
    const char *store_id;
    sheaf_hub hub;
    sheaf_feed_position position; /* its strings lie in `kept` */
    sheaf_arena kept, arena;
    int64_t head;
    int64_t retracted; /* changes up to here have had their graphs of a former base-url deleted */
    double sets_due;
    int64_t graphs_sent; /* in the rounds that have been flushed */

    /* Of this round. */
    int64_t graphs;
    sheaf_status status; /* of sending; the message is in the operation's error */
} feeding;

typedef struct {
    const sheaf_hub *hub;
    const sheaf_place *place;
    const char *iri;
    int64_t named; /* the id of a named graph, which has no place */
} stating;

static void state_graph(void *context, sheaf_statement_sink sink)
{
    const stating *s = context;
    for (int64_t part = 1; s->named && sheaf_store_graph_part(s->hub->store, s->named, part, sink);)
        part++;
    if (s->named)
        return;
    sheaf_map map = {s->hub, s->place, s->iri, sink};
    sheaf_map_describe(&map, true);
    sheaf_map_add_all(&map);
}

/* Send one graph, or with NULL its deletion. */
static void publish(feeding *f, sheaf_graph_change about, stating *live)
{
    if (f->status)
        return;
    about.store_id = f->store_id;
    about.datestamp = sheaf_store_datestamp(f->store, about.seq);
    f->status = sheaf_send_graph(
        &f->sink, &about, (sheaf_graph_source){live ? state_graph : NULL, live}, &f->op->error);
    f->graphs++;
}

static void publish_place(feeding *f, const sheaf_place *place, bool is_live)
{
    const char *iri = sheaf_place_map(place, "rdf", &f->arena);
    sheaf_graph_change about = {
        .graph = iri,
        .kind = !place->scope               ? "item"
                : place->scope == SHEAF_HUB ? "hub"
                                            : "set",
        .identifier =
            place->scope ? NULL : sheaf_store_identifier(f->store, &place->item, &f->arena),
        .seq = sheaf_place_seq(&f->hub, place)};
    publish(f, about, is_live ? &(stating){&f->hub, place, .iri = iri} : NULL);
}

static void publish_items(feeding *f, int64_t after, int64_t last, bool retracts)
{
    sheaf_arena list = {0};
    sheaf_ids ids = sheaf_store_changed_items(f->store, after, last, &list);
    sheaf_item item;
    for (size_t i = 0; i < ids.count; i++, sheaf_arena_clear(&f->arena)) {
        if (!sheaf_store_item(f->store, ids.at[i], &f->arena, &item) ||
            !sheaf_hub_knows(&f->hub, &item))
            continue;
        sheaf_place place = sheaf_hub_item_place(&f->hub, &item, &f->arena);
        publish_place(f, &place, sheaf_item_is_public(&item) && !retracts);
    }
    sheaf_arena_free(&list);
}

static void publish_sets(feeding *f, int64_t after, bool retracts)
{
    sheaf_arena list = {0};
    sheaf_ids ids = sheaf_store_changed_sets(f->store, after, f->head, &list);
    for (size_t i = 0; i < ids.count; i++, sheaf_arena_clear(&f->arena)) {
        sheaf_scope_counts counts = sheaf_store_counts(f->store, ids.at[i]);
        sheaf_place place = sheaf_hub_scope_place(&f->hub, ids.at[i], &f->arena);
        publish_place(f, &place, counts.items > counts.deleted && !retracts);
    }
    sheaf_arena_free(&list);
}

static void publish_named(feeding *f, int64_t after, int64_t last)
{
    for (sheaf_named_graph graph = {.seq = after};
         sheaf_store_next_graph(f->store, graph.seq, &f->arena, &graph) && graph.seq <= last;
         sheaf_arena_clear(&f->arena))
        publish(f, (sheaf_graph_change){.graph = graph.iri, .kind = "graph", .seq = graph.seq},
                graph.deleted ? NULL : &(stating){&f->hub, .named = graph.id});
}

/*
 * Delete some of the graphs that were sent under a former base-url. The names of maps hold
 * base-url, so when that changes they are all deleted, and then sent anew.
 */
static void retract(feeding *f, sheaf_feed_position *next, int64_t *retracted)
{
    const char *base_url = f->hub.base_url;
    f->hub.base_url = f->position.base_url;
    *retracted = sheaf_min(f->retracted + CHANGES_A_ROUND, f->head);
    publish_items(f, f->retracted, *retracted, true);
    if (*retracted == f->head) {
        publish_sets(f, 0, true);
        *next = (sheaf_feed_position){.log_id = next->log_id,
                                      .base_url = sheaf_arena_text(&f->kept, base_url)};
        *retracted = 0;
    }
    f->hub.base_url = base_url;
}

/* Send some changes. A set's map changes with each of its items, so sets wait for the rest. */
static void advance(feeding *f, sheaf_feed_position *next)
{
    next->seq = sheaf_min(f->position.seq + CHANGES_A_ROUND, f->head);
    publish_items(f, f->position.seq, next->seq, false);
    publish_named(f, f->position.seq, next->seq);
    double began = sheaf_seconds();
    if (f->request->leaves_out_sets || next->seq < f->head || next->set_seq == f->head ||
        (began < f->sets_due && !f->request->ends_when_idle))
        return;
    publish_sets(f, next->set_seq, false);
    next->set_seq = f->head;
    f->sets_due = began + SET_REST * (sheaf_seconds() - began);
}

static sheaf_status save(feeding *f, sheaf_error *error)
{
    sheaf_store_begin_write(f->store);
    sheaf_store_save_feed_position(f->store, f->request->sink.name, &f->position);
    return sheaf_store_end(f->store, SHEAF_OK, error);
}

/* Send the next changes and save the position. Returns SHEAF_END if there was nothing to send. */
static sheaf_status go_round(feeding *f, sheaf_error *error)
{
    sheaf_feed_position next = f->position;
    int64_t retracted = 0;
    sheaf_status status = SHEAF_OK;
    f->graphs = 0;
    f->status = SHEAF_OK;
    bool is_ready = sheaf_sink_begin(&f->sink);
    sheaf_store_begin_read(f->store);
    sheaf_hub_load(&f->hub, f->store, NULL);
    f->head = sheaf_store_head(f->store);
    if (!sheaf_equal(sheaf_store_log_id(f->store), next.log_id))
        status = sheaf_fail_with_hint(
            error, SHEAF_CLASH, SHEAF_HINT_FEED_EVERYTHING,
            "%s: a backup has been restored since the last change went out, so followers may hold what the store does not; empty them",
            f->request->sink.name);
    else if (is_ready && !sheaf_equal(f->hub.base_url, next.base_url))
        retract(f, &next, &retracted);
    else if (is_ready)
        advance(f, &next);
    status = sheaf_store_end(f->store, status ? status : f->status, error);
    if (!status)
        status = sheaf_sink_flush(&f->sink, error);
    if (status)
        return status;

    bool has_moved = next.seq != f->position.seq || next.set_seq != f->position.set_seq ||
                     next.base_url != f->position.base_url;
    f->graphs_sent += f->graphs;
    f->position = next;
    f->retracted = retracted;
    return has_moved ? save(f, error) : retracted ? SHEAF_OK : SHEAF_END;
}

static sheaf_status load_position(feeding *f, sheaf_error *error)
{
    sheaf_store *store = f->store;
    sheaf_store_begin_read(store);
    sheaf_hub_load(&f->hub, store, NULL);
    f->store_id = sheaf_arena_text(&f->kept, sheaf_store_id(store));
    bool is_known = sheaf_store_feed_position(store, f->request->sink.name, &f->kept, &f->position);
    if (!is_known || f->request->starts_over || f->request->skips_backlog)
        f->position = (sheaf_feed_position){
            .log_id = sheaf_arena_text(&f->kept, sheaf_store_log_id(store)),
            .base_url =
                is_known ? f->position.base_url : sheaf_arena_text(&f->kept, f->hub.base_url)};
    if (f->request->skips_backlog) {
        f->position.seq = f->position.set_seq = sheaf_store_head(store);
        f->position.base_url = sheaf_arena_text(&f->kept, f->hub.base_url);
    }
    sheaf_status status = sheaf_store_end(store, SHEAF_OK, error);
    return status || !(f->request->starts_over || f->request->skips_backlog) ? status
                                                                             : save(f, error);
}

static sheaf_status follow_log(feeding *f, sheaf_error *error)
{
    const sheaf_feed_request *request = f->request;
    int64_t start = f->position.seq;
    sheaf_op_begin_stage(f->op, "changes");
    for (bool is_unheard = false; !*request->sink.is_stopped;) {
        sheaf_status status = go_round(f, error);
        bool has_nothing_to_do = status == SHEAF_NOT_FOUND || status == SHEAF_END;
        if (status == SHEAF_STORE || status == SHEAF_CLASH || status == SHEAF_BAD_INPUT ||
            (request->ends_when_idle && has_nothing_to_do))
            return status == SHEAF_END ? SHEAF_OK : status;
        if (status == SHEAF_NOT_FOUND && !is_unheard)
            sheaf_warn(f->op->reporter, "%s", error->message);
        is_unheard = status == SHEAF_NOT_FOUND;
        if (status == SHEAF_END)
            sheaf_sink_idle(&f->sink);
        start = sheaf_min(start, f->position.seq);
        if (!status)
            sheaf_op_progress(f->op, f->position.seq - start, f->head - f->position.seq);
        else
            sheaf_sleep_unless(is_unheard ? 5 * POLL_SECONDS : POLL_SECONDS,
                               request->sink.is_stopped);
    }
    return SHEAF_OK;
}

sheaf_status sheaf_op_feed(sheaf_op *op, const sheaf_feed_request *request, sheaf_result *result)
{
    sheaf_xml_parser_cache parser_cache = {0};
    feeding f = {.op = op, .request = request, .hub.parser_cache = &parser_cache};
    sheaf_status status = sheaf_op_open(op, SHEAF_STORE_WRITE);
    if (status)
        return status;
    f.store = op->store;
    status = sheaf_sink_open(&f.sink, request->sink_kind, &request->sink, &op->error);
    if (!status)
        status = load_position(&f, &op->error);
    if (!status)
        status = follow_log(&f, &op->error);
    sheaf_sink_close(&f.sink);
    sheaf_xml_parser_cache_free(&parser_cache);
    sheaf_hub_free(&f.hub);
    sheaf_arena_free(&f.arena);
    sheaf_arena_free(&f.kept);
    sheaf_result_set_json(result, json_pack("{sI}", "graphs", (json_int_t)f.graphs_sent));
    sheaf_result_say(result, "%lld graph%s published", (long long)f.graphs_sent,
                     sheaf_plural(f.graphs_sent));
    return sheaf_op_outcome(op, status);
}
