/* A place's complete map, sent a batch of members at a time. */
#include "hub/record.h"
#include "provider/exchange.h"

const map_syntax map_syntaxes[] = {
    {"rdf", "RDF/XML", "application/rdf+xml", &sheaf_rdfxml},
    {"ttl", "Turtle", "text/turtle", &sheaf_turtle},
    {"nt", "N-Triples", "application/n-triples", &sheaf_ntriples},
    {NULL, NULL, NULL, NULL},
};

void continue_map(exchange *x)
{
    enum {
        PIECE_BYTES = 64 << 10
    };
    map_stream *stream = &x->stream;
    do
        x->response.has_more = sheaf_map_add_batch(&stream->map, &stream->progress);
    while (x->response.has_more && x->response.body.size < PIECE_BYTES);
    if (!x->response.has_more)
        sheaf_rdf_end(&stream->writer);
}

void serve_map(exchange *x, const map_syntax *syntax)
{
    map_stream *stream = &x->stream;
    bool is_complete = !sheaf_equal(x->request->query, SHEAF_ABRIDGED_QUERY);
    const char *iri =
        sheaf_arena_join(&x->arena, sheaf_place_map(&x->place, syntax->ending, &x->arena),
                         is_complete ? "" : "?" SHEAF_ABRIDGED_QUERY);
    exchange_begin(x, 200, sheaf_arena_join(&x->arena, syntax->media_type, "; charset=utf-8"));
    sheaf_rdf_begin(&stream->writer, syntax->form, &x->response.body);
    stream->map = (sheaf_map){&x->hub, &x->place, iri, sheaf_rdf_sink(&stream->writer)};
    sheaf_map_describe(&stream->map, is_complete);
    if (is_complete)
        continue_map(x);
    else
        sheaf_rdf_end(&stream->writer);
}
