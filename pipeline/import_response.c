/* Saved OAI-PMH responses and static repositories. */
#include "base/iri.h"
#include "oai/protocol.h"
#include "pipeline/import.h"
#include "pipeline/ingest.h"

/* The pages after a list's first name no metadataPrefix, so the first payload has to tell. */
static sheaf_status learn_prefix(void *context, const sheaf_oai_record *record, sheaf_error *error)
{
    sheaf_ingest *ingest = context;
    if (record->prefix || ingest->prefix)
        return SHEAF_STOP;
    if (!*record->name)
        return SHEAF_OK;
    const sheaf_oai_format *known = sheaf_oai_format_of(record->ns);
    sheaf_ids stored = sheaf_store_formats(ingest->store);
    for (size_t i = 0; i < stored.count && !ingest->prefix; i++) {
        const sheaf_format *format = sheaf_store_format(ingest->store, stored.at[i]);
        if (format && *format->ns && sheaf_equal(format->ns, record->ns))
            ingest->prefix = format->prefix;
    }
    if (!ingest->prefix && known)
        ingest->prefix = known->prefix;
    if (ingest->prefix)
        return SHEAF_STOP;
    return sheaf_fail(
        error, SHEAF_BAD_INPUT,
        "the response names no metadataPrefix for the namespace \"%s\"; give one with --format",
        record->ns);
}

sheaf_status sheaf_import_response(sheaf_import *import, sheaf_error *error)
{
    sheaf_ingest ingest = {.store = import->store,
                           .prefix = import->format,
                           .prefix_overrides = import->format != NULL,
                           .base = import->base,
                           .reporter = import->reporter};
    sheaf_oai_page page = {0};
    sheaf_arena arena = {0};
    sheaf_status status = sheaf_oai_read(
        &import->input, &(sheaf_oai_handler){.record = learn_prefix, .context = &ingest}, &page,
        error);
    if (page.base_url && *page.base_url)
        import->request.alias = sheaf_iri_without_credentials(
            &arena,
            sheaf_arena_copy(&arena, (sheaf_str){page.base_url, strcspn(page.base_url, "?")}));
    if (!status)
        status = sheaf_source_open(import->store, &import->request, &import->source, error);
    ingest.source = import->source;
    sheaf_oai_page_free(&page);
    sheaf_arena_free(&arena);
    if (!status)
        status = sheaf_ingest_response(&ingest, &import->input, NULL, &page, error);
    if (!status)
        status = sheaf_oai_page_check(&page, import->input.name, "noRecordsMatch", error);
    if (!status && page.verb && !sheaf_among(page.verb, "ListRecords GetRecord ListSets"))
        status = sheaf_fail(
            error, SHEAF_BAD_INPUT,
            "%s: a response to %s holds no records; import takes ListRecords, GetRecord and ListSets",
            import->input.name, page.verb);
    import->tally = ingest.tally;
    sheaf_oai_page_free(&page);
    sheaf_ingest_free(&ingest);
    return status;
}
