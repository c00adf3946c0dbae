/* Turning one version of a HUBzero publication into an item. */
#include "pipeline/derive/values.h"
#include "pipeline/import/hubzero/item.h"

/* The spec of a resource type never has a ".", so this cannot clash with one. */
#define SET_OF_PUBLICATIONS "hub.publications"

static const char *id_of(hubzero_item *item, const hubzero_fact *version)
{
    return sheaf_arena_format(&item->entry.arena, HUBZERO_PUBLICATION_ID "%s-v%s",
                              version->values[HUBZERO_ID].at, version->values[HUBZERO_VERSION].at);
}

static const char *page_of(hubzero_item *item, const hubzero_fact *version)
{
    return sheaf_arena_format(&item->entry.arena, "%s/publications/%s/%s", item->site->url,
                              version->values[HUBZERO_ID].at, version->values[HUBZERO_VERSION].at);
}

/* Add the title with the version's label, as the hub's provider does to tell versions apart. */
static void add_title(hubzero_item *item, const hubzero_fact *version)
{
    sheaf_str title = sheaf_hubzero_tidy(item, version->values[HUBZERO_TITLE]);
    sheaf_str label = sheaf_hubzero_tidy(item, version->values[HUBZERO_NAME]);
    if (label.size)
        title = sheaf_str_of(sheaf_arena_format(&item->entry.arena, "%.*s [version %.*s]",
                                                SHEAF_STR_ARGS(title), SHEAF_STR_ARGS(label)));
    sheaf_hubzero_add(item, "title", title);
}

/* Add the category as types and as a set. */
static void add_category(hubzero_item *item)
{
    hubzero_facts category = sheaf_hubzero_facts_of(item, HUBZERO_CATEGORY);
    if (category.count) {
        sheaf_hubzero_add(item, "type", category.at->values[HUBZERO_TYPE]);
        sheaf_hubzero_add(item, "type", category.at->values[HUBZERO_NAME]);
        sheaf_hubzero_add_set(item, SET_OF_PUBLICATIONS ":", category.at);
    }
    import_set all = {SET_OF_PUBLICATIONS, "Publications", .holds_item = !item->entry.sets.count};
    sheaf_vec_push(&item->entry.sets, all);
}

/* Refer to each version of this kind by its DOI, or else by its page. */
static void add_versions(hubzero_item *item, const char *element, hubzero_kind kind)
{
    hubzero_facts versions = sheaf_hubzero_facts_of(item, kind);
    for (size_t i = 0; i < versions.count; i++) {
        const char *doi =
            sheaf_identifier_iri(versions.at[i].values[HUBZERO_DOI].at, &item->entry.arena);
        sheaf_hubzero_add(item, element, sheaf_str_of(doi ? doi : page_of(item, &versions.at[i])));
    }
}

static void add_rights(hubzero_item *item, const hubzero_fact *version)
{
    sheaf_str text = sheaf_str_trim(version->values[HUBZERO_LICENCE]);
    hubzero_facts licence = sheaf_hubzero_facts_of(item, HUBZERO_PUBLICATION_LICENCE);
    const sheaf_str *values = licence.count ? licence.at->values : NULL;
    /* Skip the custom licence: its row is a blank form, which hubs ship with CC0's URL in it. */
    if (values && !sheaf_str_is_nocase(values[HUBZERO_NAME], "custom") &&
        !sheaf_str_is_nocase(values[HUBZERO_TITLE], "custom")) {
        sheaf_hubzero_add(item, "rights",
                          values[values[HUBZERO_TITLE].size ? HUBZERO_TITLE : HUBZERO_NAME]);
        sheaf_hubzero_add(item, "rights", values[HUBZERO_LOCATION]);
        text = text.size ? text : values[HUBZERO_TEXT];
    }
    sheaf_hubzero_add_licence_text(item, text);
}

/* Build the URL at which the hub serves a file, a database or a tool of this version. */
static const char *served_at(hubzero_item *item, const hubzero_fact *attachment)
{
    const sheaf_str *version = item->facts.at[0].values;
    sheaf_str element = attachment->values[HUBZERO_ELEMENT];
    return sheaf_arena_format(&item->entry.arena, "%s/publications/%s/serve/%s/%s?el=%s%s",
                              item->site->url, version[HUBZERO_ID].at, version[HUBZERO_VERSION].at,
                              attachment->values[HUBZERO_ID].at, element.size ? element.at : "1",
                              sheaf_str_is(attachment->values[HUBZERO_TYPE], "file") ? "&download=1"
                                                                                     : "");
}

static void add_attachment(hubzero_item *item, const hubzero_fact *attachment)
{
    sheaf_str type = attachment->values[HUBZERO_TYPE];
    if (sheaf_str_is(type, "publication")) {
        sheaf_hubzero_add_child(item, id_of(item, attachment), page_of(item, attachment));
        return;
    }
    sheaf_arena *arena = &item->entry.arena;
    sheaf_str path = sheaf_hubzero_tidy(item, attachment->values[HUBZERO_LOCATION]);
    sheaf_str title = sheaf_hubzero_tidy(item, attachment->values[HUBZERO_TITLE]);
    /* A file's URL lacks its name, so use that as the title. Its folders are private. */
    if (!title.size && sheaf_str_is(type, "file")) {
        const char *whole = sheaf_arena_copy(arena, path);
        const char *slash = strrchr(whole, '/');
        title = sheaf_str_of(slash ? slash + 1 : whole);
    }
    sheaf_hubzero_add_member(item,
                             sheaf_str_is(type, "link") && path.size
                                 ? sheaf_hubzero_resolve(item, path)
                                 : served_at(item, attachment),
                             title.size ? sheaf_arena_copy(arena, title) : NULL);
}

void sheaf_hubzero_describe_publication(hubzero_item *item)
{
    const hubzero_fact *version = &item->facts.at[0];
    item->entry.id = id_of(item, version);
    item->run->input.name = page_of(item, version);

    add_title(item, version);
    sheaf_hubzero_add_authors(item);
    sheaf_hubzero_add_tags(item);
    sheaf_hubzero_add_html(item, "description", version->values[HUBZERO_SUMMARY]);
    sheaf_hubzero_add_html(item, "description", version->values[HUBZERO_TEXT]);
    sheaf_hubzero_add_publisher(item);
    sheaf_hubzero_add(item, "date", version->values[HUBZERO_DAY]);
    add_category(item);
    sheaf_hubzero_add(item, "identifier", sheaf_str_of(item->run->input.name));
    sheaf_hubzero_add_doi(item, "identifier", version->values[HUBZERO_DOI]);
    add_versions(item, "source", HUBZERO_FORKED_VERSION);
    sheaf_hubzero_add_doi(item, "relation", version->values[HUBZERO_MASTER_DOI]);
    add_versions(item, "relation", HUBZERO_OTHER_VERSION);
    sheaf_hubzero_add_citations(item);
    add_rights(item, version);

    hubzero_facts attachments = sheaf_hubzero_facts_of(item, HUBZERO_ATTACHMENT);
    for (size_t i = 0; i < attachments.count; i++)
        add_attachment(item, &attachments.at[i]);
}
