/* Storing a whole response: each record is stored or set aside, and repairs are reported. */
#include "pipeline/ingest/state.h"
#include "store/gathering/set_aside.h"
#include "xml/repair.h"

static void set_aside(sheaf_ingest *ingest, const sheaf_oai_record *record, const char *prefix,
                      const char *reason)
{
    const char *identifier = record->identifier;
    const char *place =
        sheaf_arena_format(&ingest->state->arena, "%s:%ld", ingest->input.name, record->line);
    sheaf_store_set_aside(
        ingest->store,
        &(sheaf_set_aside_record){.source = ingest->source->id,
                                  .format = prefix,
                                  .identifier = identifier,
                                  .place = place,
                                  .reason = reason,
                                  .body = record->bytes.size ? record->bytes : record->metadata});
    sheaf_warn(ingest->reporter, "%s: the record %s%sis set aside: %s", place, identifier,
               *identifier ? " " : "", reason);
    ingest->results.tally.set_aside++;
    ingest->results.has_set_aside = true;
    if (ingest->callbacks.note_set_aside)
        ingest->callbacks.note_set_aside(ingest->callbacks.context, identifier);
    /* A record with a second header in it may have swallowed the records after it. */
    sheaf_str rest = sheaf_str_from(record->bytes, sheaf_str_find(record->bytes, "metadata>"));
    ingest->response.has_nameless |= !*identifier || sheaf_str_has(rest, "datestamp>");
    /* Count the item as seen, so that its copy from an earlier harvest is not deleted. */
    sheaf_item known;
    if (sheaf_store_item_keyed(ingest->store, sheaf_source_space(ingest->source), identifier,
                               &ingest->state->arena, &known))
        sheaf_ingest_note_seen(ingest, known.id);
}

/*
 * Warn if a record's text looks like other records. A CDATA section left open can run on to the end
 * of one in a later record, and the result is still well-formed.
 */
static void warn_of_merged_records(sheaf_ingest *ingest, const sheaf_oai_record *record)
{
    sheaf_str rest =
        sheaf_str_from(record->metadata, sheaf_str_find(record->metadata, "metadata&gt;"));
    if (!sheaf_str_has(rest, "datestamp&gt;"))
        return;
    ingest->response.has_nameless = true;
    sheaf_warn(
        ingest->reporter,
        "%s:%ld: the text of the record %s holds what looks like other records; the repository may have left a CDATA section open",
        ingest->input.name, record->line, record->identifier);
}

/*
 * Tell whether a static repository's record is outside the format or dates that were asked for.
 * Such a repository is one file, which ignores the request.
 */
static bool is_unwanted(const sheaf_ingest *ingest, const sheaf_oai_record *record)
{
    sheaf_date_span when;
    return record->is_static && ingest->asked.narrows_static &&
           ((record->prefix && !sheaf_equal(record->prefix, ingest->asked.prefix)) ||
            (sheaf_date_read(record->datestamp, &when) &&
             (when.last < ingest->asked.dates.first || when.first > ingest->asked.dates.last)));
}

static sheaf_status take_record(sheaf_ingest *ingest, const ingest_arrival *arrival,
                                sheaf_error *error)
{
    const sheaf_oai_record *record = arrival->record;
    if (is_unwanted(ingest, record) ||
        (ingest->callbacks.passes_over &&
         ingest->callbacks.passes_over(ingest->callbacks.context, ingest, record)))
        return SHEAF_OK;
    sheaf_ingest_reset_arena(ingest);
    ingest->response.digest =
        sheaf_hash(ingest->response.digest + 1, sheaf_str_of(record->identifier));
    ingest->results.saw_sets |= record->set_count > 0;
    const char *prefix = sheaf_ingest_prefix(ingest, record);
    sheaf_status status = sheaf_ingest_store(ingest, arrival, error);
    if (status == SHEAF_BAD_INPUT || status == SHEAF_CLASH || status == SHEAF_LIMIT) {
        set_aside(ingest, record, prefix ? prefix : "", sheaf_error_text(error, ingest->reporter));
        return SHEAF_OK;
    }
    if (status)
        return status == SHEAF_SKIPPED ? SHEAF_OK : status;
    warn_of_merged_records(ingest, record);
    if (ingest->results.has_set_aside)
        sheaf_store_clear_set_aside(ingest->store, ingest->source->id, prefix ? prefix : "",
                                    record->identifier);
    if (record->repairs && !ingest->state->repairs.kinds)
        sheaf_buf_set(&ingest->state->repairs.first_identifier, sheaf_str_of(record->identifier));
    ingest->state->repairs.kinds |= record->repairs;
    ingest->results.tally.repaired += record->repairs != 0;
    return SHEAF_OK;
}

/* A response that is being parsed. */
typedef struct {
    sheaf_ingest *ingest;
    const sheaf_oai_page *page;
} parsing;

static sheaf_status on_record(void *context, const sheaf_oai_record *record, sheaf_error *error)
{
    const parsing *p = context;
    return take_record(p->ingest, &(ingest_arrival){.record = record, .page = p->page}, error);
}

static sheaf_status on_set(void *context, const char *spec, const char *name, sheaf_error *error)
{
    sheaf_ingest *ingest = ((parsing *)context)->ingest;
    sheaf_ingest_name_set(ingest, spec, name);
    return sheaf_store_check(ingest->store, error);
}

/* Report a response's repairs in one warning, however many of its records needed them. */
static void report_repairs(sheaf_ingest *ingest, int64_t records, unsigned of_envelope)
{
    sheaf_buf line = {0};
    if (records) {
        sheaf_buf_format(&line, "%lld record%s, %s%s (", (long long)records, sheaf_plural(records),
                         records > 1 ? "the first being " : "",
                         ingest->state->repairs.first_identifier.at);
        sheaf_repair_describe(ingest->state->repairs.kinds, &line);
        sheaf_buf_put(&line, of_envelope ? "), and " : ")");
    }
    if (of_envelope) {
        sheaf_buf_put(&line, "the envelope (");
        sheaf_repair_describe(of_envelope, &line);
        sheaf_buf_char(&line, ')');
        ingest->results.tally.repaired++;
    }
    if (line.size)
        sheaf_warn(ingest->reporter, "%s: repaired %s", ingest->input.name, line.at);
    sheaf_buf_free(&line);
}

static sheaf_status take_prepared_records(sheaf_ingest *ingest, const sheaf_prepared *prepared,
                                          sheaf_oai_page *page, sheaf_error *error)
{
    *page = prepared->page;
    page->arena = (sheaf_arena){0};
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < prepared->records.count && !status; i++) {
        const ingest_arrival arrival = {&prepared->records.at[i].record, page,
                                        prepared->records.at[i].metadata};
        status = take_record(ingest, &arrival, error);
    }
    return status;
}

sheaf_status sheaf_ingest_response(sheaf_ingest *ingest, sheaf_input *input,
                                   const sheaf_prepared *prepared, sheaf_oai_page *page,
                                   sheaf_error *error)
{
    int64_t repaired_before = ingest->results.tally.repaired;
    ingest->input.name = input->name;
    sheaf_ingest_reset_arena(ingest);
    if (!ingest->results.has_set_aside) /* once there are some, do not count again for each page */
        ingest->results.has_set_aside =
            sheaf_store_count_set_aside(ingest->store, ingest->source->id) > 0;
    ingest->response = (sheaf_ingest_response_facts){0};
    ingest->state->repairs.kinds = 0;
    sheaf_status status =
        prepared && prepared->is_ready
            ? take_prepared_records(ingest, prepared, page, error)
            : sheaf_oai_read(input,
                             &(sheaf_oai_handler){on_record, on_set, &(parsing){ingest, page}},
                             page, error);
    if (!status)
        report_repairs(ingest, ingest->results.tally.repaired - repaired_before, page->repairs);
    sheaf_ingest_report_flaws(ingest);
    return status;
}
