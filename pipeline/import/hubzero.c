/* From the facts in a HUBzero database to items. docs/hubzero.md has the table. */
#include "base/escape.h"
#include "base/iri.h"
#include "base/json.h"
#include "base/utf8.h"
#include "oai/protocol.h"
#include "pipeline/import/entry.h"
#include "pipeline/import/hubzero_db.h"
#include "xml/html_text.h"
#include "xml/writer.h"

typedef struct {
    import_job job;
    const char *url; /* with no "/" at the end */
    sheaf_table licences;
    SHEAF_VEC(const char *) licence_urls; /* by number in `licences` */
    sheaf_buf text;

    /* The resource at hand, if `entry.id` is not empty. */
    import_entry entry;
    sheaf_dc dc;   /* as far as it is written */
    sheaf_dc rest; /* what follows the creators and subjects */
    const char *submitter;
    sheaf_table seen; /* tags and children */
    bool is_repaired;
    sheaf_status verdict;
    sheaf_error fault;
} hub_import;

/* Older hubs stored quotes with the backslashes that PHP added. Controls become spaces. */
static sheaf_str tidy(hub_import *h, sheaf_str text)
{
    sheaf_buf tidied = {0};
    while (text.size) {
        if (sheaf_str_starts(text, "\\'") || sheaf_str_starts(text, "\\\""))
            text = sheaf_str_from(text, 1);
        int32_t code = sheaf_utf8_next(&text);
        h->is_repaired |= !sheaf_xml_allows(code);
        sheaf_utf8_put(&tidied, sheaf_xml_allows(code) ? code : ' ');
    }
    return sheaf_utf8_trim(sheaf_str_of(sheaf_arena_take(&h->entry.arena, &tidied)));
}

/* A hub keeps custom fields in the full text, as <nb:NAME>...</nb:NAME>, and shows them apart. */
static sheaf_str without_custom_fields(hub_import *h, sheaf_str html)
{
    sheaf_buf kept = {0};
    for (size_t start; (start = sheaf_str_find(html, "<nb:")) < html.size;) {
        sheaf_str rest = sheaf_str_from(html, start);
        rest = sheaf_str_from(rest, sheaf_str_find(rest, "</nb:"));
        if (!sheaf_str_has(rest, ">"))
            break;
        sheaf_buf_add(&kept, (sheaf_str){html.at, start});
        html = sheaf_str_from(rest, sheaf_str_find(rest, ">") + 1);
    }
    sheaf_buf_add(&kept, html);
    return sheaf_str_of(sheaf_arena_take(&h->entry.arena, &kept));
}

static void add_description(hub_import *h, const hubzero_fact *fact)
{
    for (int i = HUBZERO_INTRODUCTION;
         i <= HUBZERO_FULL_TEXT && !h->verdict && !sheaf_dc_first(&h->rest, "description"); i++) {
        h->verdict = sheaf_html_text(without_custom_fields(h, tidy(h, fact->values[i])),
                                     "its description", &h->text, &h->fault);
        sheaf_dc_add(&h->rest, "description", tidy(h, sheaf_buf_str(&h->text)), NULL);
    }
}

static sheaf_str licence_in_params(hub_import *h, sheaf_str params)
{
    json_t *object = json_loadb(params.at, params.size, 0, NULL);
    const char *name = sheaf_arena_text(&h->entry.arena, sheaf_json_string(object, "license"));
    json_decref(object);
    for (sheaf_str line; !name && sheaf_str_split(&params, "\n", &line);)
        if (sheaf_str_starts(sheaf_str_trim(line), "license="))
            return sheaf_str_from(sheaf_str_trim(line), strlen("license="));
    return sheaf_str_of(name ? name : "");
}

/* The database compares names so. */
static sheaf_str in_lower_case(hub_import *h, sheaf_str name)
{
    char *lower = sheaf_arena_copy(&h->entry.arena, name);
    sheaf_to_lower(lower);
    return sheaf_str_of(lower);
}

static void add_rights(hub_import *h, const hubzero_fact *fact)
{
    sheaf_str name = tidy(h, fact->values[HUBZERO_LICENCE_NAME]);
    if (!name.size)
        name = tidy(h, licence_in_params(h, fact->values[HUBZERO_PARAMS]));
    uint32_t number = sheaf_table_find(&h->licences, in_lower_case(h, name));
    sheaf_dc_add(&h->rest, "rights", name, NULL);
    if (number && name.size)
        sheaf_dc_add(&h->rest, "rights", sheaf_str_of(h->licence_urls.at[number - 1]), NULL);
}

static void add_set(hub_import *h, sheaf_str alias, sheaf_str type)
{
    sheaf_buf spec = {0};
    sheaf_escape(&spec, alias.size ? alias : type, '~', "-_");
    const char *text = sheaf_arena_take(&h->entry.arena, &spec);
    if (*text)
        sheaf_vec_push(&h->entry.sets,
                       (import_set){text, sheaf_arena_copy(&h->entry.arena, type), true});
}

static void begin_resource(hub_import *h, const hubzero_fact *fact)
{
    import_entry *entry = &h->entry;
    entry->id = sheaf_arena_text(&entry->arena, fact->resource);
    entry->has_sets = true;
    entry->ties.says = IMPORT_SAYS_MEMBERS;
    entry->dc = &h->dc;
    h->job.input.name = sheaf_arena_format(&entry->arena, "%s/resources/%s", h->url, entry->id);
    h->submitter = sheaf_arena_copy(&entry->arena, fact->values[HUBZERO_SUBMITTER]);
    const char *publisher = sheaf_store_setting(h->job.store, "publisher");
    sheaf_str type = tidy(h, fact->values[HUBZERO_TYPE]);
    sheaf_dc_add(&h->dc, "title", tidy(h, fact->values[HUBZERO_TITLE]), NULL);
    add_description(h, fact);
    sheaf_dc_add(&h->rest, "publisher", sheaf_str_of(publisher ? publisher : ""), NULL);
    sheaf_dc_add(&h->rest, "date", fact->values[HUBZERO_DAY], NULL);
    sheaf_dc_add(&h->rest, "type", type, NULL);
    sheaf_dc_add(&h->rest, "identifier", sheaf_str_of(h->job.input.name), NULL);
    add_rights(h, fact);
    add_set(h, tidy(h, fact->values[HUBZERO_TYPE_ALIAS]), type);
}

/* Where the hub itself sends a reader. Its paths of files are places on its disk. */
static const char *address_of(hub_import *h, const hubzero_fact *fact)
{
    sheaf_arena *arena = &h->entry.arena;
    sheaf_str path = tidy(h, fact->values[1]);
    const char *text = sheaf_arena_copy(arena, path);
    if (sheaf_after(text, "www."))
        return sheaf_iri_clean(arena, sheaf_str_of(sheaf_arena_join(arena, "http://", text)));
    if (sheaf_iri_has_scheme(text) || (path.size && sheaf_str_is(fact->values[2], "ilink")))
        return sheaf_iri_resolve(arena, sheaf_arena_join(arena, h->url, "/"), path);
    const char *slash = strrchr(text, '/');
    sheaf_buf url = {0};
    sheaf_buf_format(&url, "%s/resources/%s%s", h->url, fact->values[0].at,
                     path.size ? "/download/" : "");
    sheaf_escape(&url, sheaf_str_of(slash ? slash + 1 : text), '%', SHEAF_URL_UNRESERVED);
    return sheaf_arena_take(arena, &url);
}

static void add_fact(hub_import *h, const hubzero_fact *fact)
{
    sheaf_str value = tidy(h, fact->values[0]);
    if (fact->kind == HUBZERO_AUTHOR) {
        sheaf_dc_add(&h->dc, "creator", value, NULL);
        return;
    }
    bool is_new;
    sheaf_table_add(&h->seen,
                    sheaf_str_of(sheaf_arena_format(&h->entry.arena, "%d %.*s", fact->kind,
                                                    SHEAF_STR_ARGS(value))),
                    &is_new);
    if (is_new && fact->kind == HUBZERO_TAG)
        sheaf_dc_add(&h->dc, "subject", value, NULL);
    else if (is_new && fact->kind == HUBZERO_ITEM)
        sheaf_vec_push(
            &h->entry.ties.list,
            (import_tie){.kind = IMPORT_CHILD, .name = sheaf_arena_copy(&h->entry.arena, value)});
    else if (is_new)
        sheaf_vec_push(&h->entry.ties.list,
                       (import_tie){.kind = IMPORT_IRI, .name = address_of(h, fact)});
}

static void end_authors(hub_import *h)
{
    if (h->submitter && !sheaf_dc_first(&h->dc, "creator"))
        sheaf_dc_add(&h->dc, "creator", tidy(h, sheaf_str_of(h->submitter)), NULL);
    h->submitter = NULL;
}

/* Two hubs, or a hub and a table, may well both have an item 17. */
static sheaf_status check_owner(hub_import *h, sheaf_error *error)
{
    sheaf_item known;
    if (!sheaf_store_item_keyed(h->job.store, SHEAF_SPACE_OWN, h->entry.id, &h->entry.arena,
                                &known) ||
        known.deleted || known.source == h->job.intake->source)
        return SHEAF_OK;
    const sheaf_source *owner = sheaf_store_source(h->job.store, known.source);
    return sheaf_fail(error, SHEAF_CLASH, "the id %s belongs to an item from the source %s",
                      known.key, owner ? owner->name : "?");
}

static sheaf_status end_resource(hub_import *h, sheaf_error *error)
{
    sheaf_status status = SHEAF_OK;
    if (*h->entry.id) {
        end_authors(h);
        for (size_t i = 0; i < h->rest.fields.count; i++)
            sheaf_vec_push(&h->dc.fields, h->rest.fields.at[i]);
        status = h->verdict ? sheaf_fail(error, h->verdict, "%s", h->fault.message)
                            : check_owner(h, error);
        if (!status)
            status = import_put(&h->job, &h->entry, error);
        if (!status && h->is_repaired)
            import_warn_once(
                &h->job, "controls",
                "%s: control characters, which XML cannot carry, become spaces here and in any later resource",
                h->job.input.name);
        h->job.intake->tally.repaired += !status && h->is_repaired;
        status = import_fault(&h->job, status, (import_remains){.id = h->entry.id}, error);
    }
    import_entry_clear(&h->entry);
    sheaf_dc_clear(&h->dc);
    sheaf_dc_clear(&h->rest);
    sheaf_table_free(&h->seen);
    h->is_repaired = false;
    h->verdict = SHEAF_OK;
    return status;
}

static sheaf_status take_fact(void *context, const hubzero_fact *fact, sheaf_error *error)
{
    hub_import *h = context;
    sheaf_status status = SHEAF_OK;
    if (fact->kind == HUBZERO_LICENCE) {
        bool is_new;
        sheaf_table_add(&h->licences, in_lower_case(h, tidy(h, fact->values[0])), &is_new);
        if (is_new)
            sheaf_vec_push(&h->licence_urls,
                           sheaf_arena_copy(&h->job.arena, tidy(h, fact->values[1])));
    } else if (fact->kind == HUBZERO_RESOURCE) {
        status = end_resource(h, error);
        begin_resource(h, fact);
    } else {
        if (fact->kind != HUBZERO_AUTHOR)
            end_authors(h);
        add_fact(h, fact);
    }
    return status;
}

sheaf_status sheaf_import_hubzero(sheaf_store *store, const sheaf_import_options *options,
                                  const sheaf_hubzero *hub, sheaf_error *error)
{
    hub_import h = {.entry.id = ""};
    import_job *job = &h.job;
    import_begin(job, store, options);
    job->options.keeps_going = job->options.syncs = true;
    sheaf_str url = sheaf_str_of(sheaf_iri_without_credentials(&job->arena, hub->url));
    while (url.at[url.size - 1] == '/')
        url.size--;
    job->input.name = h.url = sheaf_arena_copy(&job->arena, url);
    import_begin_operand(job, h.url,
                         (sheaf_source_request){.kind = SHEAF_SOURCE_HUBZERO, .location = h.url});
    sheaf_status status = import_open_own_intake(job, error);
    if (!status) {
        job->intake->has_last_word = true;
        status = hubzero_read(hub, take_fact, &h, error);
    }
    if (!status)
        status = end_resource(&h, error);
    import_entry_free(&h.entry);
    sheaf_dc_free(&h.dc);
    sheaf_dc_free(&h.rest);
    sheaf_table_free(&h.seen);
    sheaf_table_free(&h.licences);
    sheaf_vec_free(&h.licence_urls);
    sheaf_buf_free(&h.text);
    sheaf_error_clear(&h.fault);
    return import_end(job, status, error);
}
