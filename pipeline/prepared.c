#include "pipeline/prepared.h"

enum {
    MOST_BYTES = 6 << 20
};

typedef struct {
    sheaf_prepared *prepared;
    size_t bytes; /* inherited namespaces and entities can make this far more than the response */
} copying;

static sheaf_str copy_str(copying *c, sheaf_str bytes)
{
    c->bytes += bytes.size + sizeof bytes;
    return (sheaf_str){sheaf_arena_copy(&c->prepared->arena, bytes), bytes.size};
}

static const char *copy_text(copying *c, const char *text)
{
    return text ? copy_str(c, sheaf_str_of(text)).at : NULL;
}

static sheaf_status copy_record(void *context, const sheaf_oai_record *record, sheaf_error *error)
{
    (void)error;
    copying *c = context;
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
    return c->bytes > MOST_BYTES ? SHEAF_STOP : SHEAF_OK;
}

static sheaf_status give_up(void *context, const char *spec, const char *name, sheaf_error *error)
{
    (void)spec, (void)name, (void)error;
    ((copying *)context)->bytes = SIZE_MAX;
    return SHEAF_STOP;
}

void sheaf_prepare(sheaf_prepared *prepared, sheaf_input *response, sheaf_packer *packer)
{
    sheaf_oai_page_free(&prepared->page);
    sheaf_arena_clear(&prepared->arena);
    prepared->records.count = 0;
    copying c = {.prepared = prepared};
    sheaf_error ignored = {0}; /* the usual reading meets it again */
    prepared->is_ready = sheaf_input_size(response) <= MOST_BYTES &&
                         !sheaf_oai_read(response, &(sheaf_oai_handler){copy_record, give_up, &c},
                                         &prepared->page, &ignored) &&
                         c.bytes <= MOST_BYTES;
    sheaf_error_clear(&ignored);
    for (size_t i = 0; packer && prepared->is_ready && i < prepared->records.count; i++) {
        sheaf_prepared_record *entry = &prepared->records.at[i];
        entry->metadata = sheaf_pack(packer, entry->record.metadata);
        entry->metadata.bytes = copy_str(&c, entry->metadata.bytes);
    }
}

void sheaf_prepared_free(sheaf_prepared *prepared)
{
    sheaf_oai_page_free(&prepared->page);
    sheaf_vec_free(&prepared->records);
    sheaf_arena_free(&prepared->arena);
}
