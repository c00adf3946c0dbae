#include "hub/record.h"

#include "base/date.h"
#include "hub/derivation.h"
#include "hub/fields.h"
#include "oai/provenance.h"
#include "rdf/writer.h"
#include "store/records/recipes.h"

bool sheaf_hub_has_record(const sheaf_hub *hub, const sheaf_item *item, int64_t format)
{
    return sheaf_hub_shows(hub, item) &&
           (sheaf_format_is_for_every_item(format) ||
            sheaf_store_has_valid_record(hub->store, item->id, format));
}

static void derive_dc(const sheaf_hub *hub, const sheaf_item *item, sheaf_buf *out)
{
    sheaf_dc dc = {0};
    sheaf_hub_dc(hub, &(sheaf_place){.item = *item}, &dc);
    sheaf_dc_write(&dc, out);
    sheaf_dc_free(&dc);
}

static void mend_dc(const sheaf_hub *hub, const sheaf_item *item, sheaf_buf *body)
{
    sheaf_dc dc = {0};
    sheaf_hub_read_dc(hub, sheaf_buf_str(body), &dc);
    sheaf_dc_simplify(&dc);
    bool is_empty = true;
    for (size_t i = 0; i < dc.fields.count; i++)
        is_empty &= !sheaf_dc_element(&dc.fields.at[i]);
    if (is_empty)
        sheaf_dc_add(&dc, "identifier", sheaf_str_of(item->key), NULL);
    sheaf_buf_clear(body);
    sheaf_dc_write(&dc, body);
    sheaf_dc_free(&dc);
}

static void state_own_map(const sheaf_hub *hub, const sheaf_item *item, bool is_complete,
                          sheaf_statement_sink sink)
{
    sheaf_arena arena = {0};
    sheaf_place place = sheaf_hub_item_place(hub, item, &arena);
    const char *iri =
        sheaf_place_map(&place, is_complete ? "rdf" : "rdf?" SHEAF_ABRIDGED_QUERY, &arena);
    sheaf_map map = {hub, &place, iri, sink};
    sheaf_map_describe(&map, is_complete);
    if (is_complete)
        sheaf_map_add_all(&map);
    sheaf_arena_free(&arena);
}

static void derive_map(const sheaf_hub *hub, const sheaf_item *item, sheaf_record_use use,
                       sheaf_buf *out)
{
    sheaf_rdf_writer writer;
    sheaf_rdf_begin(&writer, &sheaf_rdfxml_payload, out);
    if (use != SHEAF_AS_SERVED && item->aggregation) {
        int64_t part = SHEAF_PART_DESCRIPTION;
        while (sheaf_store_statements(hub->store, item->id, item->map_format, part,
                                      sheaf_rdf_sink(&writer)))
            part++;
    } else {
        state_own_map(hub, item,
                      use != SHEAF_AS_SERVED || item->members <= SHEAF_MAP_RECORD_MEMBERS,
                      sheaf_rdf_sink(&writer));
    }
    sheaf_rdf_end(&writer);
}

/*
 * Write the record in a format that sheaf writes itself, unless the stored one in `body` will do.
 */
static void write_own(const sheaf_hub *hub, const sheaf_item *item, int64_t format,
                      sheaf_record_use use, bool is_stored, sheaf_buf *body)
{
    switch (sheaf_format_writes(format)) {
    case SHEAF_WRITES_NOTHING:
        break;
    case SHEAF_WRITES_DUBLIN_CORE:
        if (!is_stored)
            derive_dc(hub, item, body);
        break;
    case SHEAF_WRITES_MAP:
        /* The record that came for a very long map held only its description. */
        if (!is_stored || item->members > SHEAF_MAP_RECORD_MEMBERS) {
            sheaf_buf_clear(body);
            derive_map(hub, item, use, body);
        }
        break;
    }
}

static void add_provenance(const sheaf_hub *hub, const sheaf_item *item, bool is_altered,
                           sheaf_stored_record *record)
{
    const sheaf_origin *origin = sheaf_store_origin(hub->store, record->origin);
    if (!origin) {
        sheaf_oai_mend_about(&record->about);
        return;
    }
    /* The schema needs a date. Where the source gave none, the harvest's is an upper bound. */
    const char *datestamp = sheaf_buf_text(&record->source_datestamp);
    bool is_dated = sheaf_date_parse(datestamp, &(sheaf_date_span){0});
    sheaf_oai_add_provenance(
        &record->about, &(sheaf_oai_hop){.base_url = origin->base_url,
                                         .identifier = item->key,
                                         .datestamp = is_dated ? datestamp : origin->response_date,
                                         .ns = origin->ns,
                                         .harvest_date = origin->response_date,
                                         .is_altered = is_altered || origin->is_repaired});
}

/* Add provenance to a derived record of an item that was not harvested. Its origin is this hub. */
static void add_own_provenance(const sheaf_hub *hub, const sheaf_item *item,
                               sheaf_stored_record *record)
{
    sheaf_arena arena = {0};
    const sheaf_format *basis =
        sheaf_store_format(hub->store, sheaf_derivation_basis(hub, record->derivation.at));
    sheaf_date_text date = sheaf_date_format(sheaf_store_datestamp(hub->store, item->seq));
    sheaf_oai_add_provenance(&record->about,
                             &(sheaf_oai_hop){sheaf_arena_join(&arena, hub->base_url, "/oai"),
                                              sheaf_store_identifier(hub->store, item, &arena),
                                              date.text, basis ? basis->ns : "", date.text, true});
    sheaf_arena_free(&arena);
}

bool sheaf_hub_record(const sheaf_hub *hub, const sheaf_item *item, int64_t format,
                      sheaf_record_use use, sheaf_stored_record *record)
{
    sheaf_buf_clear(&record->body);
    sheaf_buf_clear(&record->about);
    sheaf_buf_clear(&record->source_datestamp);
    sheaf_buf_clear(&record->derivation);
    record->origin = 0;
    if (!sheaf_hub_shows(hub, item))
        return false;
    bool is_served = use == SHEAF_AS_SERVED;
    bool is_stored = !(is_served && sheaf_format_is_map(format)) &&
                     sheaf_store_record(hub->store, item->id, format, record) && record->body.size;
    bool is_invalid = is_stored && record->is_invalid;
    if (!sheaf_format_is_for_every_item(format) && (!is_stored || (is_invalid && is_served)))
        return false;
    if (sheaf_format_is_dublin_core(format) && is_invalid && use != SHEAF_AS_IT_CAME)
        mend_dc(hub, item, &record->body);
    bool is_derived = !record->origin;
    const char *derivation = sheaf_buf_text(&record->derivation);
    if (is_served && is_derived && item->space != SHEAF_SPACE_OWN &&
        (sheaf_format_is_for_every_item(format) || *derivation))
        sheaf_store_basis(hub->store, item,
                          *derivation ? sheaf_derivation_basis(hub, derivation) : item->map_format,
                          record);
    if (is_served)
        add_provenance(hub, item, is_derived || is_invalid, record);
    if (is_served && *derivation && !record->origin)
        add_own_provenance(hub, item, record);
    if (is_served && *derivation)
        sheaf_derivation_write_about(hub, item, format, derivation, &record->about);
    write_own(hub, item, format, use, is_stored, &record->body);
    return true;
}

bool sheaf_hub_replace_bytes(const sheaf_hub *hub, const sheaf_item *item, sheaf_buf *bytes)
{
    sheaf_inventory records = {0};
    sheaf_stored_record mapped = {0};
    bool is_replaced = false;
    sheaf_store_inventory(hub->store, item->id, &records);
    for (size_t i = 0; i < records.count && !is_replaced; i++)
        is_replaced = records.at[i].stage > SHEAF_STAGE_ORIGINAL &&
                      sheaf_store_has_original(hub->store, item->id, records.at[i].format) &&
                      sheaf_store_record(hub->store, item->id, records.at[i].format, &mapped);
    if (is_replaced)
        sheaf_buf_set(bytes, sheaf_buf_str(&mapped.body));
    sheaf_stored_record_free(&mapped);
    sheaf_vec_free(&records);
    return is_replaced;
}

void sheaf_hub_write_header(const sheaf_hub *hub, const sheaf_item *item, bool deleted,
                            sheaf_xml_writer *xml)
{
    sheaf_arena arena = {0};
    sheaf_date_text datestamp = sheaf_date_format(sheaf_store_datestamp(hub->store, item->seq));
    sheaf_xml_open(xml, "header");
    sheaf_xml_set(xml, "status", deleted ? "deleted" : NULL);
    sheaf_xml_leaf(xml, "identifier", sheaf_store_identifier(hub->store, item, &arena));
    sheaf_xml_leaf(xml, "datestamp", datestamp.text);
    sheaf_ids sets = sheaf_store_narrowest_sets(hub->store, item->sets, &arena); /* OAI-PMH 2.6 */
    for (size_t i = 0; i < sets.count; i++)
        sheaf_xml_leaf(xml, "setSpec", sheaf_hub_set(hub, sets.at[i])->spec);
    sheaf_xml_close(xml);
    sheaf_arena_free(&arena);
}

void sheaf_hub_write_record(const sheaf_hub *hub, const sheaf_item *item,
                            const sheaf_stored_record *record, sheaf_xml_writer *xml)
{
    sheaf_xml_open(xml, "record");
    sheaf_hub_write_header(hub, item, !record, xml);
    if (record) {
        sheaf_xml_open(xml, "metadata");
        sheaf_xml_verbatim(xml, sheaf_buf_str(&record->body));
        sheaf_xml_close(xml);
        sheaf_xml_verbatim(xml, sheaf_buf_str(&record->about));
    }
    sheaf_xml_close_line(xml);
}

static const char *one_line(const char *text, sheaf_arena *arena)
{
    sheaf_buf line = {0};
    sheaf_str rest = sheaf_str_of(text);
    for (sheaf_str word; sheaf_str_word(&rest, &word);) {
        sheaf_buf_put(&line, line.size ? " " : "");
        sheaf_buf_add(&line, word);
    }
    return sheaf_arena_take(arena, &line);
}

const char *sheaf_hub_title(const sheaf_hub *hub, const sheaf_place *place, sheaf_arena *arena)
{
    sheaf_dc dc = {0};
    sheaf_hub_dc(hub, place, &dc);
    const sheaf_dc_field *field = sheaf_dc_first(&dc, "title");
    const char *title = field ? one_line(field->value, arena) : NULL;
    sheaf_dc_free(&dc);
    return title;
}

const char *sheaf_hub_member_title(const sheaf_hub *hub, const sheaf_place *list,
                                   const sheaf_hub_member *member, sheaf_arena *arena)
{
    if (member->place.scope)
        return sheaf_hub_title(hub, &member->place, arena);
    sheaf_fields fields = {0};
    sheaf_hub_member_fields(hub, list, member, &fields);
    const char *title = sheaf_arena_text(arena, sheaf_fields_first(&fields, SHEAF_FIELD_TITLE));
    sheaf_fields_free(&fields);
    return title;
}
