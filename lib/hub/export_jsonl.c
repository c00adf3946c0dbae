/* JSON Lines: one object for each item, deleted ones too. */
#include "base/date.h"
#include "base/json.h"
#include "base/utf8.h"
#include "hub/derivation.h"
#include "hub/export.h"
#include "store/members/holdings.h"

static json_t *sets_of(sheaf_store *store, const sheaf_item *item)
{
    json_t *specs = json_array();
    for (size_t i = 0; i < item->sets.count; i++) {
        const sheaf_set *set = sheaf_store_set(store, item->sets.at[i]);
        json_array_append_new(specs, sheaf_json_text(set ? set->spec : NULL));
    }
    return specs;
}

/*
 * Collect the names of the item's sets and their ancestors, where a name is not just the end of the
 * spec.
 */
static json_t *set_names_of(sheaf_store *store, const sheaf_item *item)
{
    json_t *names = json_object();
    for (size_t i = 0; i < item->sets.count; i++) {
        for (const sheaf_set *set = sheaf_store_set(store, item->sets.at[i]); set;
             set = sheaf_store_set(store, set->parent)) {
            if (!sheaf_equal(set->name, sheaf_set_leaf(set)))
                json_object_set_new(names, set->spec, sheaf_json_text(set->name));
        }
    }
    return names;
}

static void put_text(json_t *object, const char *key, const char *text)
{
    if (text && *text)
        json_object_set_new(object, key, sheaf_json_text(text));
}

static json_t *members_of(sheaf_export *export, const sheaf_item *item)
{
    sheaf_store *store = export->hub.store;
    json_t *members = json_array();
    sheaf_member_walk walk = {0};
    sheaf_arena_position start = sheaf_arena_here(&export->arena);
    sheaf_store_seek_member(store, &walk, item->id, 1);
    for (sheaf_member member; item->members && sheaf_store_next_member(store, &walk, &member);) {
        if (sheaf_hub_hides_member(&export->hub, &member))
            continue;
        json_t *entry = json_object();
        sheaf_item other;
        put_text(entry, "iri", member.iri);
        if (!member.iri &&
            sheaf_store_item(store, sheaf_member_item(&member), &export->arena, &other))
            put_text(entry, member.child ? "child" : "link",
                     member.child ? other.key
                                  : sheaf_store_identifier(store, &other, &export->arena));
        put_text(entry, "title", member.title);
        put_text(entry, "contributor", member.contributor);
        json_array_append_new(members, entry);
        sheaf_arena_rewind(&export->arena, start);
    }
    sheaf_member_walk_free(&walk);
    return members;
}

/* Add what import needs, besides the record, to bring a live item back as it is. */
static void add_details(sheaf_export *export, const sheaf_item *item, json_t *line)
{
    sheaf_store *store = export->hub.store;
    int64_t format = export->chosen->id;
    if (sheaf_format_is_map(format)
            ? !item->aggregation
            : !export->record.origin && !sheaf_store_has_original(store, item->id, format))
        json_object_set_new(line, "derived", json_true());
    put_text(line, "about", sheaf_buf_text(&export->record.about));
    const sheaf_origin *origin = sheaf_store_origin(store, export->record.origin);
    if (origin)
        json_object_set_new(line, "origin",
                            json_pack("{so ss sb}", "base_url", sheaf_json_text(origin->base_url),
                                      "response_date", origin->response_date, "repaired",
                                      origin->is_repaired));
    if (item->space != SHEAF_SPACE_OWN)
        return;
    json_object_set_new(line, "members", members_of(export, item));
    sheaf_list list;
    if (!sheaf_store_list(store, item->id, &list))
        return;
    const sheaf_source *copied = list.origin ? sheaf_store_source(store, list.origin) : NULL;
    json_object_set_new(line, "list", json_true());
    put_text(line, "owner", sheaf_hub_list_owner(&export->hub, item, &export->arena));
    put_text(line, "copied_from", copied ? copied->name : NULL);
}

static json_t *dc_of(sheaf_export *export, const sheaf_item *item)
{
    if (sheaf_format_is_dublin_core(export->chosen->id))
        sheaf_hub_read_dc(&export->hub, sheaf_buf_str(&export->record.body), &export->dc);
    else
        sheaf_hub_dc(&export->hub, &(sheaf_place){.item = *item}, &export->dc);
    sheaf_dc_simplify(&export->dc);
    json_t *elements = json_object();
    for (size_t i = 0; i < export->dc.fields.count; i++) {
        const sheaf_dc_field *field = &export->dc.fields.at[i];
        const char *element = sheaf_dc_element(field);
        if (!element)
            continue;
        if (!json_object_get(elements, element))
            json_object_set_new(elements, element, json_array());
        json_array_append_new(json_object_get(elements, element), sheaf_json_text(field->value));
    }
    return elements;
}

static void add_bytes(sheaf_export *export, const sheaf_item *item, json_t *line)
{
    sheaf_record_facts facts = {0};
    sheaf_store_record_at(export->hub.store, item->id, SHEAF_FORMAT_BYTES, SHEAF_STAGE_ORIGINAL,
                          NULL, &export->arena, &facts);
    put_text(line, "media_type", facts.media_type);
    if (!export->of_originals)
        sheaf_hub_replace_bytes(&export->hub, item, &export->record.body);
    sheaf_str body = sheaf_buf_str(&export->record.body);
    bool is_utf8 = sheaf_utf8_is_valid(body);
    json_object_set_new(line, "metadata",
                        is_utf8 ? json_stringn(body.at, body.size) : sheaf_json_latin_1(body));
    put_text(line, "encoding", is_utf8 ? "UTF-8" : "ISO-8859-1");
}

static json_t *line_of(sheaf_export *export, const sheaf_item *item)
{
    sheaf_store *store = export->hub.store;
    const sheaf_source *source = sheaf_store_source(store, item->source);
    sheaf_date_text datestamp = sheaf_date_format(sheaf_store_datestamp(store, item->seq));
    bool is_live =
        sheaf_hub_record(&export->hub, item, export->chosen->id, SHEAF_AS_IT_CAME, &export->record);
    json_t *line =
        json_pack("{so ss sb so so}", "identifier",
                  sheaf_json_text(sheaf_store_identifier(store, item, &export->arena)), "datestamp",
                  datestamp.text, "deleted", !is_live, "sets", sets_of(store, item), "source",
                  sheaf_json_text(source ? source->name : NULL));
    if (item->space != SHEAF_SPACE_OWN)
        json_object_set_new(line, "source_identifier", sheaf_json_text(item->key));
    if (export->record.source_datestamp.size)
        json_object_set_new(line, "source_datestamp",
                            sheaf_json_text(export->record.source_datestamp.at));
    if (source && source->url) {
        put_text(line, "source_kind", source->kind);
        put_text(line, "source_url", source->url);
    }
    json_t *names = set_names_of(store, item);
    if (json_object_size(names))
        json_object_set(line, "set_names", names);
    json_decref(names);
    put_text(line, "format",
             export->chosen->id == SHEAF_FORMAT_BYTES ? SHEAF_PREFIX_OF_BYTES
                                                      : export->chosen->prefix);
    json_object_set_new(line, "metadata",
                        sheaf_json_text(is_live ? sheaf_buf_text(&export->record.body) : NULL));
    if (is_live && export->chosen->id == SHEAF_FORMAT_BYTES)
        add_bytes(export, item, line);
    if (is_live && sheaf_store_record(store, item->id, SHEAF_FORMAT_DC, NULL))
        json_object_set_new(line, "dc", dc_of(export, item));
    if (is_live)
        add_details(export, item, line);
    return line;
}

sheaf_status sheaf_export_jsonl(sheaf_export *export, sheaf_error *error)
{
    sheaf_status status = SHEAF_OK;
    for (sheaf_item item; sheaf_export_next(export, &item, &status, error);) {
        sheaf_json_write(&export->output->pending, line_of(export, &item));
        sheaf_buf_char(&export->output->pending, '\n');
    }
    return status;
}
