/* OAI-PMH requests to the provider. */
#include "base/escape.h"
#include "provider/oai/resumption_token.h"
#include "tests/fuzz/sample.h"
#include "tests/fuzz/targets.h"

static const char *no_header(void *context, const char *name)
{
    (void)context, (void)name;
    return NULL;
}

void fuzz_arguments(sheaf_str bytes)
{
    sheaf_provider *provider = fuzz_open_sample()->provider;
    sheaf_request request = {.method = "POST",
                             .path = "/oai",
                             .path_info = "",
                             .query = "",
                             .accept = "",
                             .accept_encoding = "",
                             .content_type = "",
                             .header = no_header,
                             .body = bytes,
                             .log = fuzz_reporter};
    const sheaf_response *response = sheaf_provider_answer(provider, &request);
    fuzz_require(response->code == 200, "any arguments get an OAI-PMH response");
    fuzz_require_xml(sheaf_buf_str(&response->body), "a response is well-formed");
    sheaf_provider_release_response(provider);
}

static void resume(const char *verb, sheaf_str token)
{
    sheaf_buf form = {0};
    sheaf_buf_format(&form, "verb=%s&resumptionToken=", verb);
    sheaf_escape(&form, token, '%', SHEAF_URL_UNRESERVED);
    fuzz_arguments(sheaf_buf_str(&form));
    sheaf_buf_free(&form);
}

/* A client can make the checksum and the datestamp fit any numbers, though a fuzzer cannot. */
static const char *forge(sheaf_str numbers, const char *verb, sheaf_arena *arena)
{
    sheaf_resumption_token token = {0};
    int64_t *fields[] = {&token.format, &token.set,   &token.with_leavers,
                         &token.until,  &token.after, &token.next,
                         &token.cursor, &token.size,  &token.head};
    sheaf_str digits;
    for (size_t i = 0; i < SHEAF_COUNT(fields) && sheaf_str_split(&numbers, ".", &digits); i++)
        sheaf_str_number(digits, fields[i]);

    sheaf_store *store = fuzz_open_sample()->store;
    sheaf_error error = {0};
    sheaf_store_begin_read(store);
    const char *context = sheaf_arena_join(arena, verb, sheaf_store_id(store));
    token.stamp = sheaf_store_datestamp(store, sheaf_min(token.head, sheaf_store_head(store)));
    fuzz_require_ok(sheaf_store_end(store, SHEAF_OK, &error), &error, "the store is read");

    const char *text = sheaf_resumption_token_write(&token, context, arena);
    sheaf_resumption_token read;
    fuzz_require(sheaf_resumption_token_read(&read, context, text, arena) &&
                     memcmp(&read, &token, sizeof read) == 0,
                 "a token reads back as it was written");
    return text;
}

void fuzz_token(sheaf_str bytes)
{
    static const char *const verbs[] = {"ListSets", "ListIdentifiers", "ListRecords"};
    sheaf_arena arena = {0};
    resume("ListRecords", bytes);
    for (size_t i = 0; i < SHEAF_COUNT(verbs); i++)
        resume(verbs[i], sheaf_str_of(forge(bytes, verbs[i], &arena)));
    sheaf_arena_free(&arena);
}
