/* The verbs that answer in one response: Identify, ListMetadataFormats and GetRecord. */
#include "hub/record.h"
#include "oai/envelope.h"
#include "oai/protocol.h"
#include "provider/oai.h"

/* 4.2 */
void oai_identify(oai_call *call)
{
    sheaf_xml_writer *xml = &call->xml;
    const sheaf_hub *hub = &call->x->hub;
    sheaf_arena *arena = &call->x->arena;
    sheaf_date_text earliest = sheaf_date_format(sheaf_store_datestamp(call->store, 0));
    sheaf_xml_open(xml, "Identify");
    sheaf_xml_leaf(xml, "repositoryName", hub->name);
    sheaf_xml_leaf(xml, "baseURL", sheaf_arena_join(arena, hub->base_url, "/oai"));
    sheaf_xml_leaf(xml, "protocolVersion", "2.0");
    sheaf_xml_leaf(xml, "adminEmail", hub->admin_email);
    sheaf_xml_leaf(xml, "earliestDatestamp", earliest.text);
    sheaf_xml_leaf(xml, "deletedRecord", "persistent");
    sheaf_xml_leaf(xml, "granularity", "YYYY-MM-DDThh:mm:ssZ");
}

static bool find_item(oai_call *call, sheaf_item *item)
{
    bool found = sheaf_store_resolve(call->store, call->identifier, &call->x->arena, item);
    if (!found)
        sheaf_oai_write_error(&call->xml, "idDoesNotExist", "No item has this identifier.");
    return found;
}

/* Whether the item's record in this format exists, or did. */
static bool is_listed_in(const sheaf_item *item, int64_t format)
{
    return format <= SHEAF_FORMAT_ORE || sheaf_ids_have(item->formats, format);
}

/* 4.4 */
void oai_list_formats(oai_call *call)
{
    sheaf_xml_writer *xml = &call->xml;
    sheaf_item item = {0};
    if (call->identifier && !find_item(call, &item))
        return;
    sheaf_xml_open(xml, "ListMetadataFormats");
    sheaf_ids formats = sheaf_store_formats(call->store);
    for (size_t i = 0; i < formats.count; i++) {
        const sheaf_format *format = sheaf_store_format(call->store, formats.at[i]);
        if (!format ||
            (item.id && !(item.deleted ? is_listed_in(&item, format->id)
                                       : sheaf_hub_has_record(&call->x->hub, &item, format->id))))
            continue;
        sheaf_xml_open(xml, "metadataFormat");
        sheaf_xml_leaf(xml, "metadataPrefix", format->prefix);
        sheaf_xml_leaf(xml, "schema", *format->schema ? format->schema : format->ns);
        sheaf_xml_leaf(xml, "metadataNamespace", format->ns);
        sheaf_xml_close_line(xml);
    }
}

/* 4.1 */
void oai_get_record(oai_call *call)
{
    sheaf_item item;
    bool found = find_item(call, &item);
    const sheaf_format *format = sheaf_store_format_named(call->store, call->prefix);
    if (!format || (found && !is_listed_in(&item, format->id))) {
        sheaf_oai_write_error(&call->xml, "cannotDisseminateFormat",
                              "There is no record in this format; see ListMetadataFormats.");
        return;
    }
    if (!found)
        return;
    sheaf_stored_record record = {0};
    bool is_live = sheaf_hub_record(&call->x->hub, &item, format->id, SHEAF_AS_SERVED, &record);
    sheaf_xml_open(&call->xml, "GetRecord");
    sheaf_hub_write_record(&call->x->hub, &item, is_live ? &record : NULL, &call->xml);
    sheaf_stored_record_free(&record);
}
