#include "harvester/run.h"

sheaf_status sheaf_harvest_begin_write(run *r, sheaf_error *error)
{
    sheaf_store_begin_write(r->store);
    sheaf_status status = sheaf_source_open(r->store, &r->source, &r->ingest.source, error);
    if (status)
        return status;
    if (sheaf_harvest_is_cancelled(r))
        return SHEAF_CANCELLED;
    r->selection.source = r->ingest.source->id;
    sheaf_checkpoint stored;
    sheaf_store_checkpoint(r->store, &r->selection, r->request, &stored);
    if (r->checkpoint.id && (stored.id != r->checkpoint.id || stored.pages != r->checkpoint.pages))
        return sheaf_fail(error, SHEAF_CLASH, "%s: another sheaf has taken over this harvest",
                          r->source.location);
    return SHEAF_OK;
}

/*
 * Clear the complete-to dates of the source's other formats, so that they are harvested whole next
 * time. An item that reappears without a new datestamp is older than those dates, and would
 * otherwise be missed.
 */
static void reset_other_formats(const run *r)
{
    const sheaf_selection *known;
    size_t count = sheaf_store_selections(r->store, r->selection.source, &known);
    for (size_t i = 0; i < count; i++) {
        sheaf_selection other = known[i];
        other.complete_to = 0;
        if (!sheaf_equal(other.format, r->selection.format))
            sheaf_store_save_selection(r->store, &other);
    }
}

sheaf_status sheaf_harvest_end_write(run *r, sheaf_status status, sheaf_error *error)
{
    if (r->ingest.results.revived_items && r->harvest->full)
        reset_other_formats(r);
    r->ingest.results.revived_items = false;
    const char *name = r->ingest.source ? r->ingest.source->name : "";
    status = sheaf_store_end(r->store, status, error);
    if (status) {
        r->ingest.results.tally = r->harvest->tally;
        return status;
    }
    r->harvest->tally = r->ingest.results.tally;
    r->source.name = sheaf_buf_set(&r->harvest->source, sheaf_str_of(name));
    return SHEAF_OK;
}

sheaf_client sheaf_harvest_impatient_client(const run *r)
{
    sheaf_client client = r->client;
    client.retries = client.retries > 0;
    return client;
}

sheaf_status sheaf_harvest_identify(run *r, sheaf_error *error)
{
    if (r->has_asked_identity)
        return SHEAF_OK;
    r->has_asked_identity = true;
    sheaf_client client = sheaf_harvest_impatient_client(r);
    sheaf_status status = sheaf_client_ask(&client, "Identify", &r->identity, error);
    if (!status || status == SHEAF_IO || sheaf_harvest_is_cancelled(r))
        return status;
    sheaf_warn(r->harvest->reporter, "%s; going on without Identify",
               sheaf_error_text(error, r->harvest->reporter));
    sheaf_oai_page_free(&r->identity);
    return SHEAF_OK;
}
