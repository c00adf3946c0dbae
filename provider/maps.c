/*
 * Serving a place's complete Resource Map, streamed a few members at a time. This file also has the
 * Link headers that lead to maps, and the redirects from proxies.
 */
#include "hub/record.h"
#include "provider/exchange.h"

const map_syntax sheaf_map_syntaxes[] = {
    {"rdf", "RDF/XML", "application/rdf+xml", &sheaf_rdfxml},
    {"ttl", "Turtle", "text/turtle", &sheaf_turtle},
    {"nt", "N-Triples", "application/n-triples", &sheaf_ntriples},
    {"jsonld", "JSON-LD", "application/ld+json", &sheaf_jsonld},
    {"atom", "Atom", "application/atom+xml", NULL},
    {NULL, NULL, NULL, NULL},
};

const map_syntax *sheaf_map_syntax_at(const char *segment)
{
    const char *ending = segment ? sheaf_after(segment, "/map.") : NULL;
    for (const map_syntax *syntax = sheaf_map_syntaxes; ending && syntax->ending; syntax++)
        if (sheaf_equal(ending, syntax->ending))
            return syntax;
    return NULL;
}

static const char *aggregation_link(exchange *x)
{
    return sheaf_arena_format(&x->arena, "<%s>; rel=\"aggregation\"",
                              sheaf_exchange_uri(x, x->place.aggregation));
}

/* The links are those of ORE Resource Map Discovery, 3.2. */
void sheaf_exchange_link_to_maps(exchange *x)
{
    /*
     * Leave out a header longer than this: web servers have little room for headers, and a remote
     * IRI may have any length.
     */
    enum {
        MOST_BYTES = 3000
    };
    sheaf_buf links = {0};
    sheaf_buf_put(&links, aggregation_link(x));
    for (const map_syntax *syntax = sheaf_map_syntaxes; syntax->ending; syntax++)
        sheaf_buf_format(
            &links, ", <%s>; rel=\"resourcemap\"; type=\"%s\"",
            sheaf_exchange_uri(x, sheaf_place_map(&x->place, syntax->ending, &x->arena)),
            syntax->media_type);
    if (links.size <= MOST_BYTES)
        sheaf_exchange_add_header(x, "Link", sheaf_arena_copy(&x->arena, sheaf_buf_str(&links)));
    sheaf_buf_free(&links);
}

/* A proxy redirects to the member that it stands for (ORE HTTP Implementation, 6.1). */
void sheaf_serve_proxy(exchange *x, int64_t number)
{
    bool is_own = x->place.item.space == SHEAF_SPACE_OWN;
    int64_t position =
        is_own ? sheaf_store_member_position(x->hub.store, x->place.item.id, number) : 0;
    sheaf_hub_walk walk = {0};
    sheaf_hub_member member;
    if (position)
        sheaf_hub_walk_start(&walk, &x->hub, &x->place, position - 1);
    if (position && sheaf_hub_walk_next(&walk, &member) && member.position == position) {
        sheaf_exchange_redirect(x, member.iri);
        sheaf_exchange_add_header(x, "Link", aggregation_link(x));
    } else if (is_own && number && number <= x->place.item.last_member) {
        sheaf_exchange_refuse(x, 410, "The member that this proxy stood for has been removed.");
    } else {
        sheaf_exchange_refuse(x, 404, "There is no such proxy.");
    }
    sheaf_hub_walk_free(&walk);
}

static bool add_more(map_stream *stream)
{
    if (stream->is_complete && sheaf_map_add_some(&stream->map, &stream->progress))
        return true;
    if (!stream->atom.map || stream->atom.in_triples)
        return false;
    sheaf_map_progress_free(&stream->progress);
    sheaf_atom_entry_open_triples(&stream->atom);
    sheaf_map_describe(&stream->map, stream->is_complete);
    return true;
}

static void write_piece(exchange *x)
{
    enum {
        PIECE_BYTES = 64 << 10
    };
    do
        x->response.has_more = add_more(&x->stream);
    while (x->response.has_more && x->response.body.size < PIECE_BYTES);
    if (!x->response.has_more)
        sheaf_rdf_end(&x->stream.writer);
}

static sheaf_status continue_map(exchange *x, sheaf_error *error)
{
    sheaf_store *store = x->hub.store;
    sheaf_status status = SHEAF_OK;
    sheaf_arena arena = {0};
    sheaf_item now;
    sheaf_store_begin_read(store);
    if (x->place.scope ||
        (sheaf_store_item(store, x->place.item.id, &arena, &now) && now.seq == x->place.item.seq))
        write_piece(x);
    else
        status = sheaf_fail(error, SHEAF_CLASH, "%s changed while its map was being sent",
                            x->place.page);
    sheaf_arena_free(&arena);
    return sheaf_store_end(store, status, error);
}

void sheaf_serve_map(exchange *x, const map_syntax *syntax)
{
    map_stream *stream = &x->stream;
    stream->is_complete = !sheaf_equal(x->request->query, SHEAF_ABRIDGED_QUERY);
    const char *iri =
        sheaf_arena_join(&x->arena, sheaf_place_map(&x->place, syntax->ending, &x->arena),
                         stream->is_complete ? "" : "?" SHEAF_ABRIDGED_QUERY);
    sheaf_exchange_begin(x, 200,
                         sheaf_arena_join(&x->arena, syntax->media_type, "; charset=utf-8"));
    sheaf_exchange_link_to_maps(x);
    /* Every change to a map gives its place a new sequence number, so that can go in the ETag. */
    const char *version = sheaf_arena_format(
        &x->arena, PACKAGE_VERSION " %s %s %s %s %lld", sheaf_store_id(x->hub.store), iri,
        x->hub.name, x->hub.publisher, (long long)sheaf_place_seq(&x->hub, &x->place));
    if (sheaf_exchange_if_unchanged(x, sheaf_str_of(version),
                                    sheaf_place_modified(&x->hub, &x->place)))
        return;
    stream->map = (sheaf_map){&x->hub, &x->place, iri, sheaf_rdf_sink(&stream->writer)};
    if (syntax->form)
        sheaf_rdf_begin(&stream->writer, syntax->form, &x->response.body);
    else
        stream->map.sink =
            sheaf_atom_entry_begin(&stream->atom, &stream->map, &stream->writer, &x->response.body);
    sheaf_map_describe(&stream->map, stream->is_complete);
    x->more = continue_map;
    write_piece(x);
}
