/* The verbs that answer in one response: Identify, ListMetadataFormats and GetRecord. */
#include "hub/record.h"
#include "oai/envelope.h"
#include "oai/protocol.h"
#include "provider/oai/oai.h"
#include "store/items/formats.h"

/*
 * Write the oai-identifier description. It is left out only if no item's identifier follows that
 * scheme, as in a mirror of another hub.
 */
static void describe_identifiers(oai_call *call)
{
    sheaf_xml_writer *xml = &call->xml;
    sheaf_arena *arena = &call->x->arena;
    const char *id = sheaf_store_repository_id(call->store);
    const char *prefix = sheaf_arena_format(arena, "oai:%s:", id);
    sheaf_item item;
    bool has_sample = sheaf_store_sample_item(call->store, prefix, arena, &item);
    if (!has_sample && sheaf_store_counts(call->store, SHEAF_HUB).items)
        return;
    const char *sample = has_sample ? sheaf_store_identifier(call->store, &item, arena) : "";
    if (!sheaf_made_of(sample, SHEAF_ALNUM SHEAF_OAI_LOCAL_PUNCTUATION "%"))
        sample = sheaf_arena_join(arena, prefix, "sample");
    sheaf_xml_open(xml, "description");
    sheaf_oai_open_with_schema(xml, "oai-identifier", SHEAF_NS_OAI "oai-identifier",
                               SHEAF_NS_OAI "oai-identifier.xsd");
    sheaf_xml_leaf(xml, "scheme", "oai");
    sheaf_xml_leaf(xml, "repositoryIdentifier", id);
    sheaf_xml_leaf(xml, "delimiter", ":");
    sheaf_xml_leaf(xml, "sampleIdentifier", sample);
}

/* Answer Identify (OAI-PMH 4.2). */
void sheaf_verb_identify(oai_call *call)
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
    sheaf_xml_leaf(xml, "compression", "gzip");
    describe_identifiers(call);
}

static bool find_item(oai_call *call, sheaf_item *item)
{
    bool found = sheaf_store_resolve(call->store, call->identifier, &call->x->arena, item) &&
                 sheaf_hub_knows(&call->x->hub, item);
    if (!found)
        sheaf_oai_write_error(&call->xml, "idDoesNotExist", "No item has this identifier.");
    return found;
}

/* Answer ListMetadataFormats (OAI-PMH 4.4). */
void sheaf_verb_list_formats(oai_call *call)
{
    sheaf_xml_writer *xml = &call->xml;
    sheaf_item item = {0};
    if (call->identifier && !find_item(call, &item))
        return;
    if (!sheaf_item_is_public(&item)) {
        sheaf_oai_write_error(xml, "noMetadataFormats", "This item has been deleted.");
        return;
    }
    sheaf_xml_open(xml, "ListMetadataFormats");
    sheaf_ids formats = sheaf_store_formats(call->store);
    for (size_t i = 0; i < formats.count; i++) {
        const sheaf_format *format = sheaf_store_format(call->store, formats.at[i]);
        if (!format || !*format->ns ||
            (item.id && !sheaf_hub_has_record(&call->x->hub, &item, format->id)))
            continue;
        sheaf_xml_open(xml, "metadataFormat");
        sheaf_xml_leaf(xml, "metadataPrefix", format->prefix);
        sheaf_oai_write_uri(xml, "schema", *format->schema ? format->schema : format->ns);
        sheaf_oai_write_uri(xml, "metadataNamespace", format->ns);
        sheaf_xml_close_line(xml);
    }
}

/* Tell whether the item has, or once had, a record in this format. */
static bool is_listed_in(const sheaf_item *item, int64_t format)
{
    return sheaf_format_is_for_every_item(format) || sheaf_ids_have(item->formats, format);
}

/* Answer GetRecord (OAI-PMH 4.1). */
void sheaf_verb_get_record(oai_call *call)
{
    sheaf_item item;
    bool found = find_item(call, &item);
    const sheaf_format *format = sheaf_store_format_named(call->store, call->prefix);
    if (!format || !*format->ns || (found && !is_listed_in(&item, format->id))) {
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
