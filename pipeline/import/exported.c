#include "pipeline/import/exported.h"

#include "base/iri.h"
#include "hub/fields.h"
#include "hub/record.h"
#include "oai/protocol.h"
#include "pipeline/gate.h"
#include "store/items/formats.h"
#include "store/items/identifiers.h"
#include "store/view.h"

static bool is_gathered(const import_exported *x)
{
    return sheaf_json_string(x->line, "source_identifier") != NULL;
}

static void end_ingest(import_exported *x)
{
    if (x->ingest.store)
        sheaf_import_end_ingest(x->run, &x->ingest);
    x->ingest = (sheaf_ingest){0};
}

/*
 * Open the source for the current line. Gathered items and lists go back to the source that the
 * line names. Other items do so only if --source was not given.
 */
static sheaf_status open_source(import_exported *x, sheaf_error *error)
{
    import_run *run = x->run;
    bool is_list = json_is_true(json_object_get(x->line, "list"));
    sheaf_source_request request = run->request;
    const char *name = sheaf_json_string(x->line, "source");
    if (name && (is_list || is_gathered(x) || !request.name))
        request.name = name;
    if (run->source && sheaf_same(run->source->name, request.name))
        return SHEAF_OK;
    end_ingest(x);
    if (request.name && sheaf_source_check_name(request.name, error))
        return SHEAF_BAD_INPUT;
    request.is_own = !is_gathered(x);
    request.mirror = sheaf_same(sheaf_json_string(x->line, "identifier"),
                                sheaf_json_string(x->line, "source_identifier"));
    const char *kind = sheaf_json_string(x->line, "source_kind");
    const char *url = sheaf_json_string(x->line, "source_url");
    if (kind && url && request.name == name && name &&
        !sheaf_store_source_named(run->store, name) && sheaf_iri_is_web(url) &&
        sheaf_iri_is_valid(url) && sheaf_source_kind_named(kind)->has_url) {
        request.kind = kind;
        request.location = url;
    }
    /* The line of a deleted list does not say that it was a list. */
    if (is_list || (request.is_own && sheaf_same(request.name, SHEAF_LISTS_SET) &&
                    json_is_true(json_object_get(x->line, "deleted"))))
        request.kind = SHEAF_SOURCE_LIST;
    return sheaf_import_open_source(run, &request, error);
}

/*
 * Tell whether the line has the record that `hub` gives for the item. Such a record must not be
 * stored again, since a map that was exported from its statements would change its bytes.
 */
static bool has_same_record(import_exported *x, const sheaf_hub *hub, const sheaf_item *item,
                            int64_t format)
{
    const char *metadata = sheaf_json_string(x->line, "metadata");
    return metadata && sheaf_hub_record(hub, item, format, SHEAF_AS_IT_CAME, &x->entry.stored) &&
           sheaf_str_is(sheaf_buf_str(&x->entry.stored.body), metadata) &&
           (!x->record.metadata.size ||
            sheaf_str_equal(sheaf_buf_str(&x->entry.stored.about), x->record.about));
}

/* Tell whether the line has the derived record that an export of originals gives for the item. */
static bool has_derived_of_originals(import_exported *x, const sheaf_item *item, int64_t format)
{
    if (!json_is_true(json_object_get(x->line, "derived")))
        return false;
    sheaf_hub originals = sheaf_hub_over(&x->run->hub, sheaf_store_view_originals(x->run->store));
    bool is_same = has_same_record(x, &originals, item, format);
    sheaf_store_close(originals.store);
    return is_same;
}

static bool is_stored(import_exported *x, const sheaf_item *item, int64_t format)
{
    return has_same_record(x, &x->run->hub, item, format) ||
           has_derived_of_originals(x, item, format);
}

/*
 * Make `owner` the creator in a list's record. A list's owner is the creator in its original, but
 * the exported record may have been enriched and have lost it.
 */
static sheaf_status restore_owner(import_exported *x, const char *owner, sheaf_error *error)
{
    sheaf_record *record = &x->entry.record;
    sheaf_dc given = {0};
    sheaf_status status = sheaf_dc_read(&given, record->body, NULL, error);
    const sheaf_dc_field *creator = sheaf_dc_first(&given, "creator");
    if (!status && !sheaf_same(creator ? creator->value : NULL, owner)) {
        size_t kept = 0;
        for (size_t i = 0; i < given.fields.count; i++)
            if (!sheaf_same(sheaf_dc_element(&given.fields.at[i]), "creator"))
                given.fields.at[kept++] = given.fields.at[i];
        given.fields.count = kept;
        sheaf_dc_add(&given, "creator", sheaf_str_of(owner), NULL);
        sheaf_buf body = {0};
        sheaf_dc_write(&given, &body);
        record->body = sheaf_str_of(sheaf_arena_take(&x->entry.arena, &body));
    }
    sheaf_dc_free(&given);
    return status;
}

static sheaf_status restore_own(import_exported *x, sheaf_error *error)
{
    import_run *run = x->run;
    import_entry *entry = &x->entry;
    const char *origin = sheaf_json_string(x->line, "copied_from");
    const sheaf_source *copied = origin ? sheaf_store_source_named(run->store, origin) : NULL;
    const sheaf_list list = {copied ? copied->id : 0};
    entry->list = json_is_true(json_object_get(x->line, "list")) ? &list : NULL;
    entry->deleted = x->record.deleted;
    entry->record.body = x->record.metadata;
    entry->record.about = x->record.about;
    sheaf_status status = SHEAF_OK;
    if (x->record.metadata.size || x->record.deleted)
        status = sheaf_ingest_format(run->store, x->record.prefix, &x->record,
                                     &entry->record.format, error);
    if (entry->record.format != SHEAF_FORMAT_DC && json_is_object(json_object_get(x->line, "dc"))) {
        entry->dc = &x->dc;
        entry->dc_lacks_languages = true;
    }
    const char *owner = sheaf_json_string(x->line, "owner");
    sheaf_item known;
    /* The exported record may be mapped or enriched, and must not replace its own original. */
    if (!status && entry->record.format && !entry->deleted &&
        sheaf_store_item_keyed(run->store, SHEAF_SPACE_OWN, entry->id, &entry->arena, &known) &&
        is_stored(x, &known, entry->record.format) &&
        sheaf_store_record(run->store, known.id, entry->record.format, NULL))
        entry->record.format = 0;
    if (!status && owner && entry->list && entry->record.format == SHEAF_FORMAT_DC)
        status = sheaf_import_check_text("owner", sheaf_str_of(owner), error)
                     ? SHEAF_BAD_INPUT
                     : restore_owner(x, owner, error);
    if (!status)
        status = sheaf_import_put(run, entry, error);
    entry->list = NULL;
    return status;
}

/*
 * Store a gathered item whose line has no new original. This stores its sets, and Dublin Core that
 * stands in until an original comes.
 */
static sheaf_status put_without_original(import_exported *x, bool is_known, bool keeps_records,
                                         sheaf_error *error)
{
    import_run *run = x->run;
    const char *metadata = sheaf_json_string(x->line, "metadata");
    sheaf_dc said = {0};
    bool has_dc = !keeps_records && json_is_object(json_object_get(x->line, "dc"));
    bool has_languages = !keeps_records && metadata && sheaf_equal(x->record.prefix, SHEAF_OAI_DC);
    sheaf_status status =
        has_languages ? sheaf_dc_read(&said, sheaf_str_of(metadata), NULL, error) : SHEAF_OK;
    sheaf_buf_clear(&x->entry.written);
    sheaf_dc_write(has_languages ? &said : &x->dc, &x->entry.written);
    sheaf_dc_free(&said);
    if (status)
        return status;
    sheaf_record record = {.format = SHEAF_FORMAT_DC,
                           .stage = SHEAF_STAGE_DERIVED,
                           .body = sheaf_buf_str(&x->entry.written)};
    sheaf_update update = {.space = sheaf_source_space(x->ingest.source),
                           .key = x->entry.id,
                           .source = run->source->id,
                           .records = &record,
                           .record_count = has_dc || !is_known,
                           .has_sets = x->entry.has_sets,
                           .sets = sheaf_import_make_sets(run, &x->entry)};
    sheaf_put_result result;
    status = sheaf_gate_put(run->store, &update, &run->source->tally, &result, error);
    if (!status)
        sheaf_import_note_seen(run, result.id, (import_sighting){0});
    return status;
}

static sheaf_status ingest_record(import_exported *x, sheaf_error *error)
{
    json_t *origin = json_object_get(x->line, "origin");
    const sheaf_oai_page page = {.base_url = sheaf_json_string(origin, "base_url"),
                                 .response_date = sheaf_json_string(origin, "response_date")};
    const char **specs = sheaf_arena_alloc(&x->entry.arena, x->entry.sets.count * sizeof *specs);
    const sheaf_source *source = x->ingest.source;
    x->record.sets = specs;
    for (size_t i = 0; i < x->entry.sets.count; i++) {
        const char *spec = x->entry.sets.at[i].spec;
        const char *rest = source->mirror ? NULL : sheaf_after(spec, source->name);
        if (x->entry.sets.at[i].holds_item && (!rest || *rest))
            specs[x->record.set_count++] = rest && *rest == ':' ? rest + 1 : spec;
    }
    x->record.repairs = json_is_true(json_object_get(origin, "repaired"));
    sheaf_status status = sheaf_ingest_record(&x->ingest, &page, &x->record, error);
    if (!status)
        sheaf_import_make_sets(x->run, &x->entry);
    return status;
}

static sheaf_status restore_gathered(import_exported *x, sheaf_error *error)
{
    import_run *run = x->run;
    if (!x->ingest.store)
        x->ingest = sheaf_import_begin_ingest(run);
    sheaf_table_add(&run->source->formats, sheaf_str_of(x->record.prefix), NULL);
    const sheaf_format *format = sheaf_store_format_named(run->store, x->record.prefix);
    sheaf_item item;
    bool is_known = format &&
                    sheaf_store_item_keyed(run->store, sheaf_source_space(x->ingest.source),
                                           x->entry.id, &x->entry.arena, &item) &&
                    !item.deleted;
    bool has_record = x->record.deleted || x->record.metadata.size;
    /* If the line's record was derived from a stored one, there is nothing new to store. */
    bool keeps_records =
        is_known && (is_stored(x, &item, format->id) || (!has_record && item.aggregation));
    return has_record && !keeps_records ? ingest_record(x, error)
                                        : put_without_original(x, is_known, keeps_records, error);
}

/*
 * Tell whether the line is a tombstone for an item that must not be deleted. An export shows a live
 * item as deleted if it is withheld, or has lost its record in the export's format.
 */
static bool is_tombstone_of_live_item(import_exported *x, sheaf_item *item)
{
    sheaf_store *store = x->run->store;
    const sheaf_source *source = sheaf_store_source(store, x->run->source->id);
    if (!x->record.deleted || !source ||
        !sheaf_store_item_keyed(store,
                                is_gathered(x) ? sheaf_source_space(source) : SHEAF_SPACE_OWN,
                                x->entry.id, &x->entry.arena, item) ||
        item->deleted)
        return false;
    const sheaf_format *format = sheaf_store_format_named(store, x->record.prefix);
    return !sheaf_item_is_public(item) || (format && !sheaf_format_is_for_every_item(format->id) &&
                                           !sheaf_store_record(store, item->id, format->id, NULL));
}

/*
 * Tell whether the line is a tombstone that a removed source left behind. Importing it would bring
 * the source back.
 */
static bool is_tombstone_of_removed_source(import_exported *x)
{
    sheaf_store *store = x->run->store;
    const char *name = sheaf_json_string(x->line, "source");
    const char *identifier = sheaf_json_string(x->line, "identifier");
    if (!name || !identifier || !json_is_true(json_object_get(x->line, "deleted")))
        return false;
    const sheaf_source *source = sheaf_store_source_named(store, name);
    sheaf_arena arena = {0};
    sheaf_item item;
    bool is_known = source && source->removed &&
                    sheaf_store_resolve(store, identifier, &arena, &item) && item.deleted;
    sheaf_arena_free(&arena);
    return is_known;
}

sheaf_status sheaf_import_read_exported(import_exported *x, json_t *line, sheaf_str raw,
                                        sheaf_error *error)
{
    import_run *run = x->run;
    x->line = line;
    if (is_tombstone_of_removed_source(x))
        return SHEAF_OK;
    sheaf_status status = open_source(x, error);
    if (status)
        return sheaf_input_locate_error(&run->input, status, error);
    status = sheaf_import_parse_exported(x, error);
    const char *domain = !status && x->hub_prefix ? x->hub_prefix + strlen("oai:") : NULL;
    if (domain && !sheaf_same(sheaf_after(domain, sheaf_store_repository_id(run->store)), ":"))
        sheaf_import_warn_once(
            run, x->hub_prefix, SHEAF_NO_HINT,
            "%s: identifiers that start with %s get this hub's repository-id, %s", run->input.name,
            x->hub_prefix, sheaf_store_repository_id(run->store));
    sheaf_item live;
    if (!status && is_tombstone_of_live_item(x, &live))
        status = sheaf_import_keep(run, &live, x->entry.id, error);
    else if (!status)
        status = is_gathered(x) ? restore_gathered(x, error) : restore_own(x, error);
    sheaf_tally_add(&run->source->tally, &x->ingest.results.tally);
    x->ingest.results.tally = (sheaf_tally){0};
    return sheaf_import_fault(run, status,
                              (import_faulty_input){*x->entry.id ? x->entry.id : NULL, raw}, error);
}

void sheaf_import_exported_free(import_exported *exported)
{
    end_ingest(exported);
    sheaf_import_entry_free(&exported->entry);
    sheaf_dc_free(&exported->dc);
}
