/*
 * The container, in pages as LDP Paging has them. They go by when items first came, so edits move
 * none.
 */
#include "provider/ldp/ldp.h"

/* LDP 7.2: whether a Prefer header's `include` or `omit` has this IRI. */
static bool names(const char *prefer, const char *parameter, const char *iri)
{
    const char *list = strstr(prefer, parameter);
    return list && sheaf_str_has((sheaf_str){list, strcspn(list, ";,")}, iri);
}

static bool wants_members(const exchange *x)
{
    const char *prefer = exchange_asked(x, "Prefer");
    return names(prefer, "include=", LDP "PreferContainment") ||
           !(names(prefer, "omit=", LDP "PreferContainment") ||
             names(prefer, "include=", LDP "PreferMinimalContainer"));
}

static const char *page_after(exchange *x, int64_t id)
{
    return sheaf_arena_format(&x->arena, "%s/ldp/?after=%lld", x->hub.base_url, (long long)id);
}

static void state_members(exchange *x, sheaf_term container, sheaf_sink sink)
{
    sheaf_item item = {.id = exchange_number(x, "after", 0)};
    for (int64_t count = 0; count < x->hub.page_size &&
                            sheaf_store_next_public_item(x->hub.store, item.id, &x->arena, &item);
         count++) {
        sheaf_place place = sheaf_hub_item_place(&x->hub, &item, &x->arena);
        sheaf_state(
            sink, container, LDP "contains",
            sheaf_iri(sheaf_arena_join(&x->arena, container.text.at, sheaf_place_slug(&place))));
    }
    const char *next = page_after(x, item.id);
    if (sheaf_store_next_public_item(x->hub.store, item.id, &x->arena, &item))
        ldp_link(x, next, "next");
}

void ldp_show_container(exchange *x)
{
    sheaf_term container = sheaf_iri(exchange_url(x, "/ldp/"));
    sheaf_scope_counts counts = sheaf_store_counts(x->hub.store, SHEAF_HUB);
    bool is_page = sheaf_form_get(&x->form, "after") != NULL;
    bool has_members = wants_members(x);
    if (has_members && !is_page && counts.items - counts.deleted > x->hub.page_size) {
        redirect(x, page_after(x, 0));
        exchange_vary(x, "Prefer");
        return;
    }
    const sheaf_rdf_form *form =
        ldp_begin(x, sheaf_store_head(x->hub.store), has_members ? "" : "-minimal");
    exchange_vary(x, "Prefer");
    if (!form)
        return;
    if (!has_members)
        exchange_header(x, "Preference-Applied", "return=representation");
    if (is_page) {
        ldp_link(x, LDP "Page", "type");
        ldp_link(x, container.text.at, "canonical");
        ldp_link(x, page_after(x, 0), "first");
    }
    sheaf_rdf_writer writer;
    sheaf_rdf_begin(&writer, form, &x->response.body);
    sheaf_sink sink = sheaf_rdf_sink(&writer);
    sheaf_state(sink, container, RDF "type", sheaf_iri(LDP "BasicContainer"));
    sheaf_state(sink, container, RDF "type", sheaf_iri(LDP "Container"));
    sheaf_state(sink, container, DCTERMS "title", sheaf_literal(x->hub.name, NULL));
    if (has_members)
        state_members(x, container, sink);
    sheaf_rdf_end(&writer);
}
