/* Turning one record, tombstone or map into an item. */
#include "pipeline/ingest/ingest.h"

#include "base/iri.h"
#include "oai/protocol.h"
#include "ore/dc.h"
#include "ore/rules.h"
#include "pipeline/gate.h"
#include "pipeline/ingest/payload.h"
#include "pipeline/ingest/state.h"
#include "rdf/vocab.h"
#include "store/items/formats.h"
#include "xml/parser.h"

#include <stdlib.h>

void sheaf_ingest_reset_arena(sheaf_ingest *ingest)
{
    if (!ingest->state)
        ingest->state = sheaf_alloc(sizeof *ingest->state);
    sheaf_arena_clear(&ingest->state->arena);
}

static sheaf_update update_for(const sheaf_ingest *ingest, const char *key)
{
    const sheaf_source *source = ingest->source;
    return (sheaf_update){.space = sheaf_source_space(source), .key = key, .source = source->id};
}

static void note_flaw(void *context, const sheaf_finding *finding)
{
    struct sheaf_ingest_state *state = context;
    sheaf_buf *first = &state->flawed_maps.first;
    state->flawed_maps.count += !state->flawed_maps.has_latest;
    state->flawed_maps.has_latest = true;
    if (state->flawed_maps.count == 1)
        sheaf_buf_format(first, "%s%s", first->size ? ", and " : "", finding->message);
}

void sheaf_ingest_report_flaws(sheaf_ingest *ingest)
{
    struct sheaf_ingest_state *state = ingest->state;
    int64_t count = state ? state->flawed_maps.count : 0;
    if (!count)
        return;
    sheaf_warn(ingest->reporter, "%s: %lld map%s kept though ORE requires more: %s%s",
               ingest->input.name, (long long)count, count > 1 ? "s are" : " is",
               count > 1 ? "in the first, " : "", state->flawed_maps.first.at);
    state->flawed_maps.count = 0;
    sheaf_buf_clear(&state->flawed_maps.first);
}

void sheaf_ingest_note_seen(const sheaf_ingest *ingest, int64_t item)
{
    if (ingest->callbacks.note_seen)
        ingest->callbacks.note_seen(ingest->callbacks.context, item);
}

/*
 * Store a record through the gate. If it is a map, also store the Dublin Core in the map, which
 * stands in for an oai_dc record.
 */
static sheaf_status put(sheaf_ingest *ingest, sheaf_update *update, const sheaf_record *record,
                        sheaf_ore_map *map, sheaf_error *error)
{
    sheaf_record records[2] = {*record};
    sheaf_buf derived = {0};
    update->records = records;
    update->record_count = record->format != 0;
    if (map) {
        ingest->state->flawed_maps.has_latest = false;
        sheaf_ore_check_metadata(map, (sheaf_finding_sink){note_flaw, ingest->state});
        sheaf_dc dc = {0};
        sheaf_dc_from_graph(&dc, &map->graph, map->aggregation);
        if (!dc.fields.count)
            sheaf_dc_add(&dc, "identifier", sheaf_str_of(sheaf_ore_aggregation(map)), NULL);
        sheaf_dc_write(&dc, &derived);
        sheaf_dc_free(&dc);
        records[0].map = map;
        records[update->record_count++] = (sheaf_record){.format = SHEAF_FORMAT_DC,
                                                         .stage = SHEAF_STAGE_DERIVED,
                                                         .body = sheaf_buf_str(&derived)};
    }
    sheaf_put_result result = {0};
    sheaf_status status =
        sheaf_gate_put(ingest->store, update, &ingest->results.tally, &result, error);
    ingest->results.revived_items |= !status && result.was_revived;
    if (!status)
        sheaf_ingest_note_seen(ingest, result.id);
    ingest->results.latest_item = result.id;
    update->records = NULL;
    sheaf_buf_free(&derived);
    return status;
}

sheaf_status sheaf_ingest_map(sheaf_ingest *ingest, sheaf_ore_map *map, sheaf_error *error)
{
    sheaf_ingest_reset_arena(ingest);
    sheaf_update update = update_for(ingest, sheaf_ore_aggregation(map));
    sheaf_ingest_choose_sets(ingest, &(sheaf_oai_record){0}, SHEAF_FORMAT_ORE, &update);
    return put(ingest, &update, &(sheaf_record){.format = SHEAF_FORMAT_ORE}, map, error);
}

const char *sheaf_ingest_prefix(const sheaf_ingest *ingest, const sheaf_oai_record *record)
{
    return record->prefix && !ingest->asked.prefix_overrides ? record->prefix
                                                             : ingest->asked.prefix;
}

sheaf_status sheaf_ingest_format(sheaf_store *store, const char *prefix,
                                 const sheaf_oai_record *record, int64_t *format,
                                 sheaf_error *error)
{
    const sheaf_oai_format *by_payload = record->deleted ? NULL : sheaf_oai_format_of(record->ns);
    if (!prefix)
        return record->deleted
                   ? SHEAF_OK
                   : sheaf_fail_with_hint(error, SHEAF_BAD_INPUT, SHEAF_HINT_GIVE_FORMAT,
                                          "its format is unknown");
    if (!sheaf_oai_is_prefix(prefix))
        return sheaf_fail(error, SHEAF_BAD_INPUT, "\"%s\" is no valid metadataPrefix", prefix);
    if (by_payload && sheaf_oai_prefix_writes(prefix) != SHEAF_WRITES_NOTHING &&
        !sheaf_equal(prefix, by_payload->prefix))
        return sheaf_fail(error, SHEAF_BAD_INPUT,
                          "it is said to be %s, but its namespace is that of %s", prefix,
                          by_payload->prefix);

    const sheaf_oai_format *known = record->deleted ? sheaf_oai_format_named(prefix) : by_payload;
    sheaf_format wanted = {.prefix = prefix,
                           .ns = known ? known->ns : record->ns,
                           .schema = *record->schema || !known ? record->schema : known->schema};
    /* A payload that declares no namespace inherits OAI-PMH's, which belongs to no format. */
    if (!*wanted.ns || sheaf_equal(wanted.ns, SHEAF_NS_OAI))
        wanted.ns = wanted.schema = "";
    *format = sheaf_store_ensure_format(store, &wanted, record->deleted);
    return SHEAF_OK;
}

/* Replace a partial map with the complete one that it links to, if any. */
static sheaf_status complete_map(sheaf_ingest *ingest, sheaf_ore_map *map, sheaf_error *error)
{
    const char *url = sheaf_arena_text(&ingest->state->arena, sheaf_ore_complete_map(map));
    if (!url)
        return SHEAF_OK;
    if (!ingest->callbacks.fetch_map)
        return sheaf_fail_with_hint(error, SHEAF_BAD_INPUT, SHEAF_HINT_HARVEST_WOULD_FETCH,
                                    "its members are only in %s", url);
    sheaf_ore_map_free(map);
    sheaf_status status = ingest->callbacks.fetch_map(ingest->callbacks.context, url, map, error);
    if (!status && !sheaf_ore_find_aggregation(map, url))
        status = sheaf_fail(error, SHEAF_BAD_INPUT, "%s: there is no aggregation in it", url);
    if (!status || status == SHEAF_SKIPPED || status == SHEAF_CANCELLED || status == SHEAF_IO)
        return status;
    sheaf_error_prefix(error, "its complete map cannot be read: ");
    return SHEAF_BAD_INPUT;
}

/* Read the map in a record. If the record holds none, `map` is left without an aggregation. */
static sheaf_status read_map(sheaf_ingest *ingest, const sheaf_oai_record *record, int64_t format,
                             sheaf_ore_map *map, sheaf_error *error)
{
    bool must_be_map = sheaf_format_is_map(format);
    sheaf_status status =
        sheaf_payload_read(record, ingest->input.base, ingest->reporter, map, error);
    if (status && must_be_map)
        return status;
    /* Other formats, such as EDM, borrow ORE's classes without being maps. */
    if (status || !map->aggregation || !(map->map || must_be_map)) {
        if (must_be_map || (status && sheaf_str_has(record->metadata, ORE "describes")))
            sheaf_warn(ingest->reporter, "%s: the record %s is kept without members: %s",
                       ingest->input.name, record->identifier,
                       status ? sheaf_error_text(error, ingest->reporter)
                              : "it holds no aggregation");
        map->aggregation = 0;
        return SHEAF_OK;
    }
    status = complete_map(ingest, map, error);
    if (!status)
        sheaf_ore_list_members(map, ingest->input.name, ingest->reporter);
    return status;
}

/*
 * Store a tombstone. OAI-PMH deletes records, not items (2.5.1), so an item that has other formats
 * lives on. But a tombstone in oai_dc or in a map format deletes the whole item.
 */
static sheaf_status store_tombstone(sheaf_ingest *ingest, const sheaf_oai_record *record,
                                    int64_t format, sheaf_error *error)
{
    sheaf_update update = update_for(ingest, record->identifier);
    sheaf_item known;
    bool is_known = sheaf_store_item_keyed(ingest->store, update.space, update.key,
                                           &ingest->state->arena, &known);
    update.deleted = !is_known || !format || sheaf_format_is_for_every_item(format) ||
                     !sheaf_store_has_other_formats(ingest->store, known.id, format);
    /* Many tombstones come without their sets. */
    if (record->set_count || !is_known)
        sheaf_ingest_choose_sets(ingest, record, format, &update);
    return put(ingest, &update, &(sheaf_record){.format = format, .is_withdrawn = !update.deleted},
               NULL, error);
}

sheaf_status sheaf_ingest_vanished(sheaf_ingest *ingest, int64_t item, sheaf_error *error)
{
    sheaf_ingest_reset_arena(ingest);
    const sheaf_format *format = sheaf_store_format_named(ingest->store, ingest->asked.prefix);
    sheaf_item gone;
    if (!format || !sheaf_store_item(ingest->store, item, &ingest->state->arena, &gone))
        return sheaf_store_check(ingest->store, error);
    /* Every item of a repository has oai_dc, but a live item may lack any other format. */
    sheaf_update update = update_for(ingest, gone.key);
    update.deleted = sheaf_format_is_dublin_core(format->id) ||
                     !sheaf_store_has_other_formats(ingest->store, item, format->id);
    return put(ingest, &update,
               &(sheaf_record){.format = format->id, .is_withdrawn = !update.deleted}, NULL, error);
}

/* Return a date in UTC, at the granularity that it was given in, or NULL if it is not a date. */
static const char *valid_date(sheaf_arena *arena, const char *text)
{
    sheaf_date_span when;
    if (!text || !sheaf_date_read(text, &when))
        return NULL;
    sheaf_date_text date = sheaf_date_format_span(when);
    return sheaf_arena_text(arena, date.text);
}

/* Return a record's provenance. Its `base_url` is NULL if the repository is not known. */
static sheaf_origin origin_of(sheaf_ingest *ingest, const ingest_arrival *arrival)
{
    const sheaf_oai_record *record = arrival->record;
    sheaf_arena *arena = &ingest->state->arena;
    sheaf_origin origin = {.response_date = valid_date(arena, arrival->page->response_date),
                           .ns = record->ns,
                           .is_repaired = record->repairs != 0};
    if (!origin.response_date) {
        sheaf_date_text now = sheaf_date_format(sheaf_date_now());
        origin.response_date = sheaf_arena_text(arena, now.text);
    }
    /* Drop the query and credentials, since the origin is published and they may be secret. */
    const char *url = ingest->input.base_url ? ingest->input.base_url : arrival->page->base_url;
    if (url && *url)
        origin.base_url = sheaf_iri_without_credentials(
            arena, sheaf_arena_copy(arena, (sheaf_str){url, strcspn(url, "?")}));
    return origin;
}

static sheaf_status store_live(sheaf_ingest *ingest, const ingest_arrival *arrival, int64_t format,
                               sheaf_error *error)
{
    const sheaf_oai_record *record = arrival->record;
    const char *datestamp = valid_date(&ingest->state->arena, record->datestamp);
    sheaf_origin origin = origin_of(ingest, arrival);
    sheaf_record stored = {.format = format,
                           .origin = origin.base_url ? &origin : NULL,
                           .source_datestamp = datestamp ? datestamp : record->datestamp,
                           .body = record->metadata,
                           .packed = arrival->packed,
                           .about = record->about};
    sheaf_ore_map map = {0};
    sheaf_status status = sheaf_format_is_map(format) || sheaf_payload_may_be_map(record->ns)
                              ? read_map(ingest, record, format, &map, error)
                              : SHEAF_OK;
    if (!status) {
        sheaf_update update = update_for(ingest, record->identifier);
        sheaf_ingest_choose_sets(ingest, record, format, &update);
        status = put(ingest, &update, &stored, map.aggregation ? &map : NULL, error);
    }
    sheaf_ore_map_free(&map);
    return status;
}

sheaf_status sheaf_ingest_store(sheaf_ingest *ingest, const ingest_arrival *arrival,
                                sheaf_error *error)
{
    const sheaf_oai_record *record = arrival->record;
    if (record->fault)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "%s", record->fault);
    if (ingest->source->mirror && !sheaf_xml_is_any_uri(record->identifier))
        return sheaf_fail(error, SHEAF_BAD_INPUT,
                          "its identifier is no URI, so a mirror could not serve it");
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < record->set_count && !status; i++)
        status = sheaf_oai_check_set_depth(sheaf_str_of(record->sets[i]), error);
    int64_t format = 0;
    if (!status)
        status = sheaf_ingest_format(ingest->store, sheaf_ingest_prefix(ingest, record), record,
                                     &format, error);
    if (status)
        return status;
    return record->deleted ? store_tombstone(ingest, record, format, error)
                           : store_live(ingest, arrival, format, error);
}

sheaf_status sheaf_ingest_record(sheaf_ingest *ingest, const sheaf_oai_page *page,
                                 const sheaf_oai_record *record, sheaf_error *error)
{
    sheaf_ingest_reset_arena(ingest);
    return sheaf_ingest_store(ingest, &(ingest_arrival){.record = record, .page = page}, error);
}

void sheaf_ingest_free(sheaf_ingest *ingest)
{
    struct sheaf_ingest_state *state = ingest->state;
    if (!state)
        return;
    sheaf_arena_free(&state->arena);
    sheaf_buf_free(&state->repairs.first_identifier);
    sheaf_buf_free(&state->flawed_maps.first);
    free(state);
    ingest->state = NULL;
}
