/* LDP's routing, the headers that all its responses have, and GET. */
#include "provider/ldp/ldp.h"

#include "base/date.h"
#include "provider/accept.h"
#include "store/members/holdings.h"

#define CONSTRAINTS_PATH "constraints.txt"

static const char constraints[] =
    "Writing needs a token that was made with --admin, as \"Authorization: Bearer TOKEN\".\n"
    "A PUT to what exists needs If-Match.\n"
    "A new resource's name has only A-Z, a-z, 0-9, \"-\" and \"_\", and does not start with \"_\".\n"
    "There is one container. It cannot be replaced, and no other can be made.\n"
    "A resource stays an RDF source, or a non-RDF source, until it is deleted.\n"
    "An RDF source is Turtle, N-Triples or JSON-LD, with no remote context but ORE's and no named graph.\n"
    "Unless it is empty, it says something of itself, <>.\n"
    "What it ore:aggregates are its members: IRIs, of which none may lead back to it.\n"
    "An item with more than 10,000 members shows none, and they cannot be changed here.\n"
    "Gathered items and people's lists can be read and deleted, but not replaced.\n"
    "In a description, the format, extent and checksum, and when and by whom it was stored, are the hub's.\n";

bool sheaf_ldp_find(ldp_resource *r)
{
    exchange *x = r->x;
    x->place = (sheaf_place){0};
    r->iri = sheaf_arena_join(&x->arena, sheaf_exchange_url(x, "/ldp/"), r->slug);
    bool is_live =
        sheaf_exchange_find_item(x, r->slug, &x->place) && sheaf_hub_shows(&x->hub, &x->place.item);
    bool has_bytes = is_live && sheaf_ids_have(x->place.item.formats, SHEAF_FORMAT_BYTES) &&
                     sheaf_store_has_original(x->hub.store, x->place.item.id, SHEAF_FORMAT_BYTES);
    if (r->kind == LDP_ABOUT)
        return has_bytes;
    r->kind = has_bytes ? LDP_ORIGINAL : LDP_RDF_SOURCE;
    return is_live;
}

const sheaf_rdf_form *sheaf_ldp_begin(exchange *x, int64_t seq, const char *variant)
{
    const char *accept = *x->request->accept ? x->request->accept : "*/*";
    const map_syntax *chosen = NULL;
    int best = 0;
    /* Turtle wins a tie (LDP 4.3.2.1). */
    for (const map_syntax *syntax = sheaf_map_syntaxes; syntax->form; syntax++) {
        int quality = 2 * sheaf_accept_quality(accept, syntax->media_type);
        quality += quality && syntax->form == &sheaf_turtle;
        chosen = quality > best ? syntax : chosen;
        best = quality > best ? quality : best;
    }
    if (!chosen) {
        sheaf_exchange_refuse(x, 406, "This can be had as Turtle, JSON-LD, N-Triples or RDF/XML.");
        return NULL;
    }
    sheaf_exchange_begin(x, 200,
                         chosen->form == &sheaf_jsonld
                             ? chosen->media_type
                             : sheaf_arena_join(&x->arena, chosen->media_type, "; charset=utf-8"));
    sheaf_exchange_vary(x, "Accept");
    return sheaf_exchange_if_same_version(x, seq,
                                          sheaf_arena_join(&x->arena, chosen->ending, variant))
               ? NULL
               : chosen->form;
}

void sheaf_ldp_link(exchange *x, const char *target, const char *relation)
{
    sheaf_exchange_add_header(
        x, "Link",
        sheaf_arena_format(&x->arena, "<%s>; rel=\"%s\"", sheaf_exchange_uri(x, target), relation));
}

static void show(const ldp_resource *r)
{
    exchange *x = r->x;
    const sheaf_rdf_form *form;
    if (r->kind == LDP_CONTAINER) {
        sheaf_ldp_show_container(x);
        return;
    }
    if (r->kind == LDP_ORIGINAL) {
        sheaf_ldp_show_original(r);
    } else if ((form = sheaf_ldp_begin(x, x->place.item.seq, ""))) {
        sheaf_rdf_writer writer;
        sheaf_rdf_begin(&writer, form, &x->response.body);
        (r->kind == LDP_ABOUT ? sheaf_ldp_state_about
                              : sheaf_ldp_state_source)(r, sheaf_rdf_sink(&writer));
        sheaf_rdf_end(&writer);
    }
    sheaf_exchange_add_header(
        x, "Last-Modified",
        sheaf_date_format_http(sheaf_place_modified(&x->hub, &x->place), &x->arena));
}

static const char *methods_of(const ldp_resource *r, bool is_live)
{
    const sheaf_item *item = &r->x->place.item;
    if (r->kind == LDP_CONTAINER)
        return "GET, HEAD, OPTIONS, POST";
    if (r->kind == LDP_ABOUT)
        return "GET, HEAD, OPTIONS, PUT";
    bool is_fixed = is_live && (item->space != SHEAF_SPACE_OWN ||
                                sheaf_store_list(r->x->hub.store, item->id, NULL));
    return is_fixed ? "GET, HEAD, OPTIONS, DELETE" : "GET, HEAD, OPTIONS, PUT, DELETE";
}

/*
 * Add the headers that give a resource's types, methods and related resources (LDP 4.2.1.4,
 * 4.2.2.2, 5.2.1.4, 5.2.3.13 and 5.2.8.1).
 */
static void advertise(const ldp_resource *r, const char *methods)
{
    exchange *x = r->x;
    sheaf_exchange_set_header(x, "Allow", methods);
    sheaf_ldp_link(x, LDP "Resource", "type");
    sheaf_ldp_link(x,
                   r->kind == LDP_CONTAINER  ? LDP "BasicContainer"
                   : r->kind == LDP_ORIGINAL ? LDP "NonRDFSource"
                                             : LDP "RDFSource",
                   "type");
    if (r->kind == LDP_CONTAINER)
        sheaf_exchange_add_header(x, "Accept-Post",
                                  "text/turtle, application/ld+json, application/n-triples, */*");
    else if (r->kind == LDP_ABOUT)
        sheaf_ldp_link(x, r->iri, "describes");
    else if (r->kind == LDP_ORIGINAL)
        sheaf_ldp_link(x, sheaf_arena_join(&x->arena, r->iri, LDP_DESCRIPTION), "describedby");
}

/* Answer the request. Returns true if the resource existed, or has just been created. */
static bool answer(ldp_resource *r, bool is_live)
{
    exchange *x = r->x;
    bool may_create = sheaf_exchange_method_is(x, "PUT") && r->kind != LDP_ABOUT;
    if (!is_live && !may_create) {
        bool is_gone = !sheaf_hub_shows(&x->hub, &x->place.item);
        sheaf_exchange_refuse(x, is_gone ? 410 : 404,
                              is_gone ? "This has been deleted." : "There is no such resource.");
        return false;
    }
    if (!sheaf_exchange_allows(x, methods_of(r, is_live)))
        return is_live;
    if (sheaf_exchange_method_is(x, "OPTIONS"))
        sheaf_exchange_begin(x, 204, MEDIA_TEXT);
    else if (sheaf_exchange_method_is(x, "GET HEAD"))
        show(r);
    else if (sheaf_exchange_authorise(x, true))
        sheaf_exchange_write(x,
                             sheaf_exchange_method_is(x, "PUT")    ? sheaf_ldp_put
                             : sheaf_exchange_method_is(x, "POST") ? sheaf_ldp_post
                                                                   : sheaf_ldp_delete,
                             r);
    return is_live || x->response.code == 201;
}

void sheaf_serve_ldp(exchange *x, const char *rest)
{
    size_t size = strcspn(rest, "/");
    ldp_resource r = {x, sheaf_equal(rest + size, LDP_DESCRIPTION) ? LDP_ABOUT : LDP_CONTAINER,
                      sheaf_arena_copy(&x->arena, (sheaf_str){rest, size}), NULL};
    if (sheaf_equal(rest, CONSTRAINTS_PATH)) {
        sheaf_exchange_begin(x, 200, MEDIA_TEXT);
        sheaf_buf_put(&x->response.body, constraints);
        sheaf_exchange_allows(x, "GET, HEAD");
        return;
    }
    if (rest[size] && r.kind != LDP_ABOUT)
        r.slug = rest; /* no item has such a slug, and no new item can be given it */
    x->hub.shows_withheld = sheaf_exchange_is_keeper(x);
    bool is_live = !*rest || sheaf_ldp_find(&r);
    const char *methods = methods_of(&r, is_live);
    if (answer(&r, is_live))
        advertise(&r, methods);
    sheaf_exchange_vary_by_token(x);
    if (x->response.code >= 400 && !sheaf_exchange_method_is(x, "GET HEAD OPTIONS"))
        sheaf_ldp_link(x, sheaf_exchange_url(x, "/ldp/" CONSTRAINTS_PATH), LDP "constrainedBy");
}
