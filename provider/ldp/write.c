/* LDP's PUT, POST and DELETE: finding which item is meant, and whether it may be written. */
#include "base/escape.h"
#include "ops/history/history.h"
#include "pipeline/sources/sources.h"
#include "provider/ldp/ldp.h"
#include "rdf/reader.h"
#include "store/history/history.h"
#include "store/members/holdings.h"

enum {
    MOST_SLUG_BYTES = 200
};

static sheaf_rdf_reader *reader_for(const exchange *x)
{
    return sheaf_exchange_body_is(x, "text/turtle")             ? sheaf_read_turtle
           : sheaf_exchange_body_is(x, "application/n-triples") ? sheaf_read_ntriples
           : sheaf_exchange_body_is(x, "application/ld+json")   ? sheaf_read_jsonld
                                                                : NULL;
}

typedef struct {
    sheaf_graph *graph;
    sheaf_buf loss; /* the first thing that could not be kept */
} reading;

static void note_loss(void *context, const char *message)
{
    reading *r = context;
    if (!r->loss.size)
        sheaf_buf_put(&r->loss, message);
}

static void add_statement(void *context, const sheaf_statement *statement)
{
    if (statement->graph.kind)
        note_loss(context, "the body has a named graph");
    sheaf_graph_add(((reading *)context)->graph, statement);
}

/*
 * When a file is imported, the parser warns of what it cannot keep and leaves it out. Here the
 * whole body is refused instead (LDP 4.2.4.4).
 */
sheaf_status sheaf_ldp_read_body(const ldp_resource *r, sheaf_graph *graph, sheaf_error *error)
{
    exchange *x = r->x;
    sheaf_rdf_reader *read = reader_for(x);
    if (!read)
        return sheaf_exchange_refuse(
            x, 415, "An RDF source is text/turtle, application/ld+json or application/n-triples.");
    reading body = {.graph = graph};
    sheaf_status status = read(
        &(sheaf_reading){.input = &(sheaf_input){.name = "the body", .bytes = x->request->body},
                         .base = r->kind == LDP_ABOUT
                                     ? sheaf_arena_join(&x->arena, r->iri, LDP_DESCRIPTION)
                                     : r->iri,
                         .sink = {add_statement, &body},
                         .reporter = &(sheaf_reporter){.warn = note_loss, .context = &body}},
        error);
    if (!status && body.loss.size)
        status = sheaf_fail(error, SHEAF_BAD_INPUT, "not all of it could be kept, so none was: %s",
                            body.loss.at);
    sheaf_buf_free(&body.loss);
    return status && status != SHEAF_IO ? SHEAF_BAD_INPUT : status;
}

sheaf_status sheaf_ldp_begin_update(const ldp_resource *r, sheaf_update *update, sheaf_error *error)
{
    const sheaf_item *item = &r->x->place.item;
    *update = (sheaf_update){.key = item->id ? item->key : r->slug, .source = item->source};
    if (item->id && !item->deleted)
        return SHEAF_OK;
    const sheaf_source *source;
    sheaf_status status = sheaf_source_open(
        r->x->hub.store,
        &(sheaf_source_request){.kind = SHEAF_SOURCE_LDP, .location = "ldp", .is_own = true},
        &source, error);
    update->source = status ? 0 : source->id;
    return status;
}

/*
 * Choose a new resource's kind from the Link header, or else from the body's media type (LDP
 * 5.2.3.4). Refuse to make a container, or to change an existing resource's kind.
 */
static sheaf_status choose_kind(ldp_resource *r, bool is_live)
{
    exchange *x = r->x;
    const char *link = sheaf_exchange_request_header(x, "Link");
    bool asks_original = strstr(link, "<" LDP "NonRDFSource>");
    bool asks_rdf = strstr(link, "<" LDP "RDFSource>");
    if (strstr(link, LDP) && strstr(link, "Container>"))
        return sheaf_exchange_refuse(x, 400, "There is one container, and no other can be made.");
    if (is_live && (r->kind == LDP_ORIGINAL ? asks_rdf : asks_original))
        return sheaf_exchange_refuse(x, 409, "A resource keeps its kind until it is deleted.");
    if (!is_live)
        r->kind = asks_rdf || (!asks_original && reader_for(x)) ? LDP_RDF_SOURCE : LDP_ORIGINAL;
    return SHEAF_OK;
}

static sheaf_status write_resource(ldp_resource *r, bool is_live, sheaf_error *error)
{
    exchange *x = r->x;
    const char *encoding = sheaf_exchange_request_header(x, "Content-Encoding");
    sheaf_status status =
        *encoding && strcasecmp(encoding, "identity") != 0
            ? sheaf_exchange_refuse(x, 415, "Send the body without a Content-Encoding.")
            : choose_kind(r, is_live);
    if (!status)
        status = (r->kind == LDP_ORIGINAL ? sheaf_ldp_write_original
                  : r->kind == LDP_ABOUT  ? sheaf_ldp_write_about
                                          : sheaf_ldp_write_source)(r, error);
    if (status)
        return status;
    sheaf_ldp_find(r);
    sheaf_exchange_begin(x, is_live ? 204 : 201, MEDIA_TEXT);
    sheaf_exchange_tag_version(x, x->place.item.seq, "");
    if (!is_live)
        sheaf_exchange_add_header(x, "Location", sheaf_exchange_uri(x, r->iri));
    return SHEAF_OK;
}

static bool is_valid_slug(const char *slug)
{
    return sheaf_made_of(slug, SHEAF_ALNUM "_-") && *slug != '_' && strlen(slug) <= MOST_SLUG_BYTES;
}

sheaf_status sheaf_ldp_put(exchange *x, void *context, sheaf_error *error)
{
    ldp_resource *r = context;
    bool is_live = sheaf_ldp_find(r);
    const sheaf_item *item = &x->place.item;
    if (sheaf_exchange_check_preconditions(x, is_live ? item->seq : 0, true))
        return SHEAF_ANSWERED;
    if (item->id ? item->space != SHEAF_SPACE_OWN || sheaf_store_list(x->hub.store, item->id, NULL)
                 : !is_valid_slug(r->slug))
        return sheaf_exchange_refuse(
            x, 409,
            "A new resource's name has only A-Z, a-z, 0-9, \"-\" and \"_\", and does not start with \"_\".");
    if (!is_live && (r->kind == LDP_ABOUT || sheaf_store_is_purged(x->hub.store, item->id)))
        return sheaf_exchange_refuse(x, 410, "This has been deleted.");
    return write_resource(r, is_live, error);
}

/*
 * Choose a new resource's slug, based on the Slug header. Illegal characters are replaced, and a
 * number is added if the slug has ever been used (LDP 5.2.3.10 and 5.2.3.11).
 */
static void choose_name(ldp_resource *made)
{
    exchange *x = made->x;
    const char *asked = sheaf_exchange_request_header(x, "Slug");
    sheaf_buf decoded = {0};
    char *stem = sheaf_arena_format(
        &x->arena, "%.*s", MOST_SLUG_BYTES / 2,
        sheaf_unescape(&decoded, sheaf_str_of(asked), '%') ? sheaf_buf_text(&decoded) : asked);
    sheaf_buf_free(&decoded);
    for (char *at = stem; *at; at++)
        if (!sheaf_is_alnum(*at) && (*at != '_' || at == stem))
            *at = '-';
    made->slug = stem;
    for (int64_t number = sheaf_store_head(x->hub.store) + 1;
         !*made->slug || sheaf_ldp_find(made) || x->place.item.id; number++)
        made->slug =
            sheaf_arena_format(&x->arena, "%s-%lld", *stem ? stem : "item", (long long)number);
}

sheaf_status sheaf_ldp_post(exchange *x, void *context, sheaf_error *error)
{
    (void)context;
    ldp_resource made = {.x = x};
    choose_name(&made);
    sheaf_status status = write_resource(&made, false, error);
    /* Link a new non-RDF source to its description (LDP 5.2.3.12). */
    const char *iri = sheaf_exchange_uri(x, made.iri);
    if (!status && made.kind == LDP_ORIGINAL)
        sheaf_exchange_add_header(x, "Link",
                                  sheaf_arena_format(&x->arena,
                                                     "<%s" LDP_DESCRIPTION
                                                     ">; rel=\"describedby\"; anchor=\"%s\"",
                                                     iri, iri));
    return status;
}

sheaf_status sheaf_ldp_delete(exchange *x, void *context, sheaf_error *error)
{
    (void)error;
    if (!sheaf_ldp_find(context))
        return sheaf_exchange_refuse(x, 410, "This has been deleted.");
    if (sheaf_exchange_check_preconditions(x, x->place.item.seq, false))
        return SHEAF_ANSWERED;
    sheaf_exchange_begin(x, 204, MEDIA_TEXT);
    return sheaf_op_delete(
        &x->op, &(sheaf_delete_request){&(sheaf_item_name){.id = x->place.item.id}, 1}, &x->result);
}
