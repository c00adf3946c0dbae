#include "pipeline/ingest/prepared.h"

typedef struct {
    sheaf_prepared *prepared;
    size_t most_bytes;
    /* Copied so far; inherited namespaces and entities can make it exceed the input. */
    size_t bytes;
} record_copier;

static sheaf_str copy_str(record_copier *c, sheaf_str bytes)
{
    c->bytes += bytes.size + sizeof bytes;
    return (sheaf_str){sheaf_arena_copy(&c->prepared->arena, bytes), bytes.size};
}

static const char *copy_text(record_copier *c, const char *text)
{
    return text ? copy_str(c, sheaf_str_of(text)).at : NULL;
}

static sheaf_status copy_record(void *context, const sheaf_oai_record *record, sheaf_error *error)
{
    (void)error;
    record_copier *c = context;
    sheaf_oai_record copy = *record;
    const char **texts[] = {&copy.identifier, &copy.datestamp, &copy.prefix, &copy.ns,
                            &copy.name,       &copy.schema,    &copy.fault};
    for (size_t i = 0; i < SHEAF_COUNT(texts); i++)
        *texts[i] = copy_text(c, *texts[i]);
    const char **sets = sheaf_arena_alloc(&c->prepared->arena, copy.set_count * sizeof *sets);
    for (size_t i = 0; i < copy.set_count; i++)
        sets[i] = copy_text(c, record->sets[i]);
    copy.sets = sets;
    copy.metadata = copy_str(c, record->metadata);
    copy.about = copy_str(c, record->about);
    copy.bytes = copy_str(c, record->bytes);
    sheaf_vec_push(&c->prepared->records, (sheaf_prepared_record){.record = copy});
    c->bytes += sizeof copy;
    return c->bytes > c->most_bytes ? SHEAF_ENOUGH : SHEAF_OK;
}

/* Stop at the first set, since only records can be prepared. */
static sheaf_status stop_at_set(void *context, const char *spec, const char *name,
                                sheaf_error *error)
{
    (void)spec, (void)name, (void)error;
    ((record_copier *)context)->bytes = SIZE_MAX;
    return SHEAF_ENOUGH;
}

static void clear(sheaf_prepared *prepared)
{
    sheaf_oai_page_free(&prepared->page);
    sheaf_arena_clear(&prepared->arena);
    prepared->records.count = 0;
}

void sheaf_prepare(sheaf_prepared *prepared, sheaf_input *response, size_t most_bytes)
{
    clear(prepared);
    record_copier c = {.prepared = prepared, .most_bytes = most_bytes};
    sheaf_error ignored = {0}; /* the error comes again when the response is parsed as usual */
    prepared->is_ready =
        sheaf_input_size(response) <= most_bytes &&
        !sheaf_oai_read(response, &(sheaf_oai_handler){copy_record, stop_at_set, &c},
                        &prepared->page, &ignored) &&
        c.bytes <= most_bytes;
    sheaf_error_clear(&ignored);
}

void sheaf_prepared_pack(sheaf_prepared *prepared, sheaf_packer *packer)
{
    for (size_t i = 0; prepared->is_ready && i < prepared->records.count; i++) {
        sheaf_prepared_record *entry = &prepared->records.at[i];
        entry->metadata = sheaf_pack(packer, entry->record.metadata);
        entry->metadata.bytes.at = sheaf_arena_copy(&prepared->arena, entry->metadata.bytes);
    }
}

static void wire_page(sheaf_wire *w, sheaf_oai_page *page)
{
    const char **texts[] = {&page->verb,         &page->response_date,   &page->base_url,
                            &page->prefix,       &page->repository_name, &page->granularity,
                            &page->formats,      &page->token,           &page->error_code,
                            &page->error_message};
    for (size_t i = 0; i < SHEAF_COUNT(texts); i++)
        sheaf_wire_text_or_null(w, texts[i]);
    sheaf_wire_flag(w, &page->is_static);
    sheaf_wire_flag(w, &page->is_selective);
    sheaf_wire_flag(w, &page->may_lack_token);
    page->complete_list_size = sheaf_wire_number(w, page->complete_list_size);
    page->repairs = (unsigned)sheaf_wire_number(w, page->repairs);
}

static void wire_record(sheaf_wire *w, sheaf_oai_record *record, sheaf_arena *arena)
{
    const char **texts[] = {&record->identifier, &record->datestamp, &record->ns, &record->name,
                            &record->schema};
    for (size_t i = 0; i < SHEAF_COUNT(texts); i++)
        sheaf_wire_text(w, texts[i]);
    sheaf_wire_text_or_null(w, &record->prefix);
    sheaf_wire_text_or_null(w, &record->fault);
    sheaf_wire_flag(w, &record->deleted);
    sheaf_wire_flag(w, &record->is_static);
    record->line = (long)sheaf_wire_number(w, record->line);
    record->repairs = (unsigned)sheaf_wire_number(w, record->repairs);
    sheaf_wire_str(w, &record->metadata);
    sheaf_wire_str(w, &record->about);
    sheaf_wire_str(w, &record->bytes);

    record->set_count = sheaf_wire_count(w, record->set_count);
    const char **sets = sheaf_arena_alloc(arena, record->set_count * sizeof *sets);
    for (size_t i = 0; i < record->set_count; i++) {
        sets[i] = w->out ? record->sets[i] : NULL;
        sheaf_wire_text(w, &sets[i]);
    }
    record->sets = sets;
}

void sheaf_prepared_wire(sheaf_wire *wire, sheaf_prepared *prepared)
{
    if (!wire->out)
        clear(prepared);
    sheaf_wire_flag(wire, &prepared->is_ready);
    if (!prepared->is_ready)
        return;
    wire_page(wire, &prepared->page);
    sheaf_wire_vec(wire, &prepared->records);
    for (size_t i = 0; i < prepared->records.count; i++)
        wire_record(wire, &prepared->records.at[i].record, &prepared->arena);
}

void sheaf_prepared_free(sheaf_prepared *prepared)
{
    sheaf_oai_page_free(&prepared->page);
    sheaf_vec_free(&prepared->records);
    sheaf_arena_free(&prepared->arena);
}
