/* Making the graph browser's nodes from RDF terms, with their labels and links. */
#include "hub/fields.h"
#include "provider/web/graph.h"
#include "store/members/descriptions.h"

#include <zlib.h>

enum {
    MOST_LITERAL_BYTES_IN_URL = 800
};

bool sheaf_web_graph_find_place(exchange *x, const char *iri, sheaf_place *place, bool *is_map)
{
    const char *file = sheaf_after(iri, x->hub.base_url) ? strrchr(iri, '/') : NULL;
    const char *page = iri;
    if (sheaf_map_syntax_at(file))
        page = sheaf_arena_copy(
            &x->arena,
            (sheaf_str){iri, (size_t)(file - iri) + (file == iri + strlen(x->hub.base_url))});
    if (!sheaf_hub_place_named(&x->hub, page, &x->arena, place) ||
        !sheaf_hub_shows(&x->hub, &place->item))
        return false;
    *is_map = !sheaf_equal(iri, place->aggregation);
    return true;
}

int64_t sheaf_web_graph_digest(sheaf_term literal)
{
    return 1 + (int64_t)crc32_z(0, (const Bytef *)literal.text.at, literal.text.size);
}

const char *sheaf_web_graph_url_with(graph_view *view, const char *key, int64_t number)
{
    return sheaf_web_url_with_argument(
        view->x, view->focus.href, key,
        sheaf_arena_format(&view->x->arena, "%lld", (long long)number));
}

/* Return a label for an IRI: its title if one has been fetched, and otherwise a shortened IRI. */
static const char *label_of(exchange *x, const char *iri)
{
    sheaf_description description;
    const char *title = NULL;
    if (sheaf_store_description(x->hub.store, iri, &x->arena, &description) && description.fields) {
        sheaf_fields fields = {0};
        sheaf_fields_read(&fields, description.fields);
        title = sheaf_arena_text(&x->arena, sheaf_fields_first(&fields, SHEAF_FIELD_TITLE));
        sheaf_fields_free(&fields);
    }
    const char *path = sheaf_after(iri, x->hub.base_url);
    if (title || (path && *path == '/'))
        return title                                      ? title
               : sheaf_after(path, "/oai?verb=GetRecord") ? "Dublin Core record"
                                                          : path;
    const char *shorter = sheaf_sparql_shorten(iri, &x->arena);
    const char *host = shorter == iri && sheaf_after(iri, "http") ? strstr(iri, "://") : NULL;
    return host ? host + strlen("://") : shorter;
}

graph_node sheaf_web_graph_node_of(graph_view *view, sheaf_term term)
{
    exchange *x = view->x;
    term.text.at = sheaf_arena_copy(&x->arena, term.text);
    graph_node node = {NODE_RESOURCE, "A blank node", term.text.at,
                       .is_flawed = sheaf_table_find(&view->flawed, term.text)};
    bool fits = term.kind != SHEAF_LITERAL ||
                (term.text.size <= MOST_LITERAL_BYTES_IN_URL && sheaf_xml_can_hold(term.text));
    node.href = fits || !view->focus.href
                    ? sheaf_frame_graph_url(x, term)
                    : sheaf_web_graph_url_with(view, "value", sheaf_web_graph_digest(term));
    sheaf_place place;
    bool is_map = false;
    if (term.kind == SHEAF_LITERAL) {
        node.kind = NODE_LITERAL;
        node.label = term.language
                         ? sheaf_arena_format(&x->arena, "%s @%s", node.name, term.language)
                         : node.name;
    } else if (term.kind == SHEAF_IRI &&
               sheaf_web_graph_find_place(x, node.name, &place, &is_map)) {
        node.kind = is_map ? NODE_MAP : NODE_RESOURCE;
        node.label = sheaf_arena_join(&x->arena,
                                      !is_map                              ? ""
                                      : sheaf_equal(node.name, place.page) ? "Page of "
                                                                           : "Map of ",
                                      sheaf_frame_title(x, &place));
    } else if (term.kind == SHEAF_IRI) {
        node.label = label_of(x, node.name);
    }
    return node;
}

void sheaf_web_graph_add(graph_view *view, sheaf_term predicate, sheaf_term term, bool is_above,
                         bool points_in)
{
    sheaf_arena *arena = &view->x->arena;
    const char *iri = sheaf_arena_copy(arena, predicate.text);
    const char *name = sheaf_sparql_shorten(iri, arena);
    for (const char *at = name == iri ? iri : ""; *at; at++)
        name = sheaf_one_of(*at, "/#") && at[1] ? at + 1 : name;
    sheaf_vec_push(&view->edges,
                   (graph_edge){sheaf_web_graph_node_of(view, term), name, is_above, points_in});
}

void sheaf_web_graph_add_more(graph_view *view, const char *label, const char *href, bool is_above)
{
    sheaf_vec_push(&view->edges,
                   (graph_edge){{NODE_MORE, label, .href = href}, .is_above = is_above});
}
