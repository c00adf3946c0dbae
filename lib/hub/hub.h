/* A store as it is published: with a name and an address, and an IRI for each thing in it. */
#ifndef SHEAF_HUB_HUB_H
#define SHEAF_HUB_HUB_H

#include "store/items/identifiers.h"
#include "store/items/visibility.h"
#include "xml/parser.h"

/* Start it zeroed. It owns its strings, so it may outlast a transaction. */
typedef struct {
    sheaf_store *store;
    sheaf_arena arena;
    const char *base_url; /* with no "/" at the end */
    bool has_base_url;    /* base-url is set in the store */
    const char *name, *admin_email;
    const char *publisher; /* the hub's name, unless a publisher is set */
    int64_t page_size;
    sheaf_xml_parser_cache
        *parser_cache;   /* lent by whoever is about to read many records; else NULL */
    bool shows_withheld; /* only for the keeper; sheaf_hub_load() leaves it as it is */
} sheaf_hub;

/* Return what the hub's audience sees of an item. */
static inline sheaf_visibility sheaf_hub_visibility(const sheaf_hub *hub, const sheaf_item *item)
{
    return sheaf_item_visibility(item, hub->shows_withheld ? SHEAF_FOR_KEEPER : SHEAF_FOR_PUBLIC);
}

/* Tell whether the hub gives out an item's records. */
static inline bool sheaf_hub_shows(const sheaf_hub *hub, const sheaf_item *item)
{
    return sheaf_hub_visibility(hub, item) == SHEAF_VISIBLE;
}

/* Tell whether the hub admits that an item exists, or once did. */
static inline bool sheaf_hub_knows(const sheaf_hub *hub, const sheaf_item *item)
{
    return sheaf_hub_visibility(hub, item) != SHEAF_UNKNOWN;
}

/* Tell whether the hub leaves an item out of the maps of its parents, children and lists. */
static inline bool sheaf_hub_hides(const sheaf_hub *hub, const sheaf_item *item)
{
    return sheaf_hub_visibility(hub, item) >= SHEAF_HIDDEN;
}

/*
 * Read the hub's settings, within a transaction. `base_url` may be NULL; otherwise it is used if
 * the store has none.
 */
void sheaf_hub_load(sheaf_hub *hub, sheaf_store *store, const char *base_url);
void sheaf_hub_free(sheaf_hub *hub);

/*
 * Return a copy of the hub that reads through a view of its store (see store/view.h). The copy
 * borrows the hub's strings, so do not load or free it.
 */
static inline sheaf_hub sheaf_hub_over(const sheaf_hub *hub, sheaf_store *view)
{
    sheaf_hub copy = *hub;
    copy.store = view;
    return copy;
}

/* Return a set that the store itself has referred to. If it is missing, the transaction fails. */
const sheaf_set *sheaf_hub_set(const sheaf_hub *hub, int64_t id) __attribute__((returns_nonnull));

/* Anything that has a page and a map: the hub, a set or an item. */
typedef struct {
    int64_t scope;   /* SHEAF_HUB or a set; 0 for an item */
    sheaf_item item; /* zeroed unless the place is an item */
    const char *page;
    const char *aggregation; /* a remote aggregation's own IRI, else the page and "#aggregation" */
} sheaf_place;

/* Return the place of the hub or of a set. Its strings go in the arena. */
sheaf_place sheaf_hub_scope_place(const sheaf_hub *hub, int64_t scope, sheaf_arena *arena);

/* Return the place of an item. Its strings go in the arena. */
sheaf_place sheaf_hub_item_place(const sheaf_hub *hub, const sheaf_item *item, sheaf_arena *arena);

/*
 * Find the place whose page is at `path` under base-url: "/", "/sets/SPEC" or "/items/SLUG". An
 * item is found if the hub knows it, whether or not the hub shows it.
 */
bool sheaf_hub_place_at(const sheaf_hub *hub, const char *path, sheaf_arena *arena,
                        sheaf_place *place);

/* Find a place by the IRI of its page or of its aggregation, which may be a remote one. */
bool sheaf_hub_place_named(const sheaf_hub *hub, const char *iri, sheaf_arena *arena,
                           sheaf_place *place);

/* Return the last part of the address of an item's page. */
const char *sheaf_place_slug(const sheaf_place *place);

/* Return the sequence number of the latest change to a place's map. */
int64_t sheaf_place_seq(const sheaf_hub *hub, const sheaf_place *place);

/* Return the datestamp of the latest change to a place's map. */
int64_t sheaf_place_modified(const sheaf_hub *hub, const sheaf_place *place);

/* Return the address of a place's complete map in one syntax, such as "rdf". */
const char *sheaf_place_map(const sheaf_place *place, const char *ending, sheaf_arena *arena);

/* Return the URL of the GetRecord request for an item. */
const char *sheaf_hub_record_url(const sheaf_hub *hub, const sheaf_item *item, const char *prefix,
                                 sheaf_arena *arena);

/*
 * Find the item that a person means by a name: its OAI identifier, its id, its identifier at its
 * source, or the IRI of its aggregation or page. Unless `source` is 0, only that source is
 * searched.
 */
SHEAF_CHECKED sheaf_status sheaf_hub_find(const sheaf_hub *hub, const char *name, int64_t source,
                                          sheaf_arena *arena, sheaf_item *item, sheaf_error *error);

#endif
