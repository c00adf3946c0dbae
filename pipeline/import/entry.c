#include "pipeline/import/entry.h"

#include "base/utf8.h"
#include "oai/protocol.h"
#include "pipeline/gate.h"
#include "store/gathering/claims.h"
#include "store/view.h"
#include "xml/writer.h"

enum {
    MOST_NAMED = 5 /* how many changes to other sources' items get a warning of their own */
};

void sheaf_import_entry_clear(import_entry *entry)
{
    entry->id = "";
    entry->deleted = entry->dc_lacks_languages = entry->has_sets = false;
    entry->dc = NULL;
    entry->record = (sheaf_record){0};
    entry->sets.count = entry->relations.list.count = entry->relations.replaces = 0;
    entry->list = NULL;
    entry->known = NULL;
    sheaf_arena_clear(&entry->arena);
}

sheaf_status sheaf_import_entry_add_set(import_entry *entry, sheaf_str path, sheaf_error *error)
{
    sheaf_arena *arena = &entry->arena;
    if (sheaf_oai_check_set_depth(path, error))
        return SHEAF_LIMIT;
    const char *spec = NULL;
    sheaf_str rest = path;
    for (sheaf_str name; sheaf_str_split(&rest, ":", &name);) {
        name = sheaf_utf8_trim(name);
        if (!name.size)
            continue;
        const char *part = sheaf_oai_set_spec(arena, name);
        spec = spec ? sheaf_arena_join(arena, spec, sheaf_arena_join(arena, ":", part)) : part;
        sheaf_vec_push(
            &entry->sets,
            (import_set){.spec = spec,
                         .name = sheaf_str_is(name, part) ? NULL : sheaf_arena_copy(arena, name)});
    }
    if (!spec)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "\"%.*s\" names no set", SHEAF_STR_ARGS(path));
    entry->sets.at[entry->sets.count - 1].holds_item = true;
    return SHEAF_OK;
}

sheaf_status sheaf_import_check_text(const char *what, sheaf_str text, sheaf_error *error)
{
    if (sheaf_xml_can_hold(text))
        return SHEAF_OK;
    if (!sheaf_utf8_is_valid(text))
        return sheaf_fail_with_hint(
            error, SHEAF_BAD_INPUT, SHEAF_HINT_OR_ENCODING,
            "the %s is not UTF-8, though other text in the file is; type it anew", what);
    int32_t code;
    while (sheaf_xml_allows(code = sheaf_utf8_next(&text)))
        ;
    return sheaf_fail(error, SHEAF_BAD_INPUT,
                      "the %s holds a control character, U+%04X, which XML cannot carry", what,
                      (unsigned)code);
}

/* Fail if the input has already had a row for this item, and say where. */
static sheaf_status check_id_unused(const import_run *run, int64_t item, const char *id,
                                    sheaf_error *error)
{
    if (!sheaf_import_has_row(run, item))
        return SHEAF_OK;
    import_sighting sighting = sheaf_import_sighting_of(run, item);
    const char *file = run->parts.at[sighting.part - 1].name;
    if (sheaf_equal(file, run->input.name) && sighting.line)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "the id \"%s\" is already used on line %u", id,
                          sighting.line);
    return sheaf_fail(error, SHEAF_BAD_INPUT,
                      sighting.line ? "the id \"%s\" is already used at %s:%u"
                                    : "the id \"%s\" is already used in %s",
                      id, file, sighting.line);
}

sheaf_status sheaf_import_keep(import_run *run, const sheaf_item *item, const char *id,
                               sheaf_error *error)
{
    sheaf_status status = check_id_unused(run, item->id, id, error);
    if (!status) {
        run->source->tally.of[SHEAF_UNCHANGED]++;
        sheaf_import_note_seen(run, item->id, (import_sighting){.is_unchanged = true});
    }
    return status;
}

sheaf_ids sheaf_import_make_sets(import_run *run, import_entry *entry)
{
    int64_t *ids = sheaf_arena_alloc(&entry->arena, entry->sets.count * sizeof *ids);
    size_t count = 0;
    for (size_t i = 0; i < entry->sets.count; i++) {
        ids[count] =
            sheaf_store_ensure_set(run->store, entry->sets.at[i].spec, entry->sets.at[i].name);
        count += entry->sets.at[i].holds_item;
    }
    return (sheaf_ids){ids, count};
}

/*
 * Tell whether the entry's Dublin Core has the values that `hub` serves for the item. The bytes may
 * differ, since a record from XML has an order, and perhaps elements, that a row cannot express.
 */
static bool stored_dc_agrees(const sheaf_hub *hub, import_entry *entry, const sheaf_item *item)
{
    if (sheaf_store_record(hub->store, item->id, SHEAF_FORMAT_DC, &entry->stored) &&
        sheaf_str_equal(sheaf_buf_str(&entry->stored.body), sheaf_buf_str(&entry->written)))
        return true;
    sheaf_dc_clear(&entry->stored_dc);
    sheaf_hub_dc(hub, &(sheaf_place){.item = *item}, &entry->stored_dc);
    return sheaf_dc_agree(entry->dc, &entry->stored_dc, !entry->dc_lacks_languages);
}

/* Tell whether two records have the same values of one element, in the same order. */
static bool agree_on(const char *element, const sheaf_dc *a, const sheaf_dc *b)
{
    for (size_t i = 0, k = 0;; i++, k++) {
        while (i < a->fields.count && !sheaf_same(sheaf_dc_element(&a->fields.at[i]), element))
            i++;
        while (k < b->fields.count && !sheaf_same(sheaf_dc_element(&b->fields.at[k]), element))
            k++;
        if (i == a->fields.count || k == b->fields.count)
            return i == a->fields.count && k == b->fields.count;
        if (!sheaf_equal(a->fields.at[i].value, b->fields.at[k].value))
            return false;
    }
}

/*
 * Keep derived values out of the original. A row that has a mapped or enriched value comes from an
 * export, so only its edited elements replace the original's. The result goes to `entry->written`.
 * `entry->stored_dc` must hold the Dublin Core that is served.
 */
static void keep_original_values(import_run *run, import_entry *entry, const sheaf_item *item)
{
    sheaf_dc original = {0};
    sheaf_dc merged = {0};
    bool is_from_export = false;
    const char *dropped = NULL;
    sheaf_hub_original_dc(&run->hub, item, &original);
    for (size_t e = 0; e < SHEAF_DC_ELEMENT_COUNT; e++) {
        const char *element = sheaf_dc_elements[e];
        bool is_derived = agree_on(element, entry->dc, &entry->stored_dc) &&
                          !agree_on(element, entry->dc, &original);
        is_from_export |= is_derived && sheaf_dc_first(entry->dc, element);
        dropped = is_derived ? element : dropped;
        const sheaf_dc *from = is_derived ? &original : entry->dc;
        for (size_t i = 0; i < from->fields.count; i++)
            if (sheaf_same(sheaf_dc_element(&from->fields.at[i]), element))
                sheaf_vec_push(&merged.fields, from->fields.at[i]);
    }
    if (is_from_export) {
        sheaf_buf_clear(&entry->written);
        sheaf_dc_write(&merged, &entry->written);
    } else if (dropped) {
        sheaf_import_warn_once(
            run, "unserved values", SHEAF_HINT_EDIT_ORIGINALS,
            "%s:%ld: the original of \"%s\" loses its %s, which a recipe has kept from being served",
            run->input.name, run->input.line, item->key, dropped);
    }
    sheaf_dc_free(&merged);
    sheaf_dc_free(&original);
}

/*
 * Tell whether the entry's Dublin Core is what `export --original` gives for an item that came in
 * another format, which is the output of a crosswalk.
 */
static bool crosswalk_dc_agrees(import_run *run, import_entry *entry, const sheaf_item *item)
{
    if (!item->formats.count || sheaf_store_has_original(run->store, item->id, SHEAF_FORMAT_DC))
        return false;
    sheaf_hub originals = sheaf_hub_over(&run->hub, sheaf_store_view_originals(run->store));
    bool agrees = stored_dc_agrees(&originals, entry, item);
    sheaf_store_close(originals.store);
    return agrees;
}

/* Fill in the records to store, leaving out unchanged Dublin Core. Returns their number. */
static size_t choose_records(import_run *run, import_entry *entry, const sheaf_item *known,
                             sheaf_record records[static 2])
{
    size_t count = 0;
    if (entry->record.format)
        records[count++] = entry->record;
    if (!entry->dc || entry->deleted)
        return count;
    sheaf_buf_clear(&entry->written);
    sheaf_dc_write(entry->dc, &entry->written);
    bool is_live = known->id && !known->deleted;
    sheaf_buf_clear(&entry->stored.derivation);
    if (is_live &&
        (stored_dc_agrees(&run->hub, entry, known) || crosswalk_dc_agrees(run, entry, known)))
        return count;
    if (entry->stored.derivation.size &&
        sheaf_store_has_original(run->store, known->id, SHEAF_FORMAT_DC))
        keep_original_values(run, entry, known);
    records[count++] =
        (sheaf_record){.format = SHEAF_FORMAT_DC, .body = sheaf_buf_str(&entry->written)};
    return count;
}

/* Count and warn of a change to another source's item. The item stays with that source. */
static void report_replaced(import_run *run, const sheaf_item *item, sheaf_outcome outcome)
{
    const sheaf_source *owner = sheaf_store_source(run->store, item->source);
    if (!outcome || !owner || run->options.replaces)
        return;
    int64_t count = ++run->source->tally.replaced;
    if (count <= MOST_NAMED)
        sheaf_warn_with_hint(
            run->options.reporter, count > 1 ? SHEAF_NO_HINT : SHEAF_HINT_REPLACE_OR_PREFIX,
            "%s: the id \"%s\" is that of an item from the source %s, so this %s that item",
            run->input.name, item->key, owner->name,
            outcome == SHEAF_DELETED ? "deletes" : "changes");
    else if (count == MOST_NAMED + 1)
        sheaf_warn_with_hint(run->options.reporter, SHEAF_HINT_SEE_DIFF,
                             "%s: more items of other sources are changed", run->input.name);
}

sheaf_status sheaf_import_put(import_run *run, import_entry *entry, sheaf_error *error)
{
    sheaf_item known = entry->known ? *entry->known : (sheaf_item){0};
    if (!entry->known)
        sheaf_store_item_keyed(run->store, SHEAF_SPACE_OWN, entry->id, &entry->arena, &known);
    if (known.id && check_id_unused(run, known.id, entry->id, error))
        return SHEAF_BAD_INPUT;
    bool is_of_other_source = known.id && !known.deleted && known.source != run->source->id &&
                              !sheaf_store_list(run->store, known.id, NULL);
    sheaf_record records[2];
    sheaf_update update = {.key = entry->id,
                           .source = is_of_other_source ? known.source : run->source->id,
                           .deleted = entry->deleted,
                           .records = records,
                           .record_count = choose_records(run, entry, &known, records),
                           .has_sets = entry->has_sets,
                           .list = entry->list};
    sheaf_put_result result;
    update.sets = sheaf_import_make_sets(run, entry);
    sheaf_status status = sheaf_gate_put(run->store, &update, &run->source->tally, &result, error);
    if (status == SHEAF_CLASH)
        sheaf_import_is_blocked_by_list(run, &known);
    if (status)
        return status;
    if (is_of_other_source && !entry->deleted)
        sheaf_store_claim(run->store, known.id, run->source->id);
    if (is_of_other_source)
        report_replaced(run, &known, result.outcome);
    run->source->has_own = true;
    sheaf_import_note_seen(run, result.id,
                           (import_sighting){.is_unchanged = result.outcome == SHEAF_UNCHANGED,
                                             .has_parents = (entry->relations.replaces &
                                                             IMPORT_REPLACES_PARENTS) != 0});
    sheaf_import_clear_set_aside(run, entry->id);
    if (result.is_purged)
        return SHEAF_OK;
    bool may_change_pending_relations =
        entry->relations.list.count || (entry->relations.replaces && known.id);
    return may_change_pending_relations && !entry->deleted
               ? sheaf_import_add_relations(run, result.id, &entry->relations, error)
               : SHEAF_OK;
}

void sheaf_import_entry_free(import_entry *entry)
{
    sheaf_vec_free(&entry->sets);
    sheaf_vec_free(&entry->relations.list);
    sheaf_arena_free(&entry->arena);
    sheaf_buf_free(&entry->written);
    sheaf_stored_record_free(&entry->stored);
    sheaf_dc_free(&entry->stored_dc);
}
