/* JSON Lines: one object for each item, deleted ones too. */
#include "base/date.h"
#include "base/json.h"
#include "hub/export.h"

static json_t *sets_of(sheaf_store *store, const sheaf_item *item)
{
    json_t *specs = json_array();
    for (size_t i = 0; i < item->sets.count; i++) {
        const sheaf_set *set = sheaf_store_set(store, item->sets.at[i]);
        json_array_append_new(specs, sheaf_json_text(set ? set->spec : NULL));
    }
    return specs;
}

static json_t *dc_of(sheaf_export *export, const sheaf_item *item)
{
    sheaf_hub_dc(&export->hub, &(sheaf_place){.item = *item}, &export->dc);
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

static json_t *line_of(sheaf_export *export, const sheaf_item *item)
{
    sheaf_store *store = export->hub.store;
    const sheaf_source *source = sheaf_store_source(store, item->source);
    sheaf_date_text datestamp = sheaf_date_format(sheaf_store_datestamp(store, item->seq));
    bool is_live = sheaf_hub_record(&export->hub, item, export->chosen->id, SHEAF_AS_EXPORTED,
                                    &export->record);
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
    json_object_set_new(line, "metadata",
                        sheaf_json_text(is_live ? sheaf_buf_text(&export->record.body) : NULL));
    if (is_live && sheaf_store_record(store, item->id, SHEAF_FORMAT_DC, NULL))
        json_object_set_new(line, "dc", dc_of(export, item));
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
