/*
 * Serving the container, with pages as in LDP Paging. Items are in the order in which they were
 * first stored, so an edit never moves an item to another page.
 */
#include "provider/ldp/ldp.h"
#include "provider/ldp/paging.h"

/* Tell whether a Prefer header's `include` or `omit` parameter has this IRI (LDP 7.2). */
static bool prefer_has(const char *prefer, const char *parameter, const char *iri)
{
    const char *list = strstr(prefer, parameter);
    return list && sheaf_str_has((sheaf_str){list, strcspn(list, ";,")}, iri);
}

static bool wants_members(const exchange *x)
{
    const char *prefer = sheaf_exchange_request_header(x, "Prefer");
    return prefer_has(prefer, "include=", LDP "PreferContainment") ||
           !(prefer_has(prefer, "omit=", LDP "PreferContainment") ||
             prefer_has(prefer, "include=", LDP "PreferMinimalContainer"));
}

/*
 * Return the URL of the page after item `id`. The URL includes the page sizes that were asked for,
 * so the client need not send them again.
 */
static const char *page_after(exchange *x, int64_t id, ldp_page_size asked)
{
    return sheaf_arena_format(&x->arena, "%s/ldp/?after=%lld%s", x->hub.base_url, (long long)id,
                              sheaf_ldp_page_arguments(x, asked));
}

/*
 * Send an ldp:contains statement for as many members as fit, and for at least one. Returns the last
 * member's id if more follow, or else 0.
 */
static int64_t state_members(exchange *x, sheaf_term container, sheaf_statement_sink sink,
                             ldp_page_size most)
{
    sheaf_buf *body = &x->response.body;
    sheaf_arena_position start = sheaf_arena_here(&x->arena);
    sheaf_item item;
    for (int64_t count = 0, last = sheaf_exchange_number(x, "after", 0);
         sheaf_store_next_public_item(x->hub.store, last, &x->arena, &item);
         count++, last = item.id) {
        size_t before = body->size;
        sheaf_place place = sheaf_hub_item_place(&x->hub, &item, &x->arena);
        sheaf_emit(
            sink, container, LDP "contains",
            sheaf_iri(sheaf_arena_join(&x->arena, container.text.at, sheaf_place_slug(&place))));
        sheaf_arena_rewind(&x->arena, start);
        if (count && !sheaf_ldp_page_holds(most, count + 1, body->size)) {
            sheaf_buf_cut(body, before);
            return last;
        }
    }
    return 0;
}

static void redirect_to_pages(exchange *x, ldp_page_size asked)
{
    sheaf_exchange_redirect(x, page_after(x, 0, asked));
    sheaf_exchange_vary(x, "Prefer");
}

void sheaf_ldp_show_container(exchange *x)
{
    sheaf_term container = sheaf_iri(sheaf_exchange_url(x, "/ldp/"));
    sheaf_scope_counts counts = sheaf_store_counts(x->hub.store, SHEAF_HUB);
    bool is_page = sheaf_form_get(&x->form, "after") != NULL;
    bool has_members = wants_members(x);
    ldp_page_size asked = sheaf_ldp_page_size_asked(x);
    ldp_page_size most = asked;
    if (is_page && !asked.members && !asked.kbytes)
        most.members = x->hub.page_size;
    if (has_members && !is_page && !sheaf_ldp_page_holds(most, counts.items - counts.deleted, 0)) {
        redirect_to_pages(x, asked);
        return;
    }
    const sheaf_rdf_form *form =
        sheaf_ldp_begin(x, sheaf_store_head(x->hub.store),
                        has_members ? sheaf_ldp_page_arguments(x, most) : "-minimal");
    sheaf_exchange_vary(x, "Prefer");
    if (!form)
        return;
    if (!has_members)
        sheaf_exchange_add_header(x, "Preference-Applied", "return=representation");
    if (is_page) {
        sheaf_ldp_link(x, LDP "Page", "type");
        sheaf_ldp_link_canonical(x, container.text.at, form);
        sheaf_ldp_link(x, page_after(x, 0, asked), "first");
    }
    sheaf_rdf_writer writer;
    sheaf_rdf_begin(&writer, form, &x->response.body);
    sheaf_statement_sink sink = sheaf_rdf_sink(&writer);
    sheaf_emit(sink, container, RDF "type", sheaf_iri(LDP "BasicContainer"));
    sheaf_emit(sink, container, RDF "type", sheaf_iri(LDP "Container"));
    sheaf_emit(sink, container, DCTERMS "title", sheaf_literal(x->hub.name, NULL));
    int64_t last = has_members ? state_members(x, container, sink, most) : 0;
    sheaf_rdf_end(&writer);
    if (last && is_page)
        sheaf_ldp_link(x, page_after(x, last, asked), "next");
    else if (last)
        redirect_to_pages(x, asked);
}
