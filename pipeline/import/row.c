#include "pipeline/import/row.h"

#include "base/iri.h"
#include "hub/derivation.h"
#include "oai/protocol.h"
#include "store/view.h"

#define DC_ROLES ((1U << SHEAF_DC_ELEMENT_COUNT) - 1)

sheaf_status sheaf_import_row_open(import_row *row, import_run *run, sheaf_error *error)
{
    *row = (import_row){.run = run, .values.id = ""};
    if (run->options.format &&
        !sheaf_among(run->options.format, SHEAF_OAI_DC " " SHEAF_PREFIX_OF_BYTES))
        return sheaf_fail_with_hint(error, SHEAF_BAD_INPUT, SHEAF_HINT_FORMAT_DOES_NOT_APPLY,
                                    "%s: rows are Dublin Core", run->input.name);
    sheaf_ids sources = sheaf_store_sources(run->store);
    for (size_t i = 0; i < sources.count; i++) {
        const sheaf_source *source = sheaf_store_source(run->store, sources.at[i]);
        row->may_be_mirrored |= source && source->mirror;
    }
    return sheaf_import_open_own_source(run, error);
}

void sheaf_import_row_clear(import_row *row)
{
    sheaf_row_clear(&row->values);
    row->deleted = false;
    row->ranks.count = row->roles = 0;
}

sheaf_status sheaf_import_row_add(import_row *row, import_role role, sheaf_str value,
                                  sheaf_error *error)
{
    sheaf_row *values = &row->values;
    row->roles |= 1U << role.role;
    if (!value.size)
        return SHEAF_OK;
    if (sheaf_import_check_text(sheaf_import_role_name(role.role), value, error))
        return SHEAF_BAD_INPUT;
    if (role.role == IMPORT_ROLE_ID) {
        if (*values->id)
            return sheaf_fail(error, SHEAF_BAD_INPUT, "the row has two ids");
        values->id = sheaf_import_prefixed_id(row->run, value, &values->arena);
    } else if (role.role == IMPORT_ROLE_RELATION + SHEAF_ROW_PARENTS) {
        sheaf_vec_push(&values->of[SHEAF_ROW_PARENTS],
                       sheaf_import_prefixed_id(row->run, value, &values->arena));
    } else if (role.role >= IMPORT_ROLE_RELATION) {
        sheaf_vec_push(&values->of[role.role - IMPORT_ROLE_RELATION],
                       sheaf_arena_copy(&values->arena, value));
    } else {
        sheaf_dc_add(&values->dc, sheaf_dc_elements[role.role], value, role.language);
        if (row->ranks.count < values->dc.fields.count)
            sheaf_vec_push(&row->ranks, (unsigned char)(role.role * 2 + role.is_qualified));
    }
    return SHEAF_OK;
}

const char *sheaf_import_row_id(const import_row *row)
{
    return *row->values.id ? row->values.id : NULL;
}

static bool has(const import_row *row, sheaf_relation relation)
{
    return row->roles & 1U << (IMPORT_ROLE_RELATION + relation);
}

/* Sort the fields by element, so that the order of the columns does not affect the record. */
static void order_fields(import_row *row)
{
    row->in_order.fields.count = 0;
    for (unsigned rank = 0; rank < 2 * SHEAF_DC_ELEMENT_COUNT; rank++)
        for (size_t i = 0; row->roles & 1U << rank / 2 && i < row->ranks.count; i++)
            if (row->ranks.at[i] == rank)
                sheaf_vec_push(&row->in_order.fields, row->values.dc.fields.at[i]);
}

/*
 * Look up the row's item, and tell whether it is one that a row cannot change: a person's list or a
 * gathered item. An export has rows for these too.
 */
static bool find_read_only_item(import_row *row, sheaf_item *item)
{
    sheaf_store *store = row->run->store;
    sheaf_arena *arena = &row->values.arena;
    const char *id = row->values.id;
    const char *slash = strchr(id, '/');
    if (sheaf_store_item_keyed(store, SHEAF_SPACE_OWN, id, arena, item))
        return sheaf_store_list(store, item->id, NULL);
    const sheaf_source *source =
        slash ? sheaf_store_source_named(
                    store, sheaf_arena_copy(arena, (sheaf_str){id, (size_t)(slash - id)}))
              : NULL;
    return ((source && sheaf_store_item_keyed(store, source->id, slash + 1, arena, item)) ||
            (row->may_be_mirrored &&
             sheaf_store_item_keyed(store, SHEAF_SPACE_MIRROR, id, arena, item))) &&
           !item->deleted;
}

/* Tell whether the row is what `export` writes for the item, with or without --original. */
static bool is_as_exported(const import_row *row, const sheaf_item *item, bool of_originals)
{
    sheaf_row exported = {0};
    sheaf_store *store = row->run->hub.store;
    sheaf_store *originals = of_originals ? sheaf_store_view_originals(store) : NULL;
    sheaf_hub hub = sheaf_hub_over(&row->run->hub, originals ? originals : store);
    hub.shows_withheld = of_originals || sheaf_item_is_hidden(item);
    sheaf_hub_row(&hub, item, &exported);
    sheaf_store_close(originals);
    bool agrees = !row->deleted && (row->roles & DC_ROLES) &&
                  sheaf_dc_agree(&row->in_order, &exported.dc, true);
    for (sheaf_relation r = 0; r < SHEAF_ROW_RELATIONS; r++) {
        const sheaf_texts *given = &row->values.of[r];
        agrees &= !has(row, r) || given->count == exported.of[r].count;
        for (size_t i = 0; agrees && i < given->count; i++)
            agrees = sheaf_equal(given->at[i], exported.of[r].at[i]);
    }
    sheaf_row_free(&exported);
    return agrees;
}

sheaf_status sheaf_import_row_relate(import_row *row, sheaf_error *error)
{
    import_entry *entry = &row->entry;
    const sheaf_texts *of = row->values.of;
    entry->has_sets = has(row, SHEAF_ROW_SETS);
    entry->relations.replaces = (has(row, SHEAF_ROW_PARENTS) ? IMPORT_REPLACES_PARENTS : 0U) |
                                (has(row, SHEAF_ROW_FILES) ? IMPORT_REPLACES_FILES : 0U);
    for (size_t i = 0; i < of[SHEAF_ROW_PARENTS].count; i++)
        sheaf_vec_push(
            &entry->relations.list,
            (import_relation){.kind = IMPORT_PARENT, .name = of[SHEAF_ROW_PARENTS].at[i]});
    for (size_t i = 0; i < of[SHEAF_ROW_FILES].count; i++) {
        const char *file = of[SHEAF_ROW_FILES].at[i];
        const char *url =
            sheaf_iri_resolve(&entry->arena, row->run->options.base, sheaf_str_of(file));
        /* A scheme of one letter is a Windows drive. */
        if (!url || url[1] == ':')
            return sheaf_fail_with_hint(error, SHEAF_BAD_INPUT, SHEAF_HINT_OR_BASE,
                                        "the file \"%s\" is no absolute URL; write it in full",
                                        file);
        sheaf_vec_push(&entry->relations.list, (import_relation){.kind = IMPORT_FILE, .name = url});
    }
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < of[SHEAF_ROW_SETS].count && !status; i++)
        status = sheaf_import_entry_add_set(entry, sheaf_str_of(of[SHEAF_ROW_SETS].at[i]), error);
    return status;
}

sheaf_status sheaf_import_row_put(import_row *row, sheaf_error *error)
{
    const char *id = sheaf_import_row_id(row);
    if (!id)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "the row has no id");
    order_fields(row);
    sheaf_item item = {0};
    if (find_read_only_item(row, &item)) {
        if (is_as_exported(row, &item, false) || is_as_exported(row, &item, true))
            return sheaf_import_keep(row->run, &item, id, error);
        /* A plain id such as "3" may match a mirrored item by chance, so it makes an own item. */
        if (item.space != SHEAF_SPACE_MIRROR || sheaf_iri_has_scheme(id)) {
            const sheaf_source *owner = sheaf_store_source(row->run->store, item.source);
            sheaf_import_is_blocked_by_list(row->run, &item);
            return sheaf_fail(
                error, SHEAF_CLASH,
                "the identifier %s belongs to %s from the source %s, which a row cannot change",
                sheaf_store_identifier(row->run->store, &item, &row->values.arena),
                item.space ? "an item gathered" : "a person's list", owner ? owner->name : "?");
        }
    }
    import_entry *entry = &row->entry;
    sheaf_import_entry_clear(entry);
    entry->id = id;
    entry->deleted = row->deleted;
    entry->dc = row->roles & DC_ROLES ? &row->in_order : NULL;
    sheaf_status status = sheaf_import_row_relate(row, error);
    entry->known = item.space == SHEAF_SPACE_OWN ? &item : NULL;
    if (!status)
        status = sheaf_import_put(row->run, entry, error);
    entry->known = NULL;
    return status;
}

void sheaf_import_row_free(import_row *row)
{
    sheaf_row_free(&row->values);
    sheaf_vec_free(&row->ranks);
    sheaf_dc_free(&row->in_order);
    sheaf_import_entry_free(&row->entry);
}
