#include "pipeline/import/hubzero/item.h"

#include "base/escape.h"
#include "base/iri.h"
#include "base/utf8.h"
#include "pipeline/derive/values.h"
#include "xml/html_text.h"
#include "xml/writer.h"

hubzero_facts sheaf_hubzero_facts_of(const hubzero_item *item, hubzero_kind kind)
{
    size_t start = 0;
    while (start < item->facts.count && item->facts.at[start].kind != kind)
        start++;
    size_t end = start;
    while (end < item->facts.count && item->facts.at[end].kind == kind)
        end++;
    return (hubzero_facts){item->facts.at + start, end - start};
}

sheaf_str sheaf_hubzero_tidy(hubzero_item *item, sheaf_str text)
{
    sheaf_buf tidied = {0};
    while (text.size) {
        if (sheaf_str_starts(text, "\\'") || sheaf_str_starts(text, "\\\""))
            text = sheaf_str_from(text, 1);
        int32_t code = sheaf_utf8_next(&text);
        item->is_repaired |= !sheaf_xml_allows(code);
        sheaf_utf8_put(&tidied, sheaf_xml_allows(code) ? code : ' ');
    }
    return sheaf_utf8_trim(sheaf_str_of(sheaf_arena_take(&item->entry.arena, &tidied)));
}

/* Record a value under `group`, such as an element's name, and tell whether it is new there. */
static bool is_first(hubzero_item *item, const char *group, sheaf_str value)
{
    const char *key =
        sheaf_arena_format(&item->entry.arena, "%s %.*s", group, SHEAF_STR_ARGS(value));
    bool is_new;
    sheaf_table_add(&item->seen, sheaf_str_of(key), &is_new);
    return is_new;
}

void sheaf_hubzero_add(hubzero_item *item, const char *element, sheaf_str value)
{
    value = sheaf_hubzero_tidy(item, value);
    if (is_first(item, element, value))
        sheaf_dc_add(&item->dc, element, value, NULL);
}

/* Remove the custom fields, <nb:NAME>...</nb:NAME>, which a hub keeps in the full text. */
static sheaf_str without_custom_fields(sheaf_arena *arena, sheaf_str html)
{
    sheaf_buf kept = {0};
    for (size_t start; (start = sheaf_str_find(html, "<nb:")) < html.size;) {
        sheaf_str rest = sheaf_str_from(html, start);
        rest = sheaf_str_from(rest, sheaf_str_find(rest, "</nb:"));
        if (!sheaf_str_has(rest, ">"))
            break;
        sheaf_buf_add(&kept, (sheaf_str){html.at, start});
        html = sheaf_str_from(rest, sheaf_str_find(rest, ">") + 1);
    }
    sheaf_buf_add(&kept, html);
    return sheaf_str_of(sheaf_arena_take(arena, &kept));
}

bool sheaf_hubzero_add_html(hubzero_item *item, const char *element, sheaf_str html)
{
    if (item->status)
        return false;
    sheaf_arena *arena = &item->entry.arena;
    sheaf_buf text = {0};
    item->status = sheaf_html_text(without_custom_fields(arena, sheaf_hubzero_tidy(item, html)),
                                   sheaf_arena_join(arena, "its ", element), &text, &item->fault);
    sheaf_str shown = sheaf_hubzero_tidy(item, sheaf_buf_str(&text));
    sheaf_hubzero_add(item, element, shown);
    sheaf_buf_free(&text);
    return shown.size > 0;
}

void sheaf_hubzero_add_licence_text(hubzero_item *item, sheaf_str text)
{
    sheaf_buf lines = {0};
    for (; text.size; text = sheaf_str_from(text, 1))
        if (!sheaf_str_starts(text, "\r\n"))
            sheaf_buf_char(&lines, (char)(*text.at == '\r' ? '\n' : *text.at));
    sheaf_hubzero_add(item, "rights", sheaf_buf_str(&lines));
    sheaf_buf_free(&lines);
}

bool sheaf_hubzero_add_doi(hubzero_item *item, const char *element, sheaf_str doi)
{
    const char *text = sheaf_arena_copy(&item->entry.arena, sheaf_hubzero_tidy(item, doi));
    const char *url = sheaf_identifier_iri(text, &item->entry.arena);
    if (url)
        sheaf_hubzero_add(item, element, sheaf_str_of(url));
    else if (*text)
        sheaf_warn(item->run->options.reporter, "%s: \"%s\" is no DOI, so it is left out",
                   item->run->input.name, text);
    return url != NULL;
}

void sheaf_hubzero_add_creator(hubzero_item *item, sheaf_str name)
{
    sheaf_dc_add(&item->dc, "creator", sheaf_hubzero_tidy(item, name), NULL);
}

void sheaf_hubzero_add_authors(hubzero_item *item)
{
    hubzero_facts authors = sheaf_hubzero_facts_of(item, HUBZERO_AUTHOR);
    for (size_t i = 0; i < authors.count; i++)
        sheaf_hubzero_add_creator(item, authors.at[i].values[HUBZERO_NAME]);
}

void sheaf_hubzero_add_tags(hubzero_item *item)
{
    hubzero_facts tags = sheaf_hubzero_facts_of(item, HUBZERO_TAG);
    for (size_t i = 0; i < tags.count; i++)
        sheaf_hubzero_add(item, "subject", tags.at[i].values[HUBZERO_NAME]);
}

void sheaf_hubzero_add_publisher(hubzero_item *item)
{
    const char *publisher = sheaf_store_setting(item->run->store, "publisher");
    if (publisher)
        sheaf_dc_add(&item->dc, "publisher", sheaf_str_of(publisher), NULL);
}

void sheaf_hubzero_add_citations(hubzero_item *item)
{
    hubzero_facts citations = sheaf_hubzero_facts_of(item, HUBZERO_CITATION);
    for (size_t i = 0; i < citations.count; i++) {
        const sheaf_str *values = citations.at[i].values;
        const char *url = sheaf_identifier_iri(values[HUBZERO_DOI].at, &item->entry.arena);
        if (url)
            sheaf_hubzero_add(item, "relation", sheaf_str_of(url));
        else if (!sheaf_hubzero_add_html(item, "relation", values[HUBZERO_TEXT]))
            sheaf_hubzero_add_html(item, "relation", values[HUBZERO_TITLE]);
    }
}

void sheaf_hubzero_add_set(hubzero_item *item, const char *spec_prefix, const hubzero_fact *fact)
{
    sheaf_str name = sheaf_hubzero_tidy(item, fact->values[HUBZERO_TYPE]);
    sheaf_str alias = sheaf_hubzero_tidy(item, fact->values[HUBZERO_TYPE_ALIAS]);
    if (!name.size && !alias.size)
        return;
    sheaf_buf spec = {0};
    sheaf_buf_put(&spec, spec_prefix);
    sheaf_escape(&spec, alias.size ? alias : name, '~', "-_");
    import_set set = {.spec = sheaf_arena_take(&item->entry.arena, &spec),
                      .name = sheaf_arena_copy(&item->entry.arena, name),
                      .holds_item = true};
    sheaf_vec_push(&item->entry.sets, set);
}

void sheaf_hubzero_add_member(hubzero_item *item, const char *url, const char *title)
{
    if (is_first(item, "member", sheaf_str_of(url)))
        sheaf_vec_push(&item->entry.relations.list,
                       (import_relation){.kind = IMPORT_IRI, .name = url, .title = title});
}

void sheaf_hubzero_add_child(hubzero_item *item, const char *id, const char *url)
{
    if (sheaf_hubzero_other_owner(item, id))
        sheaf_hubzero_add_member(item, url, NULL);
    else if (is_first(item, "child", sheaf_str_of(id)))
        sheaf_vec_push(&item->entry.relations.list,
                       (import_relation){.kind = IMPORT_CHILD, .name = id});
}

const char *sheaf_hubzero_resolve(hubzero_item *item, sheaf_str link)
{
    sheaf_arena *arena = &item->entry.arena;
    if (sheaf_str_starts(link, "www."))
        link = sheaf_str_of(sheaf_arena_format(arena, "http://%.*s", SHEAF_STR_ARGS(link)));
    return sheaf_iri_resolve(arena, sheaf_arena_join(arena, item->site->url, "/"), link);
}

const char *sheaf_hubzero_other_owner(hubzero_item *item, const char *id)
{
    const import_run *run = item->run;
    sheaf_item known;
    if (!sheaf_store_item_keyed(run->store, SHEAF_SPACE_OWN, id, &item->entry.arena, &known) ||
        known.deleted || known.source == run->source->id)
        return NULL;
    const sheaf_source *owner = sheaf_store_source(run->store, known.source);
    return owner ? owner->name : "?";
}
