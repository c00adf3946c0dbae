/* Turning a HUBzero resource into an item. */
#include "base/escape.h"
#include "base/iri.h"
#include "base/json.h"
#include "pipeline/derive/values.h"
#include "pipeline/import/hubzero/item.h"

/* Read one of a row's `params`, which are JSON, or in older hubs lines of NAME=VALUE. */
static const char *param_of(hubzero_item *item, sheaf_str params, const char *name)
{
    sheaf_arena *arena = &item->entry.arena;
    json_t *object = json_loadb(params.at, params.size, 0, NULL);
    const json_t *member = json_object_get(object, name);
    const char *value =
        json_is_integer(member)
            ? sheaf_arena_format(arena, "%" JSON_INTEGER_FORMAT, json_integer_value(member))
            : sheaf_arena_text(arena, json_string_value(member));
    json_decref(object);
    const char *start = sheaf_arena_join(arena, name, "=");
    for (sheaf_str line; !value && sheaf_str_split(&params, "\n", &line);)
        if (sheaf_str_starts(sheaf_str_trim(line), start))
            value = sheaf_arena_copy(arena, sheaf_str_from(sheaf_str_trim(line), strlen(start)));
    return value ? value : "";
}

static const char *page_of(hubzero_item *item, const char *id)
{
    return sheaf_arena_format(&item->entry.arena, "%s/resources/%s", item->site->url, id);
}

static void add_rights(hubzero_item *item, const hubzero_fact *resource)
{
    sheaf_str name = sheaf_hubzero_tidy(item, resource->values[HUBZERO_LICENCE]);
    if (!name.size)
        name = sheaf_hubzero_tidy(
            item, sheaf_str_of(param_of(item, resource->values[HUBZERO_PARAMS], "license")));
    char *key = sheaf_arena_copy(&item->entry.arena, name);
    sheaf_to_lower(key);
    uint32_t number = *key ? sheaf_table_find(&item->site->licence_names, sheaf_str_of(key)) : 0;
    hubzero_licence licence = number ? item->site->licences.at[number - 1] : (hubzero_licence){0};
    /* A licence that an author wrote is named "custom", followed by the resource's id. */
    bool is_custom = sheaf_after(key, "custom") && licence.text.size;
    if (!is_custom) {
        sheaf_hubzero_add(item, "rights", name);
        sheaf_hubzero_add(item, "rights", licence.url);
    }
    if (is_custom || !licence.url.size)
        sheaf_hubzero_add_licence_text(item, licence.text);
}

/*
 * Add the authors of a tool's `release`, or those of the resource if `release` is NULL. If there
 * are none, add the resource's submitter.
 */
static void add_creators(hubzero_item *item, const hubzero_fact *release)
{
    hubzero_facts authors = sheaf_hubzero_facts_of(item, HUBZERO_TOOL_AUTHOR);
    for (size_t i = 0; release && i < authors.count; i++)
        if (sheaf_str_equal(authors.at[i].values[HUBZERO_ID], release->values[HUBZERO_ID]))
            sheaf_hubzero_add_creator(item, authors.at[i].values[HUBZERO_NAME]);
    if (!release)
        sheaf_hubzero_add_authors(item);
    if (!sheaf_dc_first(&item->dc, "creator"))
        sheaf_hubzero_add_creator(item, item->facts.at[0].values[HUBZERO_NAME]);
}

static void warn_of_missing_setting(hubzero_item *item, const char *what, const char *setting)
{
    sheaf_import_warn_once(
        item->run, setting, SHEAF_NO_HINT,
        "%s: a %s is left out, here and in any later resource, since its start is the setting %s of com_tools, which is not set or is in a table that the account may not read (extensions, or components)",
        item->run->input.name, what, setting);
}

/* Add the DOI in a row of doi_mapping, or else its handle. Returns false if there is neither. */
static bool add_mapped_doi(hubzero_item *item, const char *element, const hubzero_fact *row)
{
    sheaf_arena *arena = &item->entry.arena;
    const hubzero_site *site = item->site;
    const char *doi = sheaf_arena_copy(arena, sheaf_hubzero_tidy(item, row->values[HUBZERO_DOI]));
    const char *label = row->values[HUBZERO_HANDLE_LABEL].at;
    const char *shoulder =
        sheaf_arena_copy(arena, sheaf_hubzero_tidy(item, row->values[HUBZERO_DOI_SHOULDER]));
    shoulder = *shoulder ? shoulder : site->doi_shoulder;
    const char *whole = "";
    if (sheaf_identifier_iri(doi, arena))
        whole = doi;
    else if (*doi && shoulder)
        whole = sheaf_arena_format(arena, "%s/%s", shoulder, doi);
    else if (*doi)
        warn_of_missing_setting(item, "DOI", "doi_shoulder");
    else if (*label && site->handle_prefix) /* 10254 is hard-coded in HUBzero */
        whole = sheaf_arena_format(arena, "hdl:10254/%s%s.%s", site->handle_prefix, item->entry.id,
                                   label);
    else if (*label)
        warn_of_missing_setting(item, "handle", "doi_prefix");
    return sheaf_hubzero_add_doi(item, element, sheaf_str_of(whole));
}

/* Add the DOIs of one version of a tool. Returns false if it has none. */
static bool add_dois_of_version(hubzero_item *item, const char *element,
                                const hubzero_fact *version)
{
    hubzero_facts dois = sheaf_hubzero_facts_of(item, HUBZERO_RESOURCE_DOI);
    bool has_doi = false;
    for (size_t i = 0; i < dois.count; i++)
        if (sheaf_str_equal(dois.at[i].values[HUBZERO_VERSION], version->values[HUBZERO_VERSION]))
            has_doi |= add_mapped_doi(item, element, &dois.at[i]);
    return has_doi;
}

/* Add the DOI of the version that the hub shows as an identifier, and the others as relations. */
static void add_versions(hubzero_item *item)
{
    hubzero_facts versions = sheaf_hubzero_facts_of(item, HUBZERO_TOOL_VERSION);
    hubzero_facts dois = sheaf_hubzero_facts_of(item, HUBZERO_RESOURCE_DOI);
    for (size_t i = 0; !versions.count && i < dois.count; i++)
        add_mapped_doi(item, i ? "relation" : "identifier", &dois.at[i]);
    for (size_t i = 0; i < versions.count; i++) {
        const char *revision = versions.at[i].values[HUBZERO_VERSION].at;
        bool has_doi = add_dois_of_version(item, i ? "relation" : "identifier", &versions.at[i]);
        if (i && !has_doi && *revision)
            sheaf_hubzero_add(item, "relation",
                              sheaf_str_of(sheaf_arena_format(&item->entry.arena, "%s?rev=%s",
                                                              item->run->input.name, revision)));
    }
}

/* Return the name of the parent's subpage that plays a child of this type, or NULL. */
static const char *player_for(sheaf_str type)
{
    static const struct {
        const char *type, *page;
    } players[] = {{"video", "video"}, {"hubpresenter", "watch"}, {"breeze", "play"}};
    for (size_t i = 0; i < SHEAF_COUNT(players); i++)
        if (sheaf_str_is(type, players[i].type))
            return players[i].page;
    return NULL;
}

/* Tell whether the hub refuses to serve a file unless the reader comes from one of its pages. */
static bool forbids_direct_links(hubzero_item *item, const hubzero_fact *child)
{
    static const char name[] = "restrict_direct_access";
    const char *value = param_of(item, child->values[HUBZERO_PARAMS], name);
    if (!*value || sheaf_equal(value, "0"))
        value = param_of(item, child->values[HUBZERO_TYPE_PARAMS], name);
    return sheaf_equal(value, "2");
}

/* Return the URL of a child that is not an item itself, or NULL if no link to it would work. */
static const char *address_of(hubzero_item *item, const hubzero_fact *child)
{
    sheaf_arena *arena = &item->entry.arena;
    const char *id = child->values[HUBZERO_ID].at;
    sheaf_str type = child->values[HUBZERO_TYPE_ALIAS];
    const char *player = player_for(type);
    if (player)
        return sheaf_arena_format(arena, "%s/%s?resid=%s", item->run->input.name, player, id);
    const char *path =
        sheaf_arena_copy(arena, sheaf_hubzero_tidy(item, child->values[HUBZERO_LOCATION]));
    if (!*path)
        return page_of(item, id);
    if (sheaf_after(path, "www.") || sheaf_iri_has_scheme(path) || sheaf_str_is(type, "ilink"))
        return sheaf_hubzero_resolve(item, sheaf_str_of(path));
    if (forbids_direct_links(item, child))
        return NULL;
    /* Any other path is a place on the hub's disk. */
    const char *slash = strrchr(path, '/');
    sheaf_buf url = {0};
    sheaf_buf_format(&url, "%s/download/", page_of(item, id));
    sheaf_escape(&url, sheaf_str_of(slash ? slash + 1 : path), '%', SHEAF_URL_UNRESERVED);
    return sheaf_arena_take(arena, &url);
}

static void add_members(hubzero_item *item)
{
    hubzero_facts children = sheaf_hubzero_facts_of(item, HUBZERO_CHILD);
    for (size_t i = 0; i < children.count; i++) {
        const hubzero_fact *child = &children.at[i];
        const char *id = child->values[HUBZERO_ID].at;
        if (sheaf_str_is(child->values[HUBZERO_STANDALONE], "1")) {
            sheaf_hubzero_add_child(item, id, page_of(item, id));
            continue;
        }
        const char *url = address_of(item, child);
        if (url)
            sheaf_hubzero_add_member(item, url, NULL);
    }
}

/* Take a value from a tool's `release` if it has one, and else from the resource. */
static sheaf_str released_value(const hubzero_item *item, const hubzero_fact *release,
                                hubzero_value which)
{
    return release && release->values[which].size ? release->values[which]
                                                  : item->facts.at[0].values[which];
}

void sheaf_hubzero_describe_resource(hubzero_item *item)
{
    const hubzero_fact *resource = &item->facts.at[0];
    item->entry.id = resource->values[HUBZERO_ID].at;
    item->run->input.name = page_of(item, item->entry.id);
    /* A tool's own row is the draft of its next version. The hub shows the latest release. */
    hubzero_facts versions = sheaf_hubzero_facts_of(item, HUBZERO_TOOL_VERSION);
    const hubzero_fact *release = versions.count ? versions.at : NULL;
    const hubzero_fact *shown = release ? release : resource;

    sheaf_hubzero_add(item, "title", released_value(item, release, HUBZERO_TITLE));
    add_creators(item, release);
    sheaf_hubzero_add_tags(item);
    if (!sheaf_hubzero_add_html(item, "description", shown->values[HUBZERO_SUMMARY]))
        sheaf_hubzero_add_html(item, "description", shown->values[HUBZERO_TEXT]);
    sheaf_hubzero_add_publisher(item);
    sheaf_hubzero_add(item, "date", released_value(item, release, HUBZERO_DAY));
    sheaf_hubzero_add(item, "type", resource->values[HUBZERO_TYPE]);
    sheaf_hubzero_add(item, "identifier", sheaf_str_of(item->run->input.name));
    sheaf_hubzero_add_doi(item, "identifier", resource->values[HUBZERO_MASTER_DOI]);
    add_versions(item);
    sheaf_hubzero_add_citations(item);
    add_rights(item, resource);
    if (release)
        sheaf_hubzero_add_licence_text(item, release->values[HUBZERO_LICENCE]);
    sheaf_hubzero_add_set(item, "", resource);
    add_members(item);
}
