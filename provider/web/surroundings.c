/*
 * The parts of a page around its map: the breadcrumbs, a set's or the hub's introduction, and the
 * sidebar with provenance and links to other formats.
 */
#include "hub/record.h"
#include "provider/web/pages.h"
#include "store/items/formats.h"
#include "store/items/identifiers.h"
#include "store/members/holdings.h"

enum {
    MOST_CRUMBS = 8,
    RECENT_ITEMS = 6
};

/*
 * Return the place one step up in the breadcrumbs. For a set that is its parent. For an item it is
 * its first visible parent, or else its first set, or else the hub.
 */
static sheaf_place place_above(exchange *x, const sheaf_place *place)
{
    sheaf_store *store = x->hub.store;
    if (place->scope)
        return sheaf_hub_scope_place(&x->hub, sheaf_hub_set(&x->hub, place->scope)->parent,
                                     &x->arena);
    sheaf_item parent;
    sheaf_ids parents = sheaf_store_parents(store, place->item.id, &x->arena);
    for (size_t i = 0; i < parents.count; i++)
        if (sheaf_store_item(store, parents.at[i], &x->arena, &parent) &&
            sheaf_hub_shows(&x->hub, &parent))
            return sheaf_hub_item_place(&x->hub, &parent, &x->arena);
    sheaf_ids sets = sheaf_store_narrowest_sets(store, place->item.sets, &x->arena);
    return sheaf_hub_scope_place(&x->hub, sets.count ? sets.at[0] : SHEAF_HUB, &x->arena);
}

void sheaf_web_write_breadcrumbs(exchange *x, sheaf_xml_writer *html)
{
    sheaf_place crumbs[MOST_CRUMBS + 1] = {x->place};
    size_t last = 0;
    for (; last < MOST_CRUMBS && crumbs[last].scope != SHEAF_HUB; last++)
        crumbs[last + 1] = place_above(x, &crumbs[last]);
    if (!last)
        return;
    html_open(html, "nav", "class", "crumbs", "aria-label", "Breadcrumbs");
    html_open(html, "ol");
    if (crumbs[last].scope != SHEAF_HUB)
        html_leaf(html, "…", "li");
    for (; last; last--)
        sheaf_web_item_link(html, crumbs[last].page,
                            crumbs[last].scope == SHEAF_HUB ? "Home"
                                                            : sheaf_frame_title(x, &crumbs[last]));
    sheaf_xml_close(html);
    sheaf_xml_close_line(html);
}

static const sheaf_set *set_of(exchange *x)
{
    return x->place.scope ? sheaf_store_set(x->hub.store, x->place.scope) : NULL;
}

void sheaf_web_write_scope_intro(exchange *x, sheaf_xml_writer *html)
{
    const sheaf_set *set = set_of(x);
    sheaf_scope_counts counts = sheaf_store_counts(x->hub.store, x->place.scope);
    const char *items = sheaf_frame_count(x, counts.items - counts.deleted, "item");
    html_leaf(html,
              sheaf_arena_format(&x->arena,
                                 set ? "A set of %s." : "%s to browse, search and harvest.", items),
              "p", "class", "lead");
    sheaf_frame_open_search(x, html, NULL);
    if (set)
        html_empty(html, "input", "type", "hidden", "name", "filter", "value",
                   sheaf_arena_join(&x->arena, "set=", set->spec));
    sheaf_xml_close_line(html);
}

static void write_recent(exchange *x, sheaf_xml_writer *html)
{
    sheaf_ids recent = sheaf_store_recent_items(x->hub.store, RECENT_ITEMS, &x->arena);
    if (!recent.count)
        return;
    html_leaf(html, "Recent changes", "h2");
    html_open(html, "ul", "class", "recent");
    sheaf_item item;
    for (size_t i = 0;
         i < recent.count && sheaf_store_item(x->hub.store, recent.at[i], &x->arena, &item); i++) {
        sheaf_place place = sheaf_hub_item_place(&x->hub, &item, &x->arena);
        html_open(html, "li");
        html_leaf(html, sheaf_frame_title(x, &place), "a", "href", place.page, "dir", "auto");
        html_leaf(html, sheaf_frame_time(x, sheaf_place_modified(&x->hub, &place)), "small");
        sheaf_xml_close_line(html);
    }
    sheaf_xml_close_line(html);
}

static void write_harvesting(exchange *x, sheaf_xml_writer *html)
{
    const sheaf_set *set = set_of(x);
    const char *endpoint = sheaf_exchange_url(x, "/oai");
    html_leaf(html, "How to harvest", "h2");
    html_open(html, "p");
    sheaf_xml_text(html, "Give any OAI-PMH harvester ");
    sheaf_web_link(html, endpoint, endpoint);
    if (set) {
        sheaf_xml_text(html, " and the set ");
        html_leaf(html, set->spec, "code");
    }
    sheaf_xml_text(html, ".");
    sheaf_xml_close_line(html);
    html_open(html, "ul", "class", "chips");
    sheaf_ids formats = sheaf_store_formats(x->hub.store);
    for (size_t i = 0; i < formats.count; i++) {
        const sheaf_format *format = sheaf_store_format(x->hub.store, formats.at[i]);
        if (format && (!set || sheaf_format_is_for_every_item(format->id)))
            sheaf_web_item_link(
                html,
                sheaf_web_url_with_argument(
                    x,
                    sheaf_web_url_with_argument(
                        x, sheaf_web_url_with_argument(x, endpoint, "verb", "ListRecords"),
                        "metadataPrefix", format->prefix),
                    "set", set ? set->spec : NULL),
                format->prefix);
    }
    sheaf_xml_close_line(html);
}

static void write_provenance(exchange *x, sheaf_xml_writer *html)
{
    sheaf_store *store = x->hub.store;
    const sheaf_item *item = &x->place.item;
    const sheaf_source *source = sheaf_store_source(store, item->source);
    sheaf_stored_record basis = {0};
    sheaf_store_basis(store, item, item->map_format, &basis);
    const sheaf_origin *origin = sheaf_store_origin(store, basis.origin);
    html_leaf(html, "Provenance", "h2");
    html_open(html, "dl");
    sheaf_web_definition(html, "Identifier", sheaf_store_identifier(store, item, &x->arena));
    sheaf_web_definition(html, "Source", source ? source->name : NULL);
    sheaf_web_definition(html, "Known there as", item->space > SHEAF_SPACE_OWN ? item->key : NULL);
    sheaf_web_definition(html, "Changed there",
                         basis.source_datestamp.size ? basis.source_datestamp.at : NULL);
    sheaf_web_definition(html, "Harvested from", origin ? origin->base_url : NULL);
    sheaf_web_definition(html, "Harvested", origin ? origin->response_date : NULL);
    if (sheaf_store_record(store, item->id, SHEAF_FORMAT_DC, &basis) && basis.derivation.size) {
        sheaf_str rest = sheaf_buf_str(&basis.derivation);
        html_leaf(html, "Derived from", "dt");
        for (sheaf_str line; sheaf_str_split(&rest, "\n", &line);)
            html_leaf(html, sheaf_arena_copy(&x->arena, line), "dd");
    }
    sheaf_xml_close_line(html);
    sheaf_web_link(html, sheaf_arena_join(&x->arena, x->place.page, "/history"), "History");
    sheaf_stored_record_free(&basis);
}

static void write_records(exchange *x, sheaf_xml_writer *html)
{
    const sheaf_item *item = &x->place.item;
    html_leaf(html, "Records", "h2");
    html_open(html, "ul", "class", "chips");
    sheaf_ids formats = sheaf_store_formats(x->hub.store);
    for (size_t i = 0; i < formats.count; i++) {
        const sheaf_format *format = sheaf_store_format(x->hub.store, formats.at[i]);
        if (format && sheaf_hub_has_record(&x->hub, item, format->id))
            sheaf_web_item_link(html,
                                sheaf_hub_record_url(&x->hub, item, format->prefix, &x->arena),
                                format->prefix);
    }
    if (sheaf_hub_has_record(&x->hub, item, SHEAF_FORMAT_BYTES))
        sheaf_web_item_link(html,
                            sheaf_arena_join(&x->arena, sheaf_exchange_url(x, "/ldp/"),
                                             sheaf_place_slug(&x->place)),
                            "Original");
    sheaf_xml_close_line(html);
}

void sheaf_web_write_side(exchange *x, sheaf_xml_writer *html)
{
    if (x->place.scope == SHEAF_HUB)
        write_recent(x, html);
    if (x->place.scope) {
        write_harvesting(x, html);
        return;
    }
    if (sheaf_store_list(x->hub.store, x->place.item.id, NULL))
        html_leaf(html, "Edit this list", "a", "class", "button", "href",
                  sheaf_arena_join(&x->arena, sheaf_exchange_url(x, "/lists/"),
                                   sheaf_place_slug(&x->place)));
    write_provenance(x, html);
    write_records(x, html);
}
