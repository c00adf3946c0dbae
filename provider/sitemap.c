/*
 * robots.txt, and the sitemaps that list every page. A large sitemap is split into parts by ranges
 * of ids, so that a part can be found without counting the places before it.
 */
#include "base/date.h"
#include "provider/exchange.h"

#define NS_SITEMAP "http://www.sitemaps.org/schemas/sitemap/0.9"

enum {
    PART_SIZE = 50000
};

/* The sitemaps of one kind of place. */
typedef struct {
    const char *path;
    /* Find the first live place with an id above `after`. Returns its id, or 0 if there is none. */
    int64_t (*next)(const sheaf_hub *hub, int64_t after, sheaf_arena *arena, sheaf_place *place);
} sitemap_series;

static int64_t next_scope(const sheaf_hub *hub, int64_t after, sheaf_arena *arena,
                          sheaf_place *place)
{
    int64_t id = after < SHEAF_HUB ? SHEAF_HUB : sheaf_store_next_live_set(hub->store, after);
    *place = sheaf_hub_scope_place(hub, id, arena);
    return id;
}

static int64_t next_item(const sheaf_hub *hub, int64_t after, sheaf_arena *arena,
                         sheaf_place *place)
{
    sheaf_item item;
    if (!sheaf_store_next_public_item(hub->store, after, arena, &item))
        return 0;
    *place = sheaf_hub_item_place(hub, &item, arena);
    return item.id;
}

static const sitemap_series all_series[] = {{"/sitemap-sets-", next_scope},
                                            {"/sitemap-items-", next_item}};

static sheaf_xml_writer begin_sitemap(exchange *x, const char *root)
{
    sheaf_exchange_begin(x, 200, "application/xml; charset=utf-8");
    sheaf_xml_writer xml = {.out = &x->response.body};
    sheaf_xml_begin(&xml);
    sheaf_xml_open(&xml, root);
    sheaf_xml_bind(&xml, "", NS_SITEMAP);
    sheaf_xml_text(&xml, "\n");
    return xml;
}

/* Write the places whose ids are in (after, last], and return how many there are. */
static int64_t write_urls(exchange *x, sheaf_xml_writer *xml, const sitemap_series *s,
                          int64_t after, int64_t last)
{
    sheaf_arena arena = {0};
    int64_t count = 0;
    for (sheaf_place place; (after = s->next(&x->hub, after, &arena, &place)) && after <= last;
         count++, sheaf_arena_clear(&arena)) {
        sheaf_date_text modified = sheaf_date_format(sheaf_place_modified(&x->hub, &place));
        sheaf_xml_open(xml, "url");
        sheaf_xml_leaf(xml, "loc", place.page);
        sheaf_xml_leaf(xml, "lastmod", modified.text);
        sheaf_xml_close_line(xml);
    }
    sheaf_arena_free(&arena);
    return count;
}

static void write_parts(exchange *x, sheaf_xml_writer *xml, const sitemap_series *s)
{
    sheaf_place place;
    for (int64_t part = 0, id; (id = s->next(&x->hub, part * PART_SIZE, &x->arena, &place));) {
        part = (id - 1) / PART_SIZE + 1;
        sheaf_xml_open(xml, "sitemap");
        sheaf_xml_leaf(xml, "loc",
                       sheaf_arena_format(&x->arena, "%s%s%lld.xml", x->hub.base_url, s->path,
                                          (long long)part));
        sheaf_xml_close_line(xml);
    }
}

/* Serve /sitemap.xml: all pages if they fit in one sitemap, and otherwise an index of the parts. */
static void serve_whole(exchange *x)
{
    sheaf_scope_counts hub = sheaf_store_counts(x->hub.store, SHEAF_HUB);
    int64_t room = PART_SIZE - (hub.items - hub.deleted) - 1;
    for (int64_t set = 0; room >= 0 && (set = sheaf_store_next_live_set(x->hub.store, set));)
        room--;
    sheaf_xml_writer xml = begin_sitemap(x, room < 0 ? "sitemapindex" : "urlset");
    for (size_t i = 0; i < SHEAF_COUNT(all_series); i++) {
        if (room < 0)
            write_parts(x, &xml, &all_series[i]);
        else
            write_urls(x, &xml, &all_series[i], 0, INT64_MAX);
    }
    sheaf_xml_finish(&xml);
}

static bool serve_part(exchange *x, const sitemap_series *s, const char *path)
{
    const char *rest = sheaf_after(path, s->path);
    const char *ending = rest ? rest + strspn(rest, SHEAF_DIGITS) : "";
    int64_t part;
    if (!sheaf_equal(ending, ".xml") ||
        !sheaf_str_number((sheaf_str){rest, (size_t)(ending - rest)}, &part) || part < 1 ||
        part > INT32_MAX)
        return false;
    sheaf_xml_writer xml = begin_sitemap(x, "urlset");
    int64_t count = write_urls(x, &xml, s, (part - 1) * PART_SIZE, part * PART_SIZE);
    sheaf_xml_finish(&xml);
    return count > 0;
}

void sheaf_serve_sitemap(exchange *x, const char *rest)
{
    const char *path = sheaf_arena_join(&x->arena, "/sitemap", rest);
    bool is_served = sheaf_equal(path, "/sitemap.xml");
    if (is_served)
        serve_whole(x);
    for (size_t i = 0; i < SHEAF_COUNT(all_series) && !is_served; i++)
        is_served = serve_part(x, &all_series[i], path);
    if (is_served)
        sheaf_exchange_if_unchanged(
            x, sheaf_buf_str(&x->response.body),
            sheaf_store_datestamp(x->hub.store, sheaf_store_head(x->hub.store)));
    else
        sheaf_exchange_refuse(x, 404, "There is no such sitemap.");
}

void sheaf_serve_robots(exchange *x, const char *rest)
{
    (void)rest;
    sheaf_exchange_begin(x, 200, MEDIA_TEXT);
    sheaf_buf_format(&x->response.body, "User-agent: *\nDisallow:\n\nSitemap: %s/sitemap.xml\n",
                     x->hub.base_url);
}
