#include "hub/hub.h"

#include "base/escape.h"
#include "hub/mended_name.h"
#include "hub/settings.h"

#define AGGREGATION_FRAGMENT "#aggregation"

/* Slugs that are made up start with one of these; an id that would look the same is escaped. */
#define NUMBERED_SLUG "_"
#define ESCAPED_SLUG "_-"

void sheaf_hub_load(sheaf_hub *hub, sheaf_store *store, const char *base_url)
{
    sheaf_arena *arena = &hub->arena;
    sheaf_arena_clear(arena);
    hub->store = store;
    hub->has_base_url = sheaf_store_setting(store, "base-url") != NULL;
    if (!base_url || hub->has_base_url)
        base_url = sheaf_setting_value(store, "base-url");
    sheaf_str base = sheaf_str_of(base_url);
    while (base.size && base.at[base.size - 1] == '/')
        base.size--;
    hub->base_url = sheaf_arena_copy(arena, base);
    hub->name = sheaf_arena_text(arena, sheaf_setting_value(store, "name"));
    hub->admin_email = sheaf_arena_text(arena, sheaf_setting_value(store, "admin-email"));
    const char *publisher = sheaf_setting_value(store, "publisher");
    hub->publisher = *publisher ? sheaf_arena_text(arena, publisher) : hub->name;
    hub->page_size = 1;
    sheaf_str_number(sheaf_str_of(sheaf_setting_value(store, "page-size")), &hub->page_size);
}

void sheaf_hub_free(sheaf_hub *hub)
{
    sheaf_arena_free(&hub->arena);
}

const sheaf_set *sheaf_hub_set(const sheaf_hub *hub, int64_t id)
{
    static const sheaf_set missing = {.spec = "", .name = ""};
    const sheaf_set *set = sheaf_store_set(hub->store, id);
    if (!set)
        sheaf_store_fail(hub->store, "the store is damaged: a set is missing");
    return set ? set : &missing;
}

static bool is_numbered(const char *slug, int64_t *id)
{
    const char *digits = sheaf_after(slug, NUMBERED_SLUG);
    return digits && sheaf_str_number(sheaf_str_of(digits), id);
}

static void put_slug(sheaf_buf *out, const sheaf_item *item)
{
    int64_t ignored;
    if (item->space != SHEAF_SPACE_OWN) {
        sheaf_buf_put(out, NUMBERED_SLUG);
        sheaf_buf_number(out, item->id);
    } else if (sheaf_made_of(item->key, SHEAF_ALNUM "_-") && !is_numbered(item->key, &ignored) &&
               !sheaf_after(item->key, ESCAPED_SLUG)) {
        sheaf_buf_put(out, item->key);
    } else {
        sheaf_buf_put(out, ESCAPED_SLUG);
        sheaf_escape(out, sheaf_str_of(item->key), '_', "-");
    }
}

static bool find_by_slug(const sheaf_hub *hub, const char *slug, sheaf_arena *arena,
                         sheaf_item *item)
{
    sheaf_buf text = {0};
    const char *escaped = sheaf_after(slug, ESCAPED_SLUG);
    int64_t id;
    bool found = false;
    if (is_numbered(slug, &id))
        found = sheaf_store_item(hub->store, id, arena, item);
    else if (!escaped || sheaf_unescape(&text, sheaf_str_of(escaped), '_'))
        found = sheaf_store_item_keyed(hub->store, SHEAF_SPACE_OWN,
                                       escaped ? sheaf_buf_text(&text) : slug, arena, item);
    /* An item has one slug, not every spelling that leads to it. */
    sheaf_buf_clear(&text);
    if (found)
        put_slug(&text, item);
    found = found && sheaf_equal(sheaf_buf_text(&text), slug);
    sheaf_buf_free(&text);
    return found;
}

sheaf_place sheaf_hub_scope_place(const sheaf_hub *hub, int64_t scope, sheaf_arena *arena)
{
    const sheaf_set *set = sheaf_store_set(hub->store, scope);
    const char *page = sheaf_arena_join(arena, hub->base_url,
                                        set ? sheaf_arena_join(arena, "/sets/", set->spec) : "/");
    return (sheaf_place){.scope = scope,
                         .page = page,
                         .aggregation = sheaf_arena_join(arena, page, AGGREGATION_FRAGMENT)};
}

sheaf_place sheaf_hub_item_place(const sheaf_hub *hub, const sheaf_item *item, sheaf_arena *arena)
{
    sheaf_buf address = {0};
    sheaf_buf_put(&address, hub->base_url);
    sheaf_buf_put(&address, "/items/");
    put_slug(&address, item);
    const char *page = sheaf_arena_take(arena, &address);
    return (sheaf_place){.item = *item,
                         .page = page,
                         .aggregation = item->aggregation
                                            ? item->aggregation
                                            : sheaf_arena_join(arena, page, AGGREGATION_FRAGMENT)};
}

bool sheaf_hub_place_at(const sheaf_hub *hub, const char *path, sheaf_arena *arena,
                        sheaf_place *place)
{
    const char *spec = sheaf_after(path, "/sets/");
    const char *slug = sheaf_after(path, "/items/");
    const sheaf_set *set = spec ? sheaf_store_set_with_spec(hub->store, spec) : NULL;
    sheaf_item item;
    if (set || sheaf_equal(path, "/"))
        *place = sheaf_hub_scope_place(hub, set ? set->id : SHEAF_HUB, arena);
    else if (slug && find_by_slug(hub, slug, arena, &item) && sheaf_hub_knows(hub, &item))
        *place = sheaf_hub_item_place(hub, &item, arena);
    else
        return false;
    return true;
}

static bool find_own_place(const sheaf_hub *hub, const char *iri, sheaf_arena *arena,
                           sheaf_place *place)
{
    const char *path = sheaf_after(iri, hub->base_url);
    const char *fragment = path ? path + strcspn(path, "#") : "";
    return path && (!*fragment || sheaf_equal(fragment, AGGREGATION_FRAGMENT)) &&
           sheaf_hub_place_at(hub,
                              sheaf_arena_copy(arena, (sheaf_str){path, (size_t)(fragment - path)}),
                              arena, place);
}

bool sheaf_hub_place_named(const sheaf_hub *hub, const char *iri, sheaf_arena *arena,
                           sheaf_place *place)
{
    sheaf_item item;
    if (find_own_place(hub, iri, arena, place))
        return true;
    if ((!sheaf_store_item_describing(hub->store, iri, 0, arena, &item) &&
         !sheaf_hub_item_published_as(hub->store, iri, arena, &item)) ||
        !sheaf_hub_knows(hub, &item))
        return false;
    *place = sheaf_hub_item_place(hub, &item, arena);
    return true;
}

const char *sheaf_place_slug(const sheaf_place *place)
{
    return strrchr(place->page, '/') + 1;
}

int64_t sheaf_place_seq(const sheaf_hub *hub, const sheaf_place *place)
{
    return place->scope ? sheaf_store_counts(hub->store, place->scope).seq : place->item.seq;
}

int64_t sheaf_place_modified(const sheaf_hub *hub, const sheaf_place *place)
{
    return sheaf_store_datestamp(hub->store, sheaf_place_seq(hub, place));
}

const char *sheaf_place_map(const sheaf_place *place, const char *ending, sheaf_arena *arena)
{
    return sheaf_arena_join(
        arena, place->page,
        sheaf_arena_join(arena, place->scope == SHEAF_HUB ? "map." : "/map.", ending));
}

const char *sheaf_hub_record_url(const sheaf_hub *hub, const sheaf_item *item, const char *prefix,
                                 sheaf_arena *arena)
{
    sheaf_buf url = {0};
    sheaf_buf_put(&url, hub->base_url);
    sheaf_buf_put(&url, "/oai?verb=GetRecord&metadataPrefix=");
    sheaf_buf_put(&url, prefix);
    sheaf_buf_put(&url, "&identifier=");
    sheaf_escape(&url, sheaf_str_of(sheaf_store_identifier(hub->store, item, arena)), '%',
                 SHEAF_URL_UNRESERVED);
    return sheaf_arena_take(arena, &url);
}

/* Find an item by one of the kinds of name that can mean only one item, in order of precedence. */
static bool find_unique(const sheaf_hub *hub, const char *name, int64_t source, sheaf_arena *arena,
                        sheaf_item *item)
{
    if ((sheaf_store_resolve(hub->store, name, arena, item) &&
         (!source || item->source == source)) ||
        (sheaf_store_item_keyed(hub->store, SHEAF_SPACE_OWN, name, arena, item) &&
         (!source || item->source == source)))
        return true;
    sheaf_place place;
    /* Two hubs with no base-url share the default one, so try a remote aggregation first. */
    if (sheaf_store_item_describing(hub->store, name, source, arena, item))
        return true;
    sheaf_hub keepers = *hub;
    keepers.shows_withheld = true;
    if (!find_own_place(&keepers, name, arena, &place) || place.scope)
        return false;
    *item = place.item;
    return !source || item->source == source;
}

sheaf_status sheaf_hub_find(const sheaf_hub *hub, const char *name, int64_t source,
                            sheaf_arena *arena, sheaf_item *item, sheaf_error *error)
{
    if (find_unique(hub, name, source, arena, item))
        return SHEAF_OK;
    sheaf_ids sources = source ? (sheaf_ids){&source, 1} : sheaf_store_sources(hub->store);
    sheaf_item found = {0};
    for (size_t i = 0; i < sources.count; i++) {
        sheaf_item other;
        if (!sheaf_store_item_keyed(hub->store, sources.at[i], name, arena, &other) ||
            (found.id && other.deleted))
            continue;
        if (found.id && !found.deleted)
            return sheaf_fail(error, SHEAF_CLASH, "%s could mean %s or %s; give one of those", name,
                              sheaf_store_identifier(hub->store, &found, arena),
                              sheaf_store_identifier(hub->store, &other, arena));
        found = other;
    }
    *item = found;
    return found.id ? SHEAF_OK : sheaf_fail(error, SHEAF_NOT_FOUND, "there is no item %s", name);
}
