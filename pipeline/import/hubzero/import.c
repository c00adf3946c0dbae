/* Importing a HUBzero database: collecting the facts of each item in turn, and storing it. */
#include "base/iri.h"
#include "pipeline/import/hubzero/item.h"

typedef struct {
    import_run run;
    hubzero_site site;
    hubzero_item item; /* the current item; there is none while it has no facts */
} hub_import;

static sheaf_str copy_of(sheaf_arena *arena, sheaf_str text)
{
    return text.size ? (sheaf_str){sheaf_arena_copy(arena, text), text.size} : sheaf_str_of("");
}

static void take_licence(hub_import *h, const hubzero_fact *fact)
{
    sheaf_arena *arena = &h->run.arena;
    char *name = sheaf_arena_copy(arena, sheaf_hubzero_tidy(&h->item, fact->values[HUBZERO_NAME]));
    sheaf_to_lower(name);
    h->item.is_repaired = false; /* the repair was not to an item */
    bool is_new;
    sheaf_table_add(&h->site.licence_names, sheaf_str_of(name), &is_new);
    hubzero_licence licence = {copy_of(arena, sheaf_str_trim(fact->values[HUBZERO_LOCATION])),
                               copy_of(arena, sheaf_str_trim(fact->values[HUBZERO_TEXT]))};
    if (is_new)
        sheaf_vec_push(&h->site.licences, licence);
}

/* Keep a setting. Its value still has the punctuation of JSON or of NAME=VALUE around it. */
static void take_setting(hub_import *h, const hubzero_fact *fact)
{
    sheaf_buf value = {0};
    for (const char *c = fact->values[HUBZERO_TEXT].at; *c; c++)
        if (!sheaf_one_of(*c, "\":=}\\" SHEAF_SPACES))
            sheaf_buf_char(&value, *c);
    const char *text = sheaf_arena_take(&h->run.arena, &value);
    const char **setting = sheaf_str_is(fact->values[HUBZERO_NAME], "doi_shoulder")
                               ? &h->site.doi_shoulder
                               : &h->site.handle_prefix;
    if (*text && !sheaf_equal(text, "null") && !*setting)
        *setting = text;
}

static sheaf_status put_item(hubzero_item *item, sheaf_error *error)
{
    if (item->status)
        return sheaf_fail_from(error, item->status, &item->fault);
    /* Two hubs, or a hub and a table, may well both have an item 17. */
    const char *owner = sheaf_hubzero_other_owner(item, item->entry.id);
    if (owner)
        return sheaf_fail(error, SHEAF_CLASH, "the id %s belongs to an item from the source %s",
                          item->entry.id, owner);
    sheaf_status status = sheaf_import_put(item->run, &item->entry, error);
    if (status || !item->is_repaired)
        return status;
    sheaf_import_warn_once(
        item->run, "controls", SHEAF_NO_HINT,
        "%s: control characters, which XML cannot carry, become spaces here and in any later item",
        item->run->input.name);
    item->run->source->tally.repaired++;
    return SHEAF_OK;
}

/* Store the current item, if there is one, or set it aside. */
static sheaf_status end_item(hub_import *h, sheaf_error *error)
{
    hubzero_item *item = &h->item;
    if (!item->facts.count)
        return SHEAF_OK;
    item->entry.dc = &item->dc;
    item->entry.has_sets = true;
    item->entry.relations.replaces = IMPORT_REPLACES_MEMBERS;
    if (item->facts.at[0].kind == HUBZERO_RESOURCE)
        sheaf_hubzero_describe_resource(item);
    else
        sheaf_hubzero_describe_publication(item);
    sheaf_status status = sheaf_import_fault(&h->run, put_item(item, error),
                                             (import_faulty_input){.id = item->entry.id}, error);
    h->run.input.name = h->site.url;
    sheaf_import_entry_clear(&item->entry);
    sheaf_dc_clear(&item->dc);
    sheaf_table_free(&item->seen);
    item->facts.count = 0;
    item->is_repaired = false;
    item->status = SHEAF_OK;
    return status;
}

static sheaf_status take_fact(void *context, const hubzero_fact *fact, sheaf_error *error)
{
    hub_import *h = context;
    sheaf_status status = SHEAF_OK;
    if (fact->kind == HUBZERO_TOOL_SETTING) {
        take_setting(h, fact);
    } else if (fact->kind == HUBZERO_RESOURCE_LICENCE) {
        take_licence(h, fact);
    } else {
        if (fact->kind == HUBZERO_RESOURCE || fact->kind == HUBZERO_PUBLICATION)
            status = end_item(h, error);
        hubzero_fact kept = {.kind = fact->kind};
        for (size_t i = 0; i < HUBZERO_VALUE_COUNT; i++)
            kept.values[i] = copy_of(&h->item.entry.arena, fact->values[i]);
        sheaf_vec_push(&h->item.facts, kept);
    }
    return status;
}

/* Tell whether an earlier import from this hub has left live publications in the store. */
static bool has_publications(const import_run *run)
{
    sheaf_item_walk walk = {
        .scopes = {run->source->id}, .with_never_public = true, .last = INT64_MAX};
    sheaf_arena arena = {0};
    bool is_found = false;
    for (sheaf_item item; !is_found && sheaf_store_next_item(run->store, &walk, &arena, &item);
         sheaf_arena_clear(&arena))
        is_found = !item.deleted && sheaf_after(item.key, HUBZERO_PUBLICATION_ID);
    sheaf_arena_free(&arena);
    return is_found;
}

static sheaf_status read_hub(hub_import *h, const sheaf_hubzero *hub, sheaf_error *error)
{
    hubzero_reader reader = {.reporter = h->run.options.reporter, .take = take_fact, .context = h};
    sheaf_status status = sheaf_hubzero_read(hub, &reader, error);
    if (!status)
        status = end_item(h, error);
    if (!status && reader.missed_publications && has_publications(&h->run))
        return sheaf_fail(
            error, SHEAF_REFUSED,
            "%s: the hub's publications can no longer be read, and going on would delete those of the source %s; nothing is changed",
            hub->option_file, h->run.source->name);
    return status;
}

sheaf_status sheaf_import_hubzero(sheaf_store *store, const sheaf_import_options *options,
                                  const sheaf_hubzero *hub, sheaf_error *error)
{
    hub_import h = {.item = {.run = &h.run, .site = &h.site}};
    import_run *run = &h.run;
    sheaf_import_begin(run, store, options);
    run->options.keeps_going = run->options.syncs = true;
    sheaf_str url = sheaf_str_of(sheaf_iri_without_credentials(&run->arena, hub->url));
    while (url.at[url.size - 1] == '/')
        url.size--;
    run->input.name = h.site.url = sheaf_arena_copy(&run->arena, url);
    sheaf_import_begin_operand(
        run, h.site.url,
        (sheaf_source_request){.kind = SHEAF_SOURCE_HUBZERO, .location = h.site.url});
    sheaf_status status = sheaf_import_open_own_source(run, error);
    if (!status && *run->source->id_prefix)
        status =
            sheaf_fail(error, SHEAF_USAGE,
                       "the source %s has an id-prefix, which a HUBzero hub's items cannot take",
                       run->source->name);
    if (!status) {
        run->source->ignores_claims = true;
        status = read_hub(&h, hub, error);
    }
    sheaf_import_entry_free(&h.item.entry);
    sheaf_vec_free(&h.item.facts);
    sheaf_dc_free(&h.item.dc);
    sheaf_table_free(&h.item.seen);
    sheaf_error_clear(&h.item.fault);
    sheaf_table_free(&h.site.licence_names);
    sheaf_vec_free(&h.site.licences);
    return sheaf_import_end(run, status, error);
}
