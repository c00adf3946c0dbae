#include "hub/export.h"

#include "base/date.h"
#include "hub/derivation.h"
#include "hub/record.h"
#include "oai/envelope.h"
#include "oai/protocol.h"
#include "store/history/history.h"

/* Write one ListRecords response, with no pages. */
static sheaf_status export_xml(sheaf_export *export, sheaf_error *error)
{
    sheaf_xml_writer xml = {.out = &export->output->pending};
    sheaf_oai_open_response(&xml, export->date);
    sheaf_xml_open(&xml, "request");
    sheaf_xml_set(&xml, "verb", "ListRecords");
    sheaf_xml_set(&xml, "metadataPrefix", export->chosen->prefix);
    sheaf_xml_set(&xml, "set", export->set);
    sheaf_xml_text(&xml, export->hub.base_url);
    sheaf_xml_text(&xml, "/oai");
    sheaf_xml_close_line(&xml);

    sheaf_status status = SHEAF_OK;
    bool is_empty = true;
    for (sheaf_item item; sheaf_export_next(export, &item, &status, error); is_empty = false) {
        if (is_empty) {
            sheaf_xml_open(&xml, "ListRecords");
            sheaf_xml_text(&xml, "\n");
        }
        bool is_live = sheaf_hub_record(&export->hub, &item, export->chosen->id,
                                        export->of_originals ? SHEAF_AS_IT_CAME : SHEAF_AS_EXPORTED,
                                        &export->record);
        sheaf_hub_write_record(&export->hub, &item, is_live ? &export->record : NULL, &xml);
    }
    if (is_empty)
        sheaf_oai_write_error(&xml, "noRecordsMatch", "");
    sheaf_xml_finish(&xml);
    return status;
}

static const sheaf_export_syntax syntaxes[] = {
    {"nt", "ntriples", &sheaf_ntriples, sheaf_export_rdf},
    {"nq", "nquads", &sheaf_nquads, sheaf_export_rdf},
    {"ttl", "turtle", &sheaf_turtle, sheaf_export_rdf},
    {"rdf", "rdfxml", &sheaf_rdfxml, sheaf_export_rdf},
    {"jsonld", "json-ld", &sheaf_jsonld, sheaf_export_rdf},
    {"xml", "", NULL, export_xml},
    {"jsonl", "ndjson", NULL, sheaf_export_jsonl},
    {"csv", "", NULL, sheaf_export_csv},
};

const sheaf_export_syntax *sheaf_export_syntax_named(const char *name)
{
    for (size_t i = 0; i < SHEAF_COUNT(syntaxes); i++)
        if (sheaf_equal(name, syntaxes[i].name) || sheaf_among(name, syntaxes[i].aliases))
            return &syntaxes[i];
    return NULL;
}

static sheaf_status no_such_format(sheaf_store *store, const char *prefix, sheaf_error *error)
{
    sheaf_error_set(error, "the store has no format %s; it has", prefix);
    sheaf_ids formats = sheaf_store_formats(store);
    for (size_t i = 0; i < formats.count; i++) {
        const sheaf_format *format = sheaf_store_format(store, formats.at[i]);
        sheaf_error_set(error, "%s%s %s", error->message, i ? "," : "",
                        format ? format->prefix : "?");
    }
    if (sheaf_export_syntax_named(prefix))
        sheaf_error_hint(error, SHEAF_HINT_MEANT_SYNTAX, "%s", prefix);
    return SHEAF_NOT_FOUND;
}

static bool begin_next_source(sheaf_export *export)
{
    if (export->sources_begun == export->source_count)
        return false;
    const sheaf_source *source =
        sheaf_store_source_named(export->hub.store, export->sources[export->sources_begun++]);
    export->walk.scopes[2] = source ? source->id : 0;
    export->walk.after = 0;
    return true;
}

/* Find the change that `export->as_of` means, and date the export by it. */
static sheaf_status choose_moment(sheaf_export *export, sheaf_store *store,
                                  sheaf_view_options *view, sheaf_error *error)
{
    sheaf_date_span when;
    int64_t number;
    int64_t seq;
    if (sheaf_str_number(sheaf_str_of(export->as_of), &number)) {
        seq = sheaf_store_span_of(store, number, number).after;
        if (!seq)
            return sheaf_fail_with_hint(error, SHEAF_NOT_FOUND, SHEAF_HINT_SEE_LOG,
                                        "there is no change set %s", export->as_of);
    } else if (sheaf_date_read(export->as_of, &when)) {
        seq = sheaf_store_seq_at(store, when.last);
    } else {
        return sheaf_fail_with_hint(
            error, SHEAF_USAGE, SHEAF_HINT_SEE_AS_OF,
            "a moment in the past is a change set's number, a date or a time such as 2026-01-31T12:00:00Z; not \"%s\"",
            export->as_of);
    }
    export->date = sheaf_store_datestamp(store, seq);
    view->is_past = true;
    view->as_of = seq;
    return sheaf_store_check_horizon(store, seq, error);
}

static sheaf_status select_items(sheaf_export *export, sheaf_store *store, sheaf_error *error)
{
    const char *prefix = export->format        ? export->format
                         : export->syntax->rdf ? SHEAF_OAI_ORE
                                               : SHEAF_OAI_DC;
    export->chosen = sheaf_store_format_named(store, prefix);
    if (!export->chosen && sheaf_equal(prefix, SHEAF_PREFIX_OF_BYTES))
        export->chosen = sheaf_store_format(store, SHEAF_FORMAT_BYTES);
    if (export->chosen && export->chosen->id == SHEAF_FORMAT_BYTES &&
        export->syntax->write != sheaf_export_jsonl)
        return sheaf_fail_with_hint(error, SHEAF_USAGE, SHEAF_HINT_AS_JSON_LINES,
                                    "originals that need not be XML can be exported only");
    if (!export->chosen)
        return no_such_format(store, prefix, error);
    const sheaf_set *set = export->set ? sheaf_store_set_with_spec(store, export->set) : NULL;
    if (export->set && !set)
        return sheaf_fail(error, SHEAF_NOT_FOUND, "there is no set %s", export->set);
    for (size_t i = 0; i < export->source_count; i++)
        if (!sheaf_store_source_named(store, export->sources[i]))
            return sheaf_fail_with_hint(error, SHEAF_NOT_FOUND, SHEAF_HINT_SEE_SOURCES,
                                        "there is no source %s", export->sources[i]);
    export->walk = (sheaf_item_walk){.scopes = {export->chosen->id, set ? set->id : 0},
                                     .last = INT64_MAX,
                                     .with_format = sheaf_hub_stored_format(export->chosen->id)};
    export->walk.with_never_public = export->of_originals;
    begin_next_source(export);
    return SHEAF_OK;
}

static void note_stand_in(sheaf_export *export, const sheaf_item *item)
{
    sheaf_store *store = export->hub.store;
    if (item->deleted || item->aggregation ||
        sheaf_store_has_original(store, item->id, export->chosen->id))
        return;
    for (size_t i = 0; i < item->formats.count; i++) {
        if (!sheaf_format_is_for_every_item(item->formats.at[i]) &&
            sheaf_store_has_original(store, item->id, item->formats.at[i])) {
            export->other_format = export->stand_ins++ ? export->other_format : item->formats.at[i];
            return;
        }
    }
}

static void report_stand_ins(const sheaf_export *export)
{
    const sheaf_format *other =
        export->stand_ins ? sheaf_store_format(export->hub.store, export->other_format) : NULL;
    if (other)
        sheaf_warn_about(export->reporter, SHEAF_HINT_EXPORT_OTHER_FORMAT,
                         other->id == SHEAF_FORMAT_BYTES ? SHEAF_PREFIX_OF_BYTES : other->prefix,
                         "%lld item%s did not come in %s", (long long)export->stand_ins,
                         sheaf_plural(export->stand_ins), export->chosen->prefix);
}

sheaf_status sheaf_export_run(sheaf_export *export, sheaf_store *store, sheaf_output *output,
                              sheaf_error *error)
{
    export->output = output;
    export->date = sheaf_store_begin_dated(store);
    sheaf_hub_load(&export->hub, store, NULL);
    export->hub.parser_cache = &export->parser_cache;
    export->hub.shows_withheld = export->of_originals;
    sheaf_status status = select_items(export, store, error);
    sheaf_view_options options = {.of_originals = export->of_originals};
    if (!status && export->as_of)
        status = choose_moment(export, store, &options, error);
    sheaf_store *view =
        options.is_past || options.of_originals ? sheaf_store_view_open(store, options) : NULL;
    if (view)
        export->hub.store = view;
    if (!status)
        status = export->syntax->write(export, error);
    if (!status)
        report_stand_ins(export);
    export->hub.store = store;
    sheaf_store_close(view);
    sheaf_hub_free(&export->hub);
    sheaf_xml_parser_cache_free(&export->parser_cache);
    sheaf_arena_free(&export->arena);
    sheaf_stored_record_free(&export->record);
    sheaf_dc_free(&export->dc);
    return sheaf_store_end(store, status, error);
}

bool sheaf_export_next(sheaf_export *export, sheaf_item *item, sheaf_status *status,
                       sheaf_error *error)
{
    if (!*status)
        *status = sheaf_store_check(export->hub.store, error);
    if (!*status)
        *status = sheaf_output_drain(export->output, error);
    sheaf_arena_clear(&export->arena);
    sheaf_dc_clear(&export->dc);
    while (!*status &&
           !sheaf_store_next_item(export->hub.store, &export->walk, &export->arena, item))
        if (!begin_next_source(export))
            return false;
    if (!*status && export->of_originals)
        note_stand_in(export, item);
    return !*status;
}
