/* Making an item from its facts in a HUBzero database. docs/hubzero.md has the rules. */
#ifndef SHEAF_PIPELINE_IMPORT_HUBZERO_ITEM_H
#define SHEAF_PIPELINE_IMPORT_HUBZERO_ITEM_H

#include "pipeline/import/entry.h"
#include "pipeline/import/hubzero/database.h"

/* How the id of a publication's item starts. That of a resource is a number. */
#define HUBZERO_PUBLICATION_ID "publication-"

typedef struct {
    sheaf_str url, text;
} hubzero_licence;

/* What holds for the whole hub. Its strings are in the run's arena. */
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
    SHEAF_VEC(hubzero_fact) facts; /* sorted by kind, so the first is the item's own */
    import_entry entry;
    sheaf_dc dc;
    sheaf_table seen; /* values and members that must not repeat */
    bool is_repaired;
    sheaf_status verdict; /* why the item must be set aside, with `fault` */
    sheaf_error fault;
} hubzero_item;

typedef struct {
    const hubzero_fact *at;
    size_t count;
} hubzero_facts;

/* Fill in the entry's id, sets and members, the Dublin Core, and the name of the run's input. */
void sheaf_hubzero_describe_resource(hubzero_item *item);
void sheaf_hubzero_describe_publication(hubzero_item *item);

/* Find the item's facts of one kind. */
hubzero_facts sheaf_hubzero_facts_of(const hubzero_item *item, hubzero_kind kind);

/*
 * Trim text, drop the backslashes that older hubs stored before quotes, and turn control characters
 * into spaces.
 */
sheaf_str sheaf_hubzero_tidy(hubzero_item *item, sheaf_str text);

/* Add a tidied value to the Dublin Core, unless it is blank or that element has it already. */
void sheaf_hubzero_add(hubzero_item *item, const char *element, sheaf_str value);

/* Add the text that the hub shows for some HTML. Returns false if there is none. */
bool sheaf_hubzero_add_html(hubzero_item *item, const char *element, sheaf_str html);

/* Add the text of a licence to the rights, keeping its lines. */
void sheaf_hubzero_add_licence_text(hubzero_item *item, sheaf_str text);

/* Add a DOI as a URL. Returns false if it is blank, or, with a warning, if it is no DOI. */
bool sheaf_hubzero_add_doi(hubzero_item *item, const char *element, sheaf_str doi);

/* Add a creator. Two authors may have one name, so this one may repeat. */
void sheaf_hubzero_add_creator(hubzero_item *item, sheaf_str name);

/* Add what resources and publications have in the same form. */
void sheaf_hubzero_add_authors(hubzero_item *item);
void sheaf_hubzero_add_tags(hubzero_item *item);
void sheaf_hubzero_add_publisher(hubzero_item *item);
void sheaf_hubzero_add_citations(hubzero_item *item);

/* Put the item in the set of the type that a fact names. `spec_prefix` starts the set's spec. */
void sheaf_hubzero_add_set(hubzero_item *item, const char *spec_prefix, const hubzero_fact *fact);

/* Add a member by its URL, unless the item has it already. `title` may be NULL. */
void sheaf_hubzero_add_member(hubzero_item *item, const char *url, const char *title);

/* Nest another item of the hub. If another source has taken its id, add its page's URL instead. */
void sheaf_hubzero_add_child(hubzero_item *item, const char *id, const char *url);

/* Make a link absolute. One without a scheme is on the hub, unless it starts with "www.". */
const char *sheaf_hubzero_resolve(hubzero_item *item, sheaf_str link);

/* Name the other source that has a live item with this id, or return NULL. */
const char *sheaf_hubzero_other_owner(hubzero_item *item, const char *id);

#endif
