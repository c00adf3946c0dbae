/* Importing saved OAI-PMH responses and static repositories. */
#include "base/iri.h"
#include "oai/protocol.h"
#include "oai/rewrap.h"
#include "pipeline/import/readers.h"

enum {
    HEAD_BYTES = 64 << 10,
    ITEM_BITS = 40
};

typedef struct {
    import_run *run;
    sheaf_input *input;
    sheaf_input rewrapped;
    sheaf_buf text;
    sheaf_ingest ingest;
    sheaf_source_request request;
    sheaf_arena arena;
} response;

/*
 * Work out the format from the first payload's namespace, if nothing else names it. Only the first
 * page of a ListRecords response has a metadataPrefix.
 */
static sheaf_status learn_prefix(void *context, const sheaf_oai_record *record, sheaf_error *error)
{
    sheaf_ingest *ingest = context;
    if (record->prefix || ingest->asked.prefix)
        return SHEAF_ENOUGH;
    if (!*record->name)
        return SHEAF_OK;
    ingest->asked.prefix = sheaf_store_prefix_for(ingest->store, record->ns);
    if (ingest->asked.prefix)
        return SHEAF_ENOUGH;
    return sheaf_fail_with_hint(error, SHEAF_BAD_INPUT, SHEAF_HINT_GIVE_PREFIX,
                                "the response names no metadataPrefix for the namespace \"%s\"",
                                record->ns);
}

/* Set up `r`, and read just enough of the response to know its format and its repository. */
static sheaf_status open_response(response *r, import_run *run, sheaf_error *error)
{
    const char *format = run->options.format;
    *r = (response){.run = run,
                    .input = &run->input,
                    .request = run->request,
                    .ingest = {.store = run->store,
                               .asked = {.prefix = format ? format : run->prefix,
                                         .prefix_overrides = format != NULL}}};
    sheaf_status status = sheaf_input_head(r->input, HEAD_BYTES, &r->text, error);
    if (!status && sheaf_oai_needs_rewrap(sheaf_buf_str(&r->text))) {
        sheaf_buf_clear(&r->text);
        status = sheaf_oai_rewrap(r->input, &r->text, error);
        r->rewrapped = (sheaf_input){.name = run->input.name, .bytes = sheaf_buf_str(&r->text)};
        r->input = &r->rewrapped;
    }
    sheaf_oai_page page = {0};
    if (!status)
        status = sheaf_oai_read(r->input,
                                &(sheaf_oai_handler){.record = learn_prefix, .context = &r->ingest},
                                &page, error);
    if (page.base_url && *page.base_url && sheaf_equal(r->request.kind, SHEAF_SOURCE_FILE))
        r->request.alias = sheaf_iri_without_credentials(
            &r->arena,
            sheaf_arena_copy(&r->arena, (sheaf_str){page.base_url, strcspn(page.base_url, "?")}));
    sheaf_oai_page_free(&page);
    return status;
}

static void close_response(response *r)
{
    sheaf_buf_free(&r->text);
    sheaf_arena_free(&r->arena);
}

/*
 * Return the counter of a record's copies that are still to come, or NULL if its item is not in the
 * store. A cache of several harvests has one copy for each time that the record changed. Only the
 * last is stored, since storing each in turn would give the item a new datestamp at every import.
 */
static int64_t *copies_of(import_run *run, const sheaf_ingest *ingest,
                          const sheaf_oai_record *record)
{
    const char *prefix = sheaf_ingest_prefix(ingest, record);
    const sheaf_format *format = prefix ? sheaf_store_format_named(run->store, prefix) : NULL;
    sheaf_item item;
    sheaf_arena_position start = sheaf_arena_here(&run->arena);
    bool is_stored = !record->fault && format &&
                     sheaf_store_item_keyed(run->store, sheaf_source_space(ingest->source),
                                            record->identifier, &run->arena, &item);
    sheaf_arena_rewind(&run->arena, start);
    return is_stored ? sheaf_idmap_at(&run->copies, format->id << ITEM_BITS | item.id) : NULL;
}

static sheaf_status count_copy(void *context, const sheaf_oai_record *record, sheaf_error *error)
{
    response *r = context;
    int64_t *copies = copies_of(r->run, &r->ingest, record);
    if (copies)
        ++*copies;
    return sheaf_store_check(r->run->store, error);
}

sheaf_status sheaf_import_survey_response(import_run *run, sheaf_error *error)
{
    response r;
    sheaf_oai_page page = {0};
    sheaf_status status = open_response(&r, run, error);
    if (!status)
        status = sheaf_source_lookup(run->store, &r.request, &r.ingest.source, error);
    if (!status && r.ingest.source)
        status = sheaf_oai_read(r.input, &(sheaf_oai_handler){.record = count_copy, .context = &r},
                                &page, error);
    sheaf_oai_page_free(&page);
    sheaf_ingest_free(&r.ingest);
    close_response(&r);
    return status;
}

static bool is_superseded(void *context, const sheaf_ingest *ingest, const sheaf_oai_record *record)
{
    import_run *run = context;
    const char *prefix = sheaf_ingest_prefix(ingest, record);
    if (prefix)
        sheaf_table_add(&run->source->formats, sheaf_str_of(prefix), NULL);
    int64_t *copies = sheaf_table_count(&run->copies.pages) ? copies_of(run, ingest, record) : NULL;
    return copies && *copies && --*copies;
}

static sheaf_status check_page(import_run *run, const sheaf_oai_page *page, sheaf_error *error)
{
    if (page->verb && !sheaf_among(page->verb, "ListRecords GetRecord ListSets"))
        return sheaf_fail(
            error, SHEAF_BAD_INPUT,
            "%s: a response to %s holds no records; import takes ListRecords, GetRecord and ListSets",
            run->input.name, page->verb);
    if (sheaf_same(page->verb, "ListRecords")) {
        run->source->has_pages = true;
        run->source->has_last_page |= !page->token;
    }
    if (page->is_selective || run->set)
        run->source->incomplete = "it holds only a set or a span of dates";
    return sheaf_oai_page_check(page, run->input.name, "noRecordsMatch", error);
}

sheaf_status sheaf_import_read_response(import_run *run, sheaf_error *error)
{
    response r;
    sheaf_status status = open_response(&r, run, error);
    if (!status)
        status = sheaf_import_open_source(run, &r.request, error);
    if (!status) {
        sheaf_oai_page page = {0};
        sheaf_ingest ingest = sheaf_import_begin_ingest(run);
        ingest.asked.prefix = r.ingest.asked.prefix;
        ingest.asked.prefix_overrides = r.ingest.asked.prefix_overrides;
        ingest.asked.set = run->set;
        ingest.callbacks.passes_over = is_superseded;
        status = sheaf_ingest_response(&ingest, r.input, NULL, &page, error);
        if (!status)
            status = check_page(run, &page, error);
        sheaf_oai_page_free(&page);
        sheaf_import_end_ingest(run, &ingest);
    }
    close_response(&r);
    return status;
}
