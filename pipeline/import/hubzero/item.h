/* Making an item from its facts in a HUBzero database. docs/hubzero.md has the rules. */
#ifndef SHEAF_PIPELINE_IMPORT_HUBZERO_ITEM_H
#define SHEAF_PIPELINE_IMPORT_HUBZERO_ITEM_H

#include "pipeline/import/entry.h"
#include "pipeline/import/hubzero/database.h"

/* The prefix of a publication's item id. A resource's item id is just its number. */
#define HUBZERO_PUBLICATION_ID "publication-"

typedef struct {
    sheaf_str url, text;
} hubzero_licence;

/* Settings and licences of the whole hub. The strings are in the run's arena. */
typedef struct {
    const char *url; /* with no "/" at the end */
    const char *doi_shoulder, *handle_prefix;
    sheaf_table licence_names;           /* in lower case, since the database ignores case */
    SHEAF_VEC(hubzero_licence) licences; /* by number in `licence_names` */
} hubzero_site;

/* A resource or a version of a publication. Its strings are in the entry's arena. */
typedef struct {
    import_run *run;
    const hubzero_site *site;
    /* Sorted by kind, so the first is the resource or version itself. */
    SHEAF_VEC(hubzero_fact) facts;
    import_entry entry;
    sheaf_dc dc;
    sheaf_table seen;    /* the values and members added so far, to leave out repeats */
    bool is_repaired;    /* a control character has been replaced */
    sheaf_status status; /* a failure if the item must be set aside; `fault` has the message */
    sheaf_error fault;
} hubzero_item;

typedef struct {
    const hubzero_fact *at;
    size_t count;
} hubzero_facts;

/*
 * Fill in the entry's id, sets and members and the item's Dublin Core, from a resource's facts.
 * This also sets `run->input.name` to the resource's page, for messages.
 */
void sheaf_hubzero_describe_resource(hubzero_item *item);

/* Do for a version of a publication what sheaf_hubzero_describe_resource() does for a resource. */
void sheaf_hubzero_describe_publication(hubzero_item *item);

/* Return the item's facts of one kind. The result points into `item->facts`. */
hubzero_facts sheaf_hubzero_facts_of(const hubzero_item *item, hubzero_kind kind);

/*
 * Trim text, drop the backslashes that older hubs stored before quotes, and turn control characters
 * into spaces. The result is in the entry's arena.
 */
sheaf_str sheaf_hubzero_tidy(hubzero_item *item, sheaf_str text);

/* Add a tidied value to the Dublin Core, unless it is blank or that element has it already. */
void sheaf_hubzero_add(hubzero_item *item, const char *element, sheaf_str value);

/* Add the text that the hub shows for some HTML. Returns false if there is none. */
bool sheaf_hubzero_add_html(hubzero_item *item, const char *element, sheaf_str html);

/* Add the text of a licence to the rights, keeping its lines. */
void sheaf_hubzero_add_licence_text(hubzero_item *item, sheaf_str text);

/* Add a DOI as a URL. Returns false if it is blank or is not a DOI, and warns of the latter. */
bool sheaf_hubzero_add_doi(hubzero_item *item, const char *element, sheaf_str doi);

/* Add a creator. Repeats are kept, since two authors may have the same name. */
void sheaf_hubzero_add_creator(hubzero_item *item, sheaf_str name);

/* Add the authors, tags, publisher and citations. Resources and publications share these. */
void sheaf_hubzero_add_authors(hubzero_item *item);
void sheaf_hubzero_add_tags(hubzero_item *item);
void sheaf_hubzero_add_publisher(hubzero_item *item);
void sheaf_hubzero_add_citations(hubzero_item *item);

/* Put the item in the set of the type that a fact names. `spec_prefix` starts the set's spec. */
void sheaf_hubzero_add_set(hubzero_item *item, const char *spec_prefix, const hubzero_fact *fact);

/* Add a member by its URL, unless the item has it already. `title` may be NULL. */
void sheaf_hubzero_add_member(hubzero_item *item, const char *url, const char *title);

/* Add the item `id` as a child. If that id belongs to another source, add `url` as a member. */
void sheaf_hubzero_add_child(hubzero_item *item, const char *id, const char *url);

/*
 * Return a link as an absolute URL, in the entry's arena. A link without a scheme is relative to
 * the hub, unless it starts with "www.".
 */
const char *sheaf_hubzero_resolve(hubzero_item *item, sheaf_str link);

/*
 * Return the name of another source that has a live item with this id, or NULL. The store owns the
 * string.
 */
const char *sheaf_hubzero_other_owner(hubzero_item *item, const char *id);

#endif
