/* OAI-PMH responses, tidy or in need of repair, and records that were saved without one. */
#include "base/date.h"
#include "base/utf8.h"
#include "oai/protocol.h"
#include "oai/provenance.h"
#include "oai/reader.h"
#include "oai/rewrap.h"
#include "tests/fuzz/targets.h"
#include "xml/writer.h"

static void check_about(const sheaf_oai_record *record)
{
    sheaf_buf about = {0};
    sheaf_buf_add(&about, record->about);
    sheaf_oai_add_provenance(&about, &(sheaf_oai_hop){FUZZ_BASE, record->identifier, "2001-02-03",
                                                      record->ns, "2001-02-04", false});
    sheaf_buf text = {0};
    sheaf_xml_writer xml = {.out = &text};
    sheaf_xml_open(&xml, "record");
    sheaf_xml_verbatim(&xml, sheaf_buf_str(&about));
    sheaf_xml_finish(&xml);
    fuzz_require_xml(sheaf_buf_str(&text), "about elements stand alone");
    sheaf_buf_free(&text);
    sheaf_buf_free(&about);
}

static sheaf_status check_set(void *context, const char *spec, const char *name, sheaf_error *error)
{
    (void)context, (void)error;
    sheaf_arena arena = {0};
    fuzz_require(sheaf_oai_is_set_spec(sheaf_oai_set_spec(&arena, sheaf_str_of(spec))),
                 "any text makes a setSpec");
    fuzz_require(sheaf_utf8_is_valid(sheaf_str_of(name)), "a set's name is UTF-8");
    sheaf_arena_free(&arena);
    return SHEAF_OK;
}

static sheaf_status check_record(void *context, const sheaf_oai_record *record, sheaf_error *error)
{
    fuzz_require(sheaf_utf8_is_valid(sheaf_str_of(record->identifier)), "an identifier is UTF-8");
    if (record->fault)
        return SHEAF_OK;
    sheaf_date_read(record->datestamp, &(sheaf_date_span){0});
    if (!record->deleted)
        fuzz_require_xml(record->metadata, "metadata stands alone");
    if (record->about.size)
        check_about(record);
    for (size_t i = 0; i < record->set_count; i++)
        check_set(context, record->sets[i], "", error);
    return SHEAF_OK;
}

static void read_response(sheaf_str bytes)
{
    sheaf_input input = fuzz_input(bytes);
    sheaf_oai_page page = {0};
    sheaf_error error = {0};
    sheaf_buf token = {0};
    sheaf_oai_peek_token(&input, &token);
    fuzz_require_verdict(
        sheaf_oai_read(&input, &(sheaf_oai_handler){check_record, check_set, NULL}, &page, &error),
        &error);
    sheaf_buf_free(&token);
    sheaf_oai_page_free(&page);
}

void fuzz_response(sheaf_str bytes)
{
    if (!sheaf_oai_needs_rewrap(bytes)) {
        read_response(bytes);
        return;
    }
    sheaf_input input = fuzz_input(bytes);
    sheaf_buf response = {0};
    sheaf_error error = {0};
    sheaf_status status = sheaf_oai_rewrap(&input, &response, &error);
    fuzz_require_verdict(status, &error);
    if (!status)
        read_response(sheaf_buf_str(&response));
    sheaf_buf_free(&response);
}
